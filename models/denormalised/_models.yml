models:
  - name: int_revision_events
    description: One row per revision, with its page's and its own columns of `mediawiki_history`.

  - name: int_events
    description: One row per revision, page state and account state, before its performer is looked up.

  - name: candidate_history
    description: "`mediawiki_history` before its check. One row per revision, page state and account state."
    data_tests:
      - has_grain:
          arguments:
            key: [revision_id]
            condition: revision_id is not null
          config: {tags: [repeats_a_guard]}
