"""Aircraft and crews together: the day as `arrays`, one `master` for both, and the `search` for plans."""
