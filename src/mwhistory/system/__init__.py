"""What knows nothing of wikis: errors, files and storage, processes and memory, HTTP, and words for people."""
