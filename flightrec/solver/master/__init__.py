"""A master problem in the abstract: its rows, its columns, and the subproblems that price them."""
