models:
  - name: int_reduced_events
    description: One row per dated event of a live page or of an account, in the reduced dataset's terms.

  - name: int_digested_edits
    description: One row per edit and subject of a digest, which is its editor or its page.

  - name: int_digests
    description: One row per editor or page, day or month, and level of user type and page type.

  - name: candidate_reduced
    description: >
      `mediawiki_history_reduced` before its check. It is not built for a snapshot whose histories are refused.

  - name: reduced_metrics
    description: One row per project, entity, type and metric of the reduced dataset.
