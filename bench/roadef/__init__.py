"""The ROADEF 2009 challenge from end to end: import, solve, export, and the referee."""
