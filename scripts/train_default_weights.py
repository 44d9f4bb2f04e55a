"""Makes the trained weights that ``action-fields`` ships with: ``make weights``.

The paper trains three places. A user's target may lie anywhere, and any unevenness in the
weights would bias a choice. So this trains every direction, in spikes, at a rate that brings
the weights to their limit, and keeps the mean of the learners.
"""

import sys

import numpy as np

from nengo_gaze import train
from nengo_gaze.models.action_fields.paper import designs
from nengo_gaze.models.action_fields.training import weights

if __name__ == "__main__":
    lessons = designs.cue_lessons(np.arange(-90.0, 91.0, 3.0))
    lessons = lessons.assign(target_onset_ms=150, target_1_distance_cm=20)
    training = train(
        "action-fields",
        "cue",
        lessons,
        trials=200,
        learners=16,
        params={"cue_learning_rate": 3.0},
        progress=sys.stderr.isatty(),
    )
    training.weights.mean().save(weights.TRAINED, force=True)
    print(f"Success in the last 100 trials: {training.success(101, 200):.1%}")
    print(f"Weights: {weights.TRAINED}")
