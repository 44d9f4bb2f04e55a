"""Tobii's export, which has a row for each sample."""
