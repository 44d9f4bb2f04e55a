"""Hodgkin-Huxley cortex whose climbing activity can replace the ramps."""
