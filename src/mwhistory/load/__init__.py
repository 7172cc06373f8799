"""Copies a source into a home as raw tables. `loader.py` has the steps, and each kind of source has a folder."""
