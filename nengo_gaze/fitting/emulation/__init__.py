"""A likelihood that small neural networks learn from simulated trials."""
