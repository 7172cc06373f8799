"""Rebuilds the history of the accounts in one component of names. Pure Python: neither Spark nor dbt is imported."""
