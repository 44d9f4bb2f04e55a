"""What a physiologist does to a network: lesions, electrodes and changed connections."""
