"""Rebuilds the history of the pages in one component of titles. Pure Python: neither Spark nor dbt is imported."""
