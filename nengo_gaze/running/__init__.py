"""`simulate` and what it takes: options, wiring, building, lesions, training and the result."""
