models:
  - name: mediawiki_history_errors
    description: One row per relevant log entry that gave no state or span, and per page whose texts are too costly.
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: event_entity
        description: "`page` or `user`, by what the entry is about."
      - name: reason
        description: >
          `unparsable`, `hidden`, `duplicate`, `not-an-account`, `files-only`, `no-change`, `no-page`, `no-account` or
          `other-page-id`. A row with `too-costly` is of a page and not of an entry, and its `detail` names the page.
      - name: detail
        description: The reason in words.
      - name: log_id
        description: The entry's id.
      - name: log_type
        description: The entry's type.
      - name: log_action
        description: The entry's action, unless hidden.
      - name: log_timestamp
        description: The entry's time, if it is valid.
      - name: log_namespace
        description: The namespace of the entry's target, unless hidden.
      - name: log_title
        description: The page or account that the entry is about, unless hidden.
      - name: log_comment
        description: The entry's comment, unless hidden.
      - name: log_params
        description: The entry's parameters, as in `source_log_params`.
      - name: snapshot
        description: "{{ doc('snapshot') }}"
