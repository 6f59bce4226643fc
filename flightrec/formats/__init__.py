"""Private: files in and out, and importers."""
