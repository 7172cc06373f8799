"""Published snapshots and their verdicts, read and written without a JVM."""
