"""The computer that a run is on: its folders, disk, memory, caches and signals."""
