"""Asks other people's servers, as a good guest."""
