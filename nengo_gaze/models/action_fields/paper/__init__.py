"""The designs, claims and figures that ``reproduce`` runs."""
