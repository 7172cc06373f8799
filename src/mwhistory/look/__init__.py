"""Questions to a published snapshot, answered by DuckDB with no JVM."""
