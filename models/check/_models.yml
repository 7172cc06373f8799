models:
  - name: history_metrics
    description: One row per dataset, wiki, entity, type and metric of the histories.

  - name: log_coverage
    description: >
      One row per wiki and outcome, with the number of log entries that were linked, or were not for that reason.

  - name: guard_invariants
    description: One row per wiki and invariant, with the number of times that it is broken.

  - name: guard_load
    description: One row per wiki and reason why a loaded revision is not in the history.

  - name: guard_losses
    description: One row per baseline, wiki and guard, for a vanished wiki and for lost or doubled revisions.

  - name: snapshot_verdicts
    config: {access: public}
    description: >
      One row per verdict on the snapshot that was built last. Building this model is what publishes that snapshot.
    columns: &verdict
      - name: snapshot
        description: The snapshot that was checked.
      - name: reference_snapshot
        description: >
          The published snapshot that it was compared with. For a loss guard it may be this very snapshot, as it was
          published before. Null for a first snapshot.
      - name: dataset
        description: The dataset that was checked.
      - name: check_name
        description: "`growth`, `guard` or `invariant`."
      - name: wiki_db
        description: The wiki, or for the reduced dataset the project.
      - name: event_entity
        description: The group's entity. Null outside the growth check.
      - name: event_type
        description: The group's event type. Null outside the growth check.
      - name: metric
        description: What was counted.
      - name: previous_value
        description: The reference's value. For a guard on revisions, the number that the reference or the load had.
      - name: new_value
        description: This snapshot's value. For a guard or an invariant, the number of faults.
      - name: growth
        description: The change as a share of the previous value, which counts as 1 if it is 0.
      - name: lower_bound
        description: The lowest growth that is accepted.
      - name: upper_bound
        description: The highest growth that is accepted.
      - name: is_error
        description: Whether the metric is out of bounds.
      - name: refuses
        description: Whether this error refuses the snapshot. A growth error does only if too many groups have one.
      - name: accepted_reason
        description: Why the snapshot was published in spite of this row.

  - name: history_verdicts
    config: {access: public}
    description: One row per verdict on the histories. The model fails if one refuses, and keeps its rows.
    columns: *verdict
    data_tests:
      - passes_the_check:
          arguments: {dataset: mediawiki_user_history}
      - passes_the_check:
          arguments: {dataset: mediawiki_page_history}
      - passes_the_check:
          arguments: {dataset: mediawiki_history}

  - name: reduced_verdicts
    config: {access: public}
    description: One row per verdict on the reduced dataset. The model fails if one refuses, and keeps its rows.
    columns: *verdict
    data_tests:
      - passes_the_check:
          arguments: {dataset: mediawiki_history_reduced}
