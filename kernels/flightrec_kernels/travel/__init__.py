"""Kernels for passengers. A day without any neither compiles nor loads them."""
