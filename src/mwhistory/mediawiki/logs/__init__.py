"""Parses log entries into events."""
