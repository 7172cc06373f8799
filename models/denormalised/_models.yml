models:
  - name: int_revision_events
    description: One row per revision, with its page's and its own columns of `mediawiki_history`.

  - name: int_performer_states
    description: One row per account state that lasted, with its columns of `mediawiki_history`.

  - name: int_performer_timelines
    description: One row per event of an account and per start of one of its states, with only their keys.

  - name: int_performer_moments
    description: >
      One row per event of an account, with the start of its state then and its revisions so far. Only the embedded
      engine reads it: Spark sorts the whole events instead.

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
