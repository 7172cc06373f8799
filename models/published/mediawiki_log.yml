models:
  - name: mediawiki_log
    description: One row per log entry of any type, but for the suppression log and entries whose target is hidden.
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: log_id
        description: The entry's id.
      - name: log_type
        description: The entry's type.
      - name: log_action
        description: The entry's action.
      - name: log_timestamp
        description: The entry's time, if it is valid.
      - name: user_id
        description: The performer's account, if any.
      - name: user_text
        description: The performer's name today. Null if it is hidden.
      - name: log_namespace
        description: The target's namespace. Null for a suppressed page.
      - name: log_title
        description: The target's title then. Null for a suppressed page.
      - name: log_comment
        description: The reason, unless it is hidden.
      - name: log_params
        description: The parameters of a block or of a change of groups, as MediaWiki stores them. Otherwise null.
      - name: snapshot
        description: "{{ doc('snapshot') }}"
