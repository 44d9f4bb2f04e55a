"""Antisaccades as a race in the superior colliculus (Cutsuridis, 2010)."""
