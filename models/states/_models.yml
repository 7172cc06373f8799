models:
  - name: int_page_walk
    description: >
      The page walk's output. One row per state, per revision that today's title does not place, and per unlinked
      entry.

  - name: int_user_walk
    description: The user walk's output. One row per state and per unlinked entry.

  - name: int_unknown_groups
    description: One row per account that did what only a group may do, though nothing shows its groups.

  - name: int_page_states
    description: >
      One row per page state, whether walked or the lone `create` of a page to which nothing else happened.

  - name: candidate_page_history
    description: "`mediawiki_page_history` before its check. One row per page state."
    data_tests:
      - lives_are_well_formed:
          arguments:
            key: [page_id, page_artificial_id]
          config: {tags: [repeats_a_guard]}
      - states_never_overlap:
          arguments:
            key: [page_id, page_artificial_id]
          config: {tags: [repeats_a_guard]}
      - states_never_overlap:
          arguments:
            key: [page_namespace_historical, page_title_historical]
            condition: caused_by_event_type <> 'delete' and page_title_historical is not null
          config: {tags: [repeats_a_guard]}

  - name: candidate_user_history
    description: "`mediawiki_user_history` before its check. One row per account state."
    data_tests:
      - lives_are_well_formed:
          arguments:
            key: [user_id]
          config: {tags: [repeats_a_guard]}
      - states_never_overlap:
          arguments:
            key: [user_id]
          config: {tags: [repeats_a_guard]}
      - states_never_overlap:
          arguments:
            key: [user_text_historical]
            condition: user_text_historical is not null
          config: {tags: [repeats_a_guard]}

  - name: candidate_errors
    description: "`mediawiki_history_errors` before the check. One row per log entry that gave no state."
    data_tests:
      - has_grain:
          arguments:
            key: [log_id]
          config: {tags: [repeats_a_guard]}
  - name: public_names
    description: One row per past title or name that a visitor can read. It is published too, for `--public`.
