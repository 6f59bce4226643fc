"""A small day as one integer program for flights and passengers."""
