"""Parses log entries into events. Pure Python: neither Spark nor dbt is imported."""
