"""Registers Wikimedia's layout."""
