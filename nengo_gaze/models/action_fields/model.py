"""The registered model: the task, with the paper's experiments."""

from nengo_gaze.models.action_fields import learning_claims, movement_claims, value_claims
from nengo_gaze.models.action_fields.task import Task


class ActionFieldsModel(Task):
    """Figs 3 to 11. Some of them train a variant of `Task`, so they are listed apart from it."""

    experiments = (
        movement_claims.rapid_reaches,
        movement_claims.late_cue,
        movement_claims.free_and_cued,
        movement_claims.early_cue,
        learning_claims.untrained,
        learning_claims.cue_learning,
        value_claims.values,
        learning_claims.reward_learning,
        value_claims.other_places,
    )
