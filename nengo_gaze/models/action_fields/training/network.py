"""The network that `train` runs."""

from typing import Any

import nengo

from nengo_gaze.models.action_fields.layout import LEARNED, LESSON_SCENE, PLASTIC_SCENE, RESPONSE
from nengo_gaze.models.action_fields.network import ActionFields
from nengo_gaze.models.action_fields.training.reward import REWARD_INPUT, Reward
from nengo_gaze.units.parts import link


class RewardedFields(nengo.Network):
    """Plastic fields that are paid for a contact. It gives out the poses, and then `LEARNED`."""

    def __init__(self, params: Any, seed: int) -> None:
        super().__init__(label="RewardedFields", seed=seed)
        with self:
            self.input = nengo.Node(size_in=LESSON_SCENE.size, label="input")
            self.output = nengo.Node(size_in=RESPONSE.size + LEARNED.size, label="output")
            fields = ActionFields(params, plastic=True, seed=seed)
            reward, poses = (
                nengo.Node(Reward(), label="reward given"),
                fields.output[: RESPONSE.size],
            )
            link(self.input[: PLASTIC_SCENE.size], fields.input)
            link(self.input[LESSON_SCENE["payoffs"]], reward[REWARD_INPUT["payoffs"]])
            link(poses, reward[: RESPONSE.size])
            link(reward, fields.reward)
            link(poses, self.output[: RESPONSE.size])
            link(fields.learned, self.output[RESPONSE.size :])
        self.units = fields.units
