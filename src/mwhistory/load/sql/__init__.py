"""Reads SQL dumps."""
