"""Priors, the posterior density, and the samplers that draw from it."""
