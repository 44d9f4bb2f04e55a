"""Runs a program: an `engine` alternates the compiled `kernel` with the Python of `host`."""
