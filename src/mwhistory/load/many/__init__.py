"""Loads the dumps of many wikis into one snapshot: finds the files, groups them by wiki, and reads them in a pool."""
