"""A day with crews, as the kernels take it."""
