"""Runs the log parser and the walks over Arrow batches, in an engine's workers."""
