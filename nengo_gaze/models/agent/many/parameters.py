"""Parameters for shelves of items. The defaults are those that were fitted to pairs."""

NINE_ITEMS = dict(
    adaptation_time=1.0,
    adaptation=3.0,
    gaze_noise=0.5,
    drift_gain=0.0005,
    urgency=0.06,
    preview=0.3,
    unseen_value=0.0,
    noise=0.016,
)
"""Fitted in spikes to the even trials of Thomas, Molter and Krajbich (2021), rated -3 to 3."""
