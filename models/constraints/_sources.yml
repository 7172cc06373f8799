sources:
  - name: constraints
    schema: global_temp
    description: >
      The store that `mwhistory constraints` writes, copied when a build first reads it. Without a store, the sample
      has its seed and any other home has no rows.
    tables:
      - name: wbqc_violations
        description: One row per check and violation. A clean check has one row with an empty statement id.
