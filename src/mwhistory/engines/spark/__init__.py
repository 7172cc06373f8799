"""The engine that scales out: Spark and GraphFrames."""
