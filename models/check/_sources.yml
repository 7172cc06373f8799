sources:
  - name: check
    schema: global_temp
    description: What a snapshot is checked against. The reference is the latest earlier published snapshot.
    tables:
      - name: build
        description: One row, with this snapshot, its reference, the number of wikis in either, and any reason to accept it.
      - name: reference_metrics
        description: The metrics that were published with the reference. Empty for a first snapshot.
      - name: baselines
        description: One row per published snapshot and wiki in it whose rows this build would replace or follow.
      - name: reference_history
        description: The columns of each baseline's `mediawiki_history` that identify a revision, with its snapshot.
      - name: accepted_faults
        description: One row per verdict that this snapshot is published in spite of, with the reason.
