"""A two-dimensional superior colliculus that moves the eye."""
