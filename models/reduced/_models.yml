models:
  - name: int_digested_edits
    description: The edits of a day by subject of a digest, which is an editor or a page.

  - name: int_digests
    description: One row per editor or page, day or month, and level of user type and page type.

  - name: candidate_reduced
    description: >
      `mediawiki_history_reduced` before its check. It is not built for a snapshot whose histories are refused.

  - name: reduced_metrics
    description: One row per project, entity, type and metric of the reduced dataset.
