"""Units that compute a function of their input, and remember nothing."""
