models:
  - name: int_log_entries
    description: One row per relevant log entry, and one without a log id per hint of a lost move or rename.

  - name: int_log_events
    description: >
      One row per row of `int_log_entries`, with the event that it tells of, or the reason why it gives none.
  - name: candidate_log
    description: "`mediawiki_log` before the check. One row per log entry that is not hidden."
