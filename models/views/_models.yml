models:
  - name: edits
    description: One row per revision of the latest snapshot. A title and a name are those of the time.
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: revision_id
        description: The revision's id.
      - name: saved_at
        description: When it was saved.
      - name: page_id
        description: Its page's id.
      - name: namespace
        description: The namespace that it was saved in.
      - name: title
        description: The title that it was saved under.
      - name: user_id
        description: Its author's account, if any.
      - name: user_text
        description: Its author's name then. Null if hidden.
      - name: kind
        description: "`people`, `imported`, `bots`, `addresses` or `system`."
      - name: groups
        description: Its author's groups then.
      - name: summary
        description: Its edit summary.
      - name: bytes
        description: Its size.
      - name: bytes_diff
        description: Its change in size.
      - name: is_minor
        description: Whether it is marked as minor.
      - name: is_revert
        description: Whether it has a `revert_method`. Null where the source cannot tell.
      - name: is_reverted
        description: Whether a later revision undid it, by hashes or by the tag `mw-reverted`.
      - name: is_deleted
        description: Whether it was deleted with its page.
      - name: tags
        description: Its tags.
      - name: revert_method
        description: "`rollback`, `undo` or `manual` by MediaWiki's tags, or else `identity` by its hash. Null if it is no revert."
  - name: pages
    description: One row per page of the latest snapshot, as it is today or as it was deleted.
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: page_id
        description: The page's id.
      - name: namespace
        description: Its namespace.
      - name: title
        description: Its title.
      - name: is_content
        description: Whether that is a content namespace.
      - name: is_redirect
        description: Whether it is a redirect.
      - name: is_deleted
        description: Whether it is deleted.
      - name: created_at
        description: When it was created.
      - name: first_edit_at
        description: The time of its oldest revision.
  - name: accounts
    description: One row per account of the latest snapshot, as it is today.
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: user_id
        description: The account's id.
      - name: user_text
        description: Its name.
      - name: groups
        description: Its groups.
      - name: is_blocked
        description: Whether it is blocked.
      - name: is_temporary
        description: Whether it is a temporary account.
      - name: is_bot
        description: Whether it is a bot, by its group, its name or the var `bots`.
      - name: registered_at
        description: Its registration time.
      - name: created_at
        description: The time of its creation in the log.
      - name: first_edit_at
        description: The time of its first edit.
  - name: log
    description: One row per log entry of the latest snapshot that is not hidden, of any type.
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: log_id
        description: The entry's id.
      - name: log_type
        description: Its type, such as `delete` or `upload`.
      - name: log_action
        description: Its action, such as `restore`.
      - name: logged_at
        description: Its time.
      - name: user_id
        description: The performer's account, if any.
      - name: user_text
        description: The performer's name today. Null if hidden.
      - name: kind
        description: "`people`, `imported`, `bots`, `addresses` or `system`."
      - name: namespace
        description: The target's namespace.
      - name: title
        description: The target's title then.
      - name: reason
        description: The comment. Null if hidden.
  - name: newcomers
    description: One row per person who ever edited. All but the name is null if the source has only each page's latest edit.
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: user_id
        description: Their account. Null for an imported author.
      - name: user_text
        description: Their name today.
      - name: kind
        description: "`people` or `imported`."
      - name: first_edit_at
        description: The time of their first edit, deleted or not.
      - name: first_revision_id
        description: That edit.
      - name: first_session_edits
        description: Their edits until the first pause of more than the var `session_gap_minutes`, by default 60.
      - name: was_reverted
        description: Whether one of those edits was reverted.
      - name: was_deleted
        description: Whether one of those edits is deleted. Null if the source has no deleted revisions.
      - name: was_messaged
        description: Whether someone else ever edited their talk page.
      - name: first_message_at
        description: When that first happened.
      - name: edited_again
        description: Whether they edited 60 to 180 days after their first edit. Null if not, and the data end before day 180.
      - name: is_observed
        description: Whether the data reach day 180. A rate of `edited_again` is fair only among these.
      - name: edits
        description: All their edits, deleted ones too.
