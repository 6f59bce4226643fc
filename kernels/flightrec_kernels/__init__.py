"""Private: Numba kernels. Arrays in, arrays out."""
