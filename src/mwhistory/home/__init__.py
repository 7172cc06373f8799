"""Every record and file of a home, with its lock and its checksums."""
