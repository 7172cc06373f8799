sources:
  - name: check
    schema: global_temp
    description: What a snapshot is checked against. The reference is the latest earlier published snapshot.
    tables:
      - name: build
        description: One row, with this snapshot, its reference, the number of wikis in either, and any reason to accept it.
      - name: reference_metrics
        description: The metrics that were published with the reference. Empty for a first snapshot.
      - name: reference_history
        description: The columns of the reference's `mediawiki_history` that identify a revision. Empty for a first snapshot.
