"""Compiles plain Python with Numba, and keeps the machine code between commands."""
