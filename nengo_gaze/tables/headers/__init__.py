"""Which of a user's headers holds each of a model's columns."""
