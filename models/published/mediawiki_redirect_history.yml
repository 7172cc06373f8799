models:
  - name: mediawiki_redirect_history
    description: >
      One row per span in which a page redirected to one target. Where `has_texts` of `mediawiki_history_coverage` is
      false, some spans are missing.
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: page_id
        description: "{{ doc('page_id') }}"
      - name: page_artificial_id
        description: "{{ doc('page_artificial_id') }}"
      - name: target_namespace
        description: The target's namespace, which is 0 on another wiki. Null if the target is not known.
      - name: target_title
        description: The target's title, which need not exist and does not follow moves. Null if it is not known.
      - name: target_fragment
        description: The section after `#`, if the source tells of one.
      - name: target_interwiki
        description: The prefix of the other wiki that the target is on, if it is on one.
      - name: start_timestamp
        description: When the page began to redirect there.
      - name: end_timestamp
        description: When it stopped, excluded. Null if it has not, or if that time is not known.
      - name: revision_id
        description: The revision that began the span, by being saved, imported or restored.
      - name: revision_is_deleted_by_page_deletion
        description: Whether that revision is deleted today.
      - name: ended_by
        description: >
          `retarget`, `no-redirect` or `delete`. With `unknown-text` the next text is hidden or not in the source, so
          the redirect may have lasted longer. With `unknown` the page was deleted at a time that is not logged. Null if
          the span goes on.
      - name: inferred_from
        description: Null if the span comes from the text. Otherwise the evidence, as `docs/redirects.md` lists it.
      - name: snapshot
        description: "{{ doc('snapshot') }}"
