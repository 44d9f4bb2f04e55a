"""Readers for text files."""
