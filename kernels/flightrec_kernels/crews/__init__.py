"""Crews' paths: pricing them, following them, and their entries in the rows that tie them to the aircraft."""
