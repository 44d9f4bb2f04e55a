"""What recorded units did: storing it and drawing it. Nothing here knows any model."""

from nengo_gaze.recording.store import FORMAT_VERSION, Recording

__all__ = ["FORMAT_VERSION", "Recording"]
