"""Flights and passengers decided together."""
