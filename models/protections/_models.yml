models:
  - name: int_protection_entries
    description: One row per usable entry of the protection log, with its component.

  - name: int_stored_protections
    description: One row per restriction in today's tables, with its component.

  - name: int_protected_states
    description: One row per state of a page that a protection can concern.

  - name: int_protection_spans
    description: One row per span of a restriction and per unlinked entry, from the forward pass.

  - name: candidate_protection_history
    description: "`mediawiki_protection_history` before its check. One row per span of a restriction."
