"""Questions to a snapshot, which the commands and the browser share. `lookups/` has their SQL."""
