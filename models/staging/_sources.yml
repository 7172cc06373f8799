sources:
  - name: mediawiki
    schema: global_temp
    description: >
      The tables of the snapshot that is being built, under MediaWiki's own column names, with `wiki_db` added.
      They are what `mwhistory load` stored, or the sample in `seeds/` until something is loaded.
    tables:
      - name: revision
        description: Live revisions.
        data_tests:
          - dbt_expectations.expect_column_values_to_match_regex:
              arguments: {column_name: rev_timestamp, regex: '^[0-9]{14}$'}
              config: &with_the_package
                enabled: "{{ var('has_dbt_expectations') }}"
                severity: warn
                tags: [expectations]
          - dbt_expectations.expect_column_values_to_be_between:
              arguments: {column_name: rev_deleted, min_value: 0, max_value: 15}
              config: *with_the_package
      - name: archive
        description: Revisions of deleted pages.
      - name: page
        description: Live pages, as they are today.
        data_tests:
          - dbt_expectations.expect_column_values_to_be_between:
              arguments: {column_name: page_namespace, min_value: 0}
              config: *with_the_package
      - name: logging
        description: The log.
        data_tests:
          - dbt_expectations.expect_column_values_to_match_regex:
              arguments: {column_name: log_timestamp, regex: '^[0-9]{14}$'}
              config: *with_the_package
      - name: user
        description: Accounts, as they are today. No password, token or e-mail column is copied.
      - name: user_groups
        description: Today's group memberships.
      - name: actor
        description: Authors and performers, by today's name.
      - name: comment
        description: Edit summaries and log comments.
      - name: revision_actor_temp
        description: A revision's author, in MediaWiki 1.31 to 1.38.
      - name: revision_comment_temp
        description: A revision's summary, in MediaWiki 1.30 to 1.40.
      - name: change_tag
        description: Tags on revisions.
      - name: change_tag_def
        description: Tag names.
      - name: slots
        description: The contents of each revision.
      - name: slot_roles
        description: Slot names.
      - name: content
        description: Hash and model of each content, without its text.
      - name: content_models
        description: Content model names.
      - name: ipblocks
        description: Today's blocks, before MediaWiki 1.43.
      - name: block
        description: Today's blocks, from MediaWiki 1.42.
      - name: block_target
        description: The accounts and addresses that blocks are on.
      - name: localuser
        description: CentralAuth's cross-wiki account ids.
      - name: redirect
        description: The targets of today's redirects.
      - name: page_restrictions
        description: Today's protections of pages.
      - name: protected_titles
        description: The titles that may not be created today.
      - name: revision_targets
        description: One row per revision whose text was read and is not hidden, with its target if it is a redirect.
      - name: page_texts
        description: With `--text`, the texts of live revisions. A row has some of one page's, compressed together.
      - name: namespace
        description: One row per wiki and namespace, from its siteinfo.
      - name: prefix
        description: One row per wiki and lower-case name or alias of a namespace.
      - name: wiki
        description: One row per wiki, with its host and project, its content namespaces and what its source can tell.
