"""One agent from all five models: it orients, looks back and forth, decides and reaches."""
