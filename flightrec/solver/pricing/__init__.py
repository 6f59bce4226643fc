"""The subproblems. Each has its own way to find the columns of least reduced cost."""
