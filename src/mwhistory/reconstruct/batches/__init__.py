"""Runs the log parser and the walks over Arrow batches, on the executors."""
