"""Scores an estimate against people's trials, and says what to distrust."""
