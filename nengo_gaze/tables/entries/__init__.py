"""From the entries of one column to numbers."""
