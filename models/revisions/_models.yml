models:
  - name: int_revisions
    description: >
      One row per live or archived revision, with its place in its page's sequence.

  - name: int_distant_parents
    description: One row per revision whose parent is not the revision just before it on its page.

  - name: int_revision_times
    description: Each wiki's times in the order of ids, with one row for a stretch that is in order.

  - name: int_late_revisions
    description: One row per revision whose id shows that it was imported, with the earliest time of its arrival.

  - name: int_reverts
    description: One row per revision that brings back an earlier text of its page.

  - name: int_reverted_revisions
    description: One row per reverted revision, with the first revert that undid it.

  - name: int_enriched_revisions
    description: >
      One row per revision, with its size change, its revert, its deletion time and its page as it was then.
