"""A small model of MediaWiki that writes its tables and remembers the truth: for the sample, tests and benchmarks."""
