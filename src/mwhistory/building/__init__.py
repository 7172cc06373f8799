"""A build in a home, whatever the engine: its input, its tables, and the gate."""
