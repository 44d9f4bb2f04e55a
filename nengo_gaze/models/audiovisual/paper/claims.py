"""Every experiment, in the order of the report."""

from nengo_gaze.models.audiovisual.paper import causal_claims, proposed_claims, timing_claims

EXPERIMENTS = (*causal_claims.EXPERIMENTS, *timing_claims.EXPERIMENTS, *proposed_claims.EXPERIMENTS)
