"""Simulated annealing over rotations and trips together.

A move is *drafted* (`moves`, `drafting`), flown through the aircraft's links, segments and rows (`flying`), and its
passengers are seated again (`reseating`, `placing`, `searching`). If it costs too much, all of that is undone.
"""
