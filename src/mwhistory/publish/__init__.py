"""What is done with a published snapshot: reading it, exporting it, and removing it."""
