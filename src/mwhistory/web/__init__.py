"""A published snapshot in the browser: `serve`, and `report` from the same views. One module per view."""
