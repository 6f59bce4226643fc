"""Threads, the clock and small array helpers. Nothing here knows the problem."""
