"""EyeLink's ``.asc``: its lines become events, the events trials, and the trials a sheet."""

from nengo_gaze.tables.formats.eyelink.reader import is_eyelink, read_eyelink

__all__ = ["is_eyelink", "read_eyelink"]
