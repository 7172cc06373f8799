"""Rebuilds the history of the accounts in one component of names."""
