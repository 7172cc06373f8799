models:
  - name: mediawiki_history
    description: >
      One row per live or archived revision, page state and account state. `event_user_*` is the performer as they
      were then, `page_*` is filled on page and revision rows, `user_*` is the account acted upon, and `revision_*` is
      filled on revision rows.
    data_tests:
      - dbt_expectations.expect_table_column_count_to_equal:
          arguments:
            value: 80
          config: &with_the_package
            enabled: "{{ var('has_dbt_expectations') }}"
            severity: warn
            tags: [expectations]
      - dbt_expectations.expect_column_values_to_match_regex:
          arguments:
            column_name: event_timestamp
            regex: '^[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2}[.]0$'
            row_condition: event_timestamp is not null
          config: *with_the_package
      - dbt_expectations.expect_column_values_to_match_regex:
          arguments:
            column_name: revision_text_sha1
            regex: '^[0-9a-z]{31}$'
            row_condition: revision_text_sha1 is not null
          config: *with_the_package
      - dbt_expectations.expect_column_values_to_be_between:
          arguments:
            column_name: revision_seconds_to_identity_revert
            min_value: 0
          config: *with_the_package
      - dbt_expectations.expect_column_values_to_be_between:
          arguments:
            column_name: event_user_revision_count
            min_value: 1
          config: *with_the_package
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: event_log_id
        description: The state's `source_log_id`, which is not unique. Null on revisions.
      - name: event_entity
        description: "`revision`, `page` or `user`."
      - name: event_type
        description: "`create` for a revision, and otherwise the state's `caused_by_event_type`."
      - name: event_timestamp
        description: When the revision was saved or the state starts. Null if that is unknown.
      - name: event_comment
        description: The edit summary or the log entry's comment. Null if hidden, and on inferred states.
      - name: event_user_id
        description: The performer's id. Null for an address, and where the performer is hidden or unknown.
      - name: event_user_central_id
        description: Of the performer. {{ doc('user_central_id') }}
      - name: event_user_text_historical
        description: The performer's name at the time, or address.
      - name: event_user_text
        description: The performer's name today, or address.
      - name: event_user_blocks_historical
        description: Of the performer. {{ doc('user_blocks_historical') }}
      - name: event_user_blocks
        description: Of the performer. {{ doc('user_blocks') }}
      - name: event_user_groups_historical
        description: Of the performer. {{ doc('user_groups_historical') }}
      - name: event_user_groups
        description: Of the performer. {{ doc('user_groups') }}
      - name: event_user_is_bot_by_historical
        description: Of the performer. {{ doc('is_bot_by_historical') }}
      - name: event_user_is_bot_by
        description: Of the performer. {{ doc('is_bot_by') }}
      - name: event_user_is_created_by_self
        description: Of the performer. {{ doc('created_by_self') }}
      - name: event_user_is_created_by_system
        description: Of the performer. {{ doc('created_by_system') }}
      - name: event_user_is_created_by_peer
        description: Of the performer. {{ doc('created_by_peer') }}
      - name: event_user_is_anonymous
        description: Whether the performer was an address or an imported name. Null if hidden or unknown.
      - name: event_user_is_temporary
        description: Of the performer. {{ doc('is_temporary') }}
      - name: event_user_is_permanent
        description: Of the performer. {{ doc('is_permanent') }}
      - name: event_user_is_cross_wiki
        description: Whether the performer is an imported name of the form `fr>Name`.
      - name: event_user_registration_timestamp
        description: Of the performer. {{ doc('user_registration_timestamp') }}
      - name: event_user_creation_timestamp
        description: Of the performer. {{ doc('user_creation_timestamp') }}
      - name: event_user_first_edit_timestamp
        description: Of the performer. {{ doc('user_first_edit_timestamp') }}
      - name: event_user_revision_count
        description: The revision's rank, from 1, among the live and archived ones of its author's account.
      - name: event_user_seconds_since_previous_revision
        description: Seconds since that account's previous revision. Null on the first.
      - name: page_id
        description: "{{ doc('page_id') }}"
      - name: page_artificial_id
        description: "{{ doc('page_artificial_id') }}"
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
      - name: page_creation_timestamp
        description: "{{ doc('page_creation_timestamp') }}"
      - name: page_first_edit_timestamp
        description: "{{ doc('page_first_edit_timestamp') }}"
      - name: page_revision_count
        description: The revision's rank, from 1, among the live and archived ones of its page id.
      - name: page_seconds_since_previous_revision
        description: Seconds since the previous revision of the page id. Null on the first.
      - name: user_id
        description: "{{ doc('user_id') }}"
      - name: user_central_id
        description: "{{ doc('user_central_id') }}"
      - name: user_text_historical
        description: "{{ doc('user_text_historical') }}"
      - name: user_text
        description: "{{ doc('user_text') }}"
      - name: user_blocks_historical
        description: "{{ doc('user_blocks_historical') }}"
      - name: user_blocks
        description: "{{ doc('user_blocks') }}"
      - name: user_groups_historical
        description: "{{ doc('user_groups_historical') }}"
      - name: user_groups
        description: "{{ doc('user_groups') }}"
      - name: user_is_bot_by_historical
        description: "{{ doc('is_bot_by_historical') }}"
      - name: user_is_bot_by
        description: "{{ doc('is_bot_by') }}"
      - name: user_is_created_by_self
        description: "{{ doc('created_by_self') }}"
      - name: user_is_created_by_system
        description: "{{ doc('created_by_system') }}"
      - name: user_is_created_by_peer
        description: "{{ doc('created_by_peer') }}"
      - name: user_is_anonymous
        description: "{{ doc('is_anonymous') }}"
      - name: user_is_temporary
        description: "{{ doc('is_temporary') }}"
      - name: user_is_permanent
        description: "{{ doc('is_permanent') }}"
      - name: user_registration_timestamp
        description: "{{ doc('user_registration_timestamp') }}"
      - name: user_creation_timestamp
        description: "{{ doc('user_creation_timestamp') }}"
      - name: user_first_edit_timestamp
        description: "{{ doc('user_first_edit_timestamp') }}"
      - name: revision_id
        description: >
          The revision's id, unique within the wiki. Null on the oldest rows of `archive`, which have none.
      - name: revision_parent_id
        description: The id of the revision that it was based on, or 0.
      - name: revision_minor_edit
        description: Whether it is marked as minor.
      - name: revision_deleted_parts
        description: Which of `text`, `comment` and `user` are hidden.
      - name: revision_deleted_parts_are_suppressed
        description: Whether those parts are hidden from administrators too.
      - name: revision_text_bytes
        description: Its size. Null for an archived revision whose text is hidden.
      - name: revision_text_bytes_diff
        description: Its size less its parent's. Null if either is unknown.
      - name: revision_text_sha1
        description: Its hash, in base 36. Null if the text is hidden.
      - name: revision_content_model
        description: The model of its main slot, where the source tells.
      - name: revision_content_format
        description: The format of its main slot, where the source or the model tells.
      - name: revision_is_deleted_by_page_deletion
        description: Whether it is in `archive`.
      - name: revision_deleted_by_page_deletion_timestamp
        description: >
          The time of the deletion that last put it in `archive`. Where no entry fits, that of its page's newest
          archived revision.
      - name: revision_is_identity_reverted
        description: Whether a later revision went back to the content of one before it.
      - name: revision_first_identity_reverting_revision_id
        description: The first revert that undid it.
      - name: revision_seconds_to_identity_revert
        description: Seconds until that revert.
      - name: revision_is_identity_revert
        description: Whether it went back to an earlier content of its page. A null edit does not.
      - name: revision_is_from_before_page_creation
        description: Whether it is older than its page, as after a merge, a restore or an import.
      - name: revision_tags
        description: Its distinct tags. Null if it has none.
      - name: snapshot
        description: "{{ doc('snapshot') }}"
