"""Writes the raw tables of a load, and asks them before it is committed."""
