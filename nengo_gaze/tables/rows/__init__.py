"""Which rows are trials, which repeat a trial, and which had no response."""
