models:
  - name: stg_archive
    description: >
      One row per usable row of `archive`, with the batch it was written in and the earliest time it can have been
      deleted.

  - name: stg_deleted_titles
    description: One row per title that was deleted or restored, with the deletions that no restore followed.

  - name: stg_stranded_titles
    description: One row per live page that stayed in namespace 0 when its prefix became a namespace.

  - name: stg_page_beginnings
    description: One row per page id, with the last revision that began a page with that id.

  - name: stg_archived_pages
    description: >
      One row per usable row of `archive`, with its page. One that has no id, or whose id was given again, gets a
      stand-in.

  - name: stg_revision_rows
    description: >
      One row per live or archived revision, before any look-up. An archived copy of a live revision is dropped.

  - name: stg_revision_contents
    description: One row per revision that has slots, with its hash over all of them and its content model.

  - name: stg_revision_tags
    description: One row per tagged revision, with its distinct tags.

  - name: stg_revisions
    description: >
      One row per live or archived revision, the same whatever the MediaWiki version, with hidden parts masked.

  - name: stg_log_entries
    description: One row per log entry that can change a page or an account, with hidden parts masked.

  - name: stg_protections
    description: One row per action that is restricted today, on a page or on a missing title.

  - name: stg_blocks
    description: One row per block of an account that stands today.

  - name: candidate_coverage
    description: "`mediawiki_history_coverage` before the check. One row per wiki."
