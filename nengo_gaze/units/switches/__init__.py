"""Units that turn on and off, or that let a signal through."""
