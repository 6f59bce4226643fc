"""Simulated annealing over rotations and trips together.

`epoch` runs the moves. Each is drafted (`proposals`, `moves`, `restoring`, `serving`, `drafting`), and flown through
the aircraft's links, segments and rows (`flying`, `timing`, `visiting`, `counting`). Its passengers are seated again
(`reseating`, `placing`, `searching`, `groups`). If it costs too much, all of that is undone.

The chances that are written into the moves only choose among their variants, and none was tuned.
"""
