"""The `mwhistory` command. Each module imports its heavy dependencies only when a command runs."""
