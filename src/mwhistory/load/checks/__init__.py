"""What a load warns of or refuses: contradictions, gaps and likely mistakes."""
