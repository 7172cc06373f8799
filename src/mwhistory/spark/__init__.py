"""The Spark side of a build: its session, its sources, its tables and its gate."""
