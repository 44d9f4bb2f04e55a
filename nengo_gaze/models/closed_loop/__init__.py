"""The closed loop of gaze and decision (Ferro, Yang and Moreno-Bote)."""
