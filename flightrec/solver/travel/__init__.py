"""The passengers of a day as arrays."""
