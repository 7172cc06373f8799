exposures:
  - name: exported_files
    label: mwhistory export
    type: application
    description: The datasets as Parquet, and `mediawiki_history` as Wikimedia's public TSV dump.
    owner: &project {name: mwhistory}
    depends_on:
      - ref('mediawiki_history')
      - ref('mediawiki_page_history')
      - ref('mediawiki_user_history')
      - ref('mediawiki_redirect_history')
      - ref('mediawiki_protection_history')
      - ref('mediawiki_revision_words')
      - ref('mediawiki_authorship')
      - ref('mediawiki_link_history')
      - ref('mediawiki_log')
      - ref('mediawiki_history_reduced')
      - ref('mediawiki_history_errors')
      - ref('mediawiki_history_coverage')

  - name: timelines
    label: mwhistory page, user and at
    type: application
    description: The timeline of a title or a name, and a wiki as it was at a moment.
    owner: *project
    depends_on:
      - ref('mediawiki_history')
      - ref('mediawiki_page_history')
      - ref('mediawiki_user_history')
      - ref('mediawiki_redirect_history')
      - ref('mediawiki_protection_history')

  - name: report
    label: mwhistory serve and report
    type: dashboard
    description: Each wiki's activity, pages and accounts, the check's verdict and how much of the log was linked.
    owner: *project
    depends_on:
      - ref('mediawiki_history')
      - ref('mediawiki_page_history')
      - ref('mediawiki_user_history')
      - ref('mediawiki_redirect_history')
      - ref('mediawiki_protection_history')
      - ref('mediawiki_history_errors')
      - ref('mediawiki_history_coverage')
      - ref('snapshot_verdicts')
      - ref('log_coverage')
