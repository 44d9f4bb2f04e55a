"""What a model may bring beside its core: plans to fit and train it, claims and a scene."""
