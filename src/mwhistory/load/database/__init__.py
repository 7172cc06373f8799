"""Reads live databases."""
