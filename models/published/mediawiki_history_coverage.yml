models:
  - name: mediawiki_history_coverage
    description: One row per wiki, with what its source can tell. What it cannot is unknown, and not known to be absent.
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: has_old_revisions
        description: Whether it has more than each page's latest revision. Without them, first edits and counts are null.
      - name: has_deleted_revisions
        description: Whether it has the revisions of deleted pages. Without them, counts of revisions are of live ones.
      - name: has_tags
        description: Whether it has tags. Without them, a null `revision_tags` does not mean that there are none.
      - name: has_suppressions
        description: Whether it tells what is hidden from administrators too.
      - name: has_accounts
        description: Whether it lists all accounts. Without that, only those that acted or were logged have a history.
      - name: has_registrations
        description: Whether it has the accounts' registration times.
      - name: has_groups
        description: Whether it has today's groups.
      - name: has_blocks
        description: Whether it has today's blocks.
      - name: has_move_log
        description: Whether it logs moves. Without that, titles follow from edit summaries.
      - name: has_delete_log
        description: Whether it logs deletions and restores. Without that, their times are null.
      - name: has_newusers_log
        description: Whether it logs new accounts. Without that, who made an account is null.
      - name: has_renameuser_log
        description: Whether it logs renames. Without that, a past name is today's, unless user pages were moved.
      - name: has_rights_log
        description: Whether it logs changes of groups. Without that, past groups are null.
      - name: has_block_log
        description: Whether it logs blocks. Without that, past blocks are null, but for those that stand today.
      - name: has_protect_log
        description: Whether it logs protections. Without that, only those that stand today are known, with no start.
      - name: has_protections
        description: Whether it has today's protections. Without them, those of the log are not checked.
      - name: has_redirect_targets
        description: Whether it has the targets of today's redirects.
      - name: has_texts
        description: Whether most texts were read. Without them, a page with no redirect span may have been a redirect.
      - name: has_words
        description: Whether it was loaded with `--text`. Without that, it has no words, authorship or links.
      - name: has_revisions
        description: Whether it has any revision. A log alone has none.
      - name: has_hashes
        description: Whether most revisions have a hash. Without that, reverts are known only from tags.
      - name: has_sizes
        description: Whether most revisions have a size.
      - name: data_end_timestamp
        description: >
          When the wiki's data end: at its newest revision or log entry. An address or a database server tells until it
          was read, and Wikimedia's layout until the end of its snapshot.
      - name: snapshot
        description: "{{ doc('snapshot') }}"
