models:
  - name: int_revisions
    description: >
      One row per live or archived revision, with its place in its page's sequence and whether it is a revert.

  - name: int_reverted_revisions
    description: One row per reverted revision, with the first revert that undid it.

  - name: int_enriched_revisions
    description: >
      One row per revision, with its size change, its revert, its deletion time and its page as it was then.
