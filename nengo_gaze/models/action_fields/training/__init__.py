"""Learning from cues and rewards, between trials."""
