"""Private: from tables and settings as people write them to clean, typed ones."""
