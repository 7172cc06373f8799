"""Rebuilds the history of the pages in one component of titles."""
