"""The instructions of a program. Each is compiled alone, when a network first needs it."""
