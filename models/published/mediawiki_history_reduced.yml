models:
  - name: mediawiki_history_reduced
    description: >
      One row per dated event of a live page or an account, and one per digest: the edits of one editor or page in a
      day or month. Digests come at four levels, so always filter on both `user_type` and `page_type`.
    data_tests:
      - dbt_expectations.expect_column_values_to_be_between:
          arguments:
            column_name: text_bytes_diff_abs
            min_value: 0
          config: &with_the_package
            enabled: "{{ var('has_dbt_expectations') }}"
            severity: warn
            tags: [expectations]
    columns:
      - name: project
        description: The wiki's host, less `www.` and `.org`. Its name where the host is unknown or shared.
      - name: event_entity
        description: "`revision`, `page` or `user`. A digest is of a `user` or a `page`."
      - name: event_type
        description: As in `mediawiki_history`, or `daily_digest` or `monthly_digest`.
      - name: event_timestamp
        description: >
          The event's time, a page's first edit for its `create`, or the start of a digest's day or month.
      - name: user_text
        description: The performer's name today. Null on digests.
      - name: user_type
        description: >
          `anonymous` (temporary accounts too), `group_bot`, `name_bot` or `user`, and on digests also `all`.
      - name: page_title
        description: Today's title, with its canonical prefix. Null on digests.
      - name: page_namespace
        description: Today's namespace. Null on digests.
      - name: page_type
        description: "`content` or `non_content`, and on digests also `all`."
      - name: other_tags
        description: "`redirect`, `self_created` or one empty string. Empty on digests."
      - name: text_bytes_diff
        description: A revision's change in size, or the sum of those.
      - name: text_bytes_diff_abs
        description: The magnitude of that change, or the sum of those.
      - name: revisions
        description: 1 on a revision, 0 on another event, and the number of edits on a digest.
      - name: user_id
        description: The performer's id. Null on digests.
      - name: user_central_id
        description: The performer's cross-wiki id. Null on digests.
      - name: page_id
        description: The page's id. Null on digests.
      - name: snapshot
        description: "{{ doc('snapshot') }}"
