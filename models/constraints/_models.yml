models:
  - name: stg_checks
    description: >
      One row per stored violation, and one without a statement per clean check, with the times of the entity's
      neighbouring checks.

  - name: violation_history
    config: {access: public}
    description: >
      One row per spell of a violation, from the check that first saw it to the first that did not. Purged checks are
      not seen.
    data_tests:
      - has_grain:
          arguments: {key: [entity_id, statement_id, constraint_id, first_seen_at], per_wiki: false}
    columns:
      - name: entity_id
        description: The entity that was checked.
      - name: statement_id
        description: The offending statement.
      - name: constraint_id
        description: The property statement that defines the constraint.
      - name: first_seen_at
        description: The time of the first check of this spell.
      - name: last_seen_at
        description: The time of the last check that had it.
      - name: resolved_at
        description: The time of the first later check that did not have it. Null if it stands.

  - name: current_violations
    config: {access: public}
    description: One row per violation in an entity's latest check.
    data_tests:
      - has_grain:
          arguments: {key: [entity_id, statement_id, constraint_id], per_wiki: false}
    columns:
      - name: entity_id
        description: The entity that was checked.
      - name: statement_id
        description: The offending statement.
      - name: constraint_id
        description: The property statement that defines the constraint.
      - name: first_seen_at
        description: Since when every check has had it.
      - name: checked_at
        description: The time of the entity's latest check.

  - name: violations_by_constraint
    config: {access: public}
    description: One row per constraint and day on which its violations changed.
    data_tests:
      - has_grain:
          arguments: {key: [constraint_id, day], per_wiki: false}
    columns:
      - name: constraint_id
        description: The property statement that defines the constraint.
      - name: day
        description: The day, in UTC.
      - name: appeared
        description: Violations first seen that day.
      - name: resolved
        description: Violations resolved that day.
      - name: open_violations
        description: Violations that stood at the end of that day.
