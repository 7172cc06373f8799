"""Opens a file as a stream of UTF-8, whatever its archive, compression and encoding."""
