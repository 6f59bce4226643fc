"""Private: what a recovery problem is: tables, settings and their validation."""
