models:
  - name: mediawiki_protection_history
    description: >
      One row per span in which one action on a page, or the creation of a title, was restricted. Each log entry begins
      new spans for all the actions that it leaves restricted.
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: page_id
        description: The page's id. Null for the creation of a title, and for a page whose id is not known.
      - name: page_artificial_id
        description: "{{ doc('page_artificial_id') }}"
      - name: page_namespace
        description: "{{ doc('page_namespace') }}"
      - name: page_title
        description: The page's title today, or the title that could not be created. Null if it is suppressed.
      - name: page_namespace_historical
        description: The namespace when the span began.
      - name: page_title_historical
        description: The title when the span began. Null if only today's table tells of a page's protection.
      - name: action
        description: "`edit`, `move`, `upload`, `create`, or an extension's action."
      - name: level
        description: >
          The right that the action needed, such as `autoconfirmed` or `sysop`. Null if the entry does not tell.
      - name: is_cascading
        description: Whether the pages and files that it included were protected too. Only `edit` can cascade.
      - name: start_timestamp
        description: When the restriction began. Null if that is not logged.
      - name: end_timestamp
        description: When it ended, excluded. Null if it outlasts the snapshot, or if that time is not known.
      - name: expiration
        description: The stated expiry as 14 digits, or `indefinite`. Null if it cannot be read.
      - name: caused_by_user_id
        description: "{{ doc('caused_by_user_id') }}"
      - name: caused_by_user_text
        description: "{{ doc('caused_by_user_text') }}"
      - name: source_log_id
        description: The log entry that began the span.
      - name: source_log_comment
        description: "{{ doc('source_log_comment') }}"
      - name: ended_by
        description: >
          `expiry`, `unprotect`, `modify`, `delete`, or `create` when a page came to a protected title. With `unknown`
          it ended at `end_timestamp` or earlier, or at any time if that is null. Null if the span goes on.
      - name: ended_by_log_id
        description: The entry of the protection log that ended the span.
      - name: inferred_from
        description: Null if an entry states the span. Otherwise the evidence, as `docs/redirects.md` lists it.
      - name: snapshot
        description: "{{ doc('snapshot') }}"
