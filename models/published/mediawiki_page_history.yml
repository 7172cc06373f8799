models:
  - name: mediawiki_page_history
    description: >
      One row per state of a page, live or deleted. A page's states follow one another from its `create`, and at any
      moment a title has one holder.
    data_tests:
      - dbt_expectations.expect_table_row_count_to_equal_other_table:
          arguments:
            compare_model: ref('mediawiki_history')
            compare_row_condition: event_entity = 'page'
          config: &with_the_package
            enabled: "{{ var('has_dbt_expectations') }}"
            severity: warn
            tags: [expectations]
      - dbt_expectations.expect_column_values_to_be_in_set:
          arguments:
            column_name: caused_by_event_type
            value_set: [create, create-page, move, delete, restore, merge]
          config: *with_the_package
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: page_id
        description: "{{ doc('page_id') }}"
      - name: page_artificial_id
        description: "{{ doc('page_artificial_id') }}"
      - name: page_creation_timestamp
        description: "{{ doc('page_creation_timestamp') }}"
      - name: page_first_edit_timestamp
        description: "{{ doc('page_first_edit_timestamp') }}"
      - name: page_title_historical
        description: "{{ doc('page_title_historical') }}"
      - name: page_title
        description: "{{ doc('page_title') }}"
      - name: page_namespace_historical
        description: "{{ doc('page_namespace_historical') }}"
      - name: page_namespace_is_content_historical
        description: "{{ doc('page_namespace_is_content_historical') }}"
      - name: page_namespace
        description: "{{ doc('page_namespace') }}"
      - name: page_namespace_is_content
        description: "{{ doc('page_namespace_is_content') }}"
      - name: page_is_redirect
        description: "{{ doc('page_is_redirect') }}"
      - name: page_is_deleted
        description: "{{ doc('page_is_deleted') }}"
      - name: start_timestamp
        description: "{{ doc('start_timestamp') }}"
      - name: end_timestamp
        description: "{{ doc('end_timestamp') }}"
      - name: caused_by_event_type
        description: >
          `create`, `create-page`, `move`, `delete`, `restore` or `merge`. Every page has one `create`, so count pages
          by that.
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
