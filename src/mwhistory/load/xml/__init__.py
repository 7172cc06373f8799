"""Reads XML exports."""
