"""The classic experiments on the colliculus."""
