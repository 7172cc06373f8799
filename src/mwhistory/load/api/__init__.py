"""Reads a wiki through its API, into a mirror that later fetches bring up to date."""
