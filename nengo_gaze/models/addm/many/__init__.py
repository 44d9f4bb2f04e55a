"""The model for two or more numbered items (Krajbich and Rangel, 2011)."""
