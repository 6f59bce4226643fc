"""Kernels for the lower bound on flights and passengers together."""
