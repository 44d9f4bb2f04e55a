"""The nodes between the world, the body and the circuit. They choose nothing."""
