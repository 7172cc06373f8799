"""What is done with a published snapshot: exporting it, and removing it."""
