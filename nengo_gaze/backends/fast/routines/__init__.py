"""Instructions that are compiled apart from the kernel, when a network first needs them."""
