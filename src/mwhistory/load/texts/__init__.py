"""Keeps the texts of live revisions, for --text."""
