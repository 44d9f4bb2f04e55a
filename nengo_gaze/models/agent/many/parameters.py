"""Parameters for shelves of items. The defaults are those that were fitted to pairs."""

NINE_ITEMS = {
    "drift_gain": 0.0008889,
    "noise": 0.01815,
    "urgency": 0.01534,
    "unfixated_discount": 0.46224,
    "preview": 0.021073,
    "unseen_value": 2.6417,
    "feedback": 0.40812,
    "adaptation": 4.8189,
    "adaptation_time": 1.527,
    "gaze_noise": 0.46939,
}
"""Fitted in spikes to the even trials of Thomas, Molter and Krajbich (2021), rated -3 to 3."""
