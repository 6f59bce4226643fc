"""Column generation: the LP relaxation of one node, for any subproblems."""
