"""The four areas of the circuit. Each file has one in spikes, and its equations."""
