"""The behaviour of a run at a glance, as for any choice that looks lead up to."""

from nengo_gaze.models.choices.summary import plot_summary

__all__ = ["plot_summary"]
