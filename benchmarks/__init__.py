"""Measurements of accuracy, speed and memory. They are run by hand, through the Makefile."""
