models:
  - name: mediawiki_user_history
    description: >
      One row per state of an account. An account's states follow one another from its `create`, and at any moment a
      name has one holder.
    data_tests:
      - dbt_expectations.expect_table_row_count_to_equal_other_table:
          arguments:
            compare_model: ref('mediawiki_history')
            compare_row_condition: event_entity = 'user'
          config: &with_the_package
            enabled: "{{ var('has_dbt_expectations') }}"
            severity: warn
            tags: [expectations]
      - dbt_expectations.expect_column_values_to_match_regex:
          arguments:
            column_name: caused_by_block_expiration
            regex: '^([0-9]{14}|indefinite)$'
            row_condition: caused_by_block_expiration is not null
          config: *with_the_package
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: user_id
        description: "{{ doc('user_id') }}"
      - name: user_central_id
        description: "{{ doc('user_central_id') }}"
      - name: user_text_historical
        description: "{{ doc('user_text_historical') }}"
      - name: user_text
        description: "{{ doc('user_text') }}"
      - name: user_groups_historical
        description: "{{ doc('user_groups_historical') }}"
      - name: user_groups
        description: "{{ doc('user_groups') }}"
      - name: user_blocks_historical
        description: "{{ doc('user_blocks_historical') }}"
      - name: user_blocks
        description: "{{ doc('user_blocks') }}"
      - name: is_bot_by_historical
        description: "{{ doc('is_bot_by_historical') }}"
      - name: is_bot_by
        description: "{{ doc('is_bot_by') }}"
      - name: user_registration_timestamp
        description: "{{ doc('user_registration_timestamp') }}"
      - name: user_creation_timestamp
        description: "{{ doc('user_creation_timestamp') }}"
      - name: user_first_edit_timestamp
        description: "{{ doc('user_first_edit_timestamp') }}"
      - name: created_by_self
        description: "{{ doc('created_by_self') }}"
      - name: created_by_system
        description: "{{ doc('created_by_system') }}"
      - name: created_by_peer
        description: "{{ doc('created_by_peer') }}"
      - name: is_anonymous
        description: "{{ doc('is_anonymous') }}"
      - name: is_temporary
        description: "{{ doc('is_temporary') }}"
      - name: is_permanent
        description: "{{ doc('is_permanent') }}"
      - name: start_timestamp
        description: "{{ doc('start_timestamp') }}"
      - name: end_timestamp
        description: "{{ doc('end_timestamp') }}"
      - name: caused_by_event_type
        description: "`create`, `rename`, `altergroups` or `alterblocks`."
      - name: caused_by_user_id
        description: "{{ doc('caused_by_user_id') }}"
      - name: caused_by_user_central_id
        description: "{{ doc('caused_by_user_central_id') }}"
      - name: caused_by_user_text
        description: "{{ doc('caused_by_user_text') }}"
      - name: caused_by_anonymous_user
        description: "{{ doc('caused_by_anonymous_user') }}"
      - name: caused_by_temporary_user
        description: "{{ doc('caused_by_temporary_user') }}"
      - name: caused_by_permanent_user
        description: "{{ doc('caused_by_permanent_user') }}"
      - name: caused_by_block_expiration
        description: On a block, its expiry as 14 digits, or `indefinite`. Otherwise null.
      - name: inferred_from
        description: "{{ doc('inferred_from') }}"
      - name: source_log_id
        description: "{{ doc('source_log_id') }}"
      - name: source_log_comment
        description: "{{ doc('source_log_comment') }}"
      - name: source_log_params
        description: "{{ doc('source_log_params') }}"
      - name: snapshot
        description: "{{ doc('snapshot') }}"
