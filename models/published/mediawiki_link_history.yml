models:
  - name: mediawiki_link_history
    description: >
      One row per span in which a live page's own text named a target, in a wiki that was loaded with `--text`.
      Templates are not expanded.
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: page_id
        description: The page's id.
      - name: kind
        description: "`category`, `template`, `file` or `link`."
      - name: target_namespace
        description: The target's namespace.
      - name: target_title
        description: The target's title as MediaWiki stores it. It need not exist, and does not follow moves.
      - name: start_revision_id
        description: The first revision that named the target.
      - name: start_timestamp
        description: That revision's time.
      - name: end_revision_id
        description: The first revision that no longer named it. Null while it stands.
      - name: end_timestamp
        description: That revision's time, excluded. Null while it stands.
      - name: inferred_from
        description: "`unknown-text` if an end of the span lies among texts that are unknown. Otherwise null."
      - name: snapshot
        description: "{{ doc('snapshot') }}"
