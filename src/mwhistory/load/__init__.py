"""Copies a wiki's tables from whatever holds them into raw Parquet. No JVM, and no history logic."""
