"""Private: airports and time zones, the same on every machine."""
