"""What runs the models: one interface, which `spark/` and `embedded/` each offer."""
