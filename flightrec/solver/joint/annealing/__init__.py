"""Simulated annealing over flights and passengers: its arrays, its lanes and its schedule."""
