"""What the models share when they choose among numbered items."""
