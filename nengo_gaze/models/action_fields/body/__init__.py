"""The eye and the hand, with their optimal controllers."""
