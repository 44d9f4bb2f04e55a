"""Daemi (2016): judging whether a light and a sound have one cause, and looking there."""
