seeds:
  - name: sample_revision
    description: >
      Each `sample_*` seed is one raw table of two simulated wikis at two snapshots, written by `make seeds`.
      Until something is loaded, the sources are these rows. `marshwiki` has today's log, and `moorwiki` has German
      namespaces and a log as it was written before 2011.
  - name: sample_wbqc_violations
    description: Invented checks of a few entities, for the `constraints` models while there is no store.
