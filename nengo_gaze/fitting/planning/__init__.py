"""Simulates a study many times, to show what its design could recover or detect."""
