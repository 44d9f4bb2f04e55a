"""The map alone, driven from outside. The agent and the audiovisual model look through it."""
