"""The master that ties crews to aircraft, and its column generation."""
