"""The groups of neurons from which the network is built."""
