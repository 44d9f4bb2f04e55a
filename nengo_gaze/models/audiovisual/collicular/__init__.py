"""The variant in which a collicular map makes the gaze shift."""
