"""The engine for one machine: DuckDB in this process, and a Python worker on each core."""
