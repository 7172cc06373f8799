models:
  - name: int_protection_entries
    description: One row per usable entry of the protection log.

  - name: int_protected_states
    description: One row per live state of a page that a protection can concern, with the end of that life.

  - name: int_protection_subjects
    description: One row per entry and page that it is about.

  - name: int_protection_changes
    description: One row per entry and page or missing title whose restrictions it replaces.

  - name: int_logged_protections
    description: One row per entry and action that it restricts.

  - name: int_checked_protections
    description: One row per span, from the log or from today's tables.

  - name: candidate_protection_history
    description: "`mediawiki_protection_history` before its check. One row per span of a restriction."

  - name: int_unlinked_protections
    description: One row per usable entry that neither began a span nor ended one.
