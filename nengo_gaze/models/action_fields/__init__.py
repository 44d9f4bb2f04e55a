"""Christopoulos, Bonaiuto and Andersen (2015): choosing a target and an effector on the move."""
