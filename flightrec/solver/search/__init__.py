"""Branch and price, with its heuristics, for any subproblems."""
