"""The day as arrays."""
