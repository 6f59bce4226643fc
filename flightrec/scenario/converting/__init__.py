"""Private: from a sheet to a table in a clean schema."""
