"""The fields as rate equations (Eqs 3 to 5 and 10), moving the same effectors as the spikes."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import correlate1d
from scipy.special import expit

from nengo_gaze import noise
from nengo_gaze.models.action_fields import layout, links
from nengo_gaze.models.action_fields.effector import FEEDBACK, ORDERS, Effector
from nengo_gaze.models.action_fields.layout import EFFECTORS, FIELDS, N_SITES, POSE, unit_name
from nengo_gaze.models.action_fields.parameters import ActionFieldsParameters
from nengo_gaze.process import Array, BatchProcess, Channels, State, relax

_MOTOR = FIELDS.index("motor")

DRIVE = Channels(
    targets=ORDERS.sizes["targets"], other_extent=1, noise=2, white=N_SITES, motor=N_SITES
)
"""``noise`` and ``white`` are standard normal, and ``motor`` goes to the motor field."""


class EffectorEquations(BatchProcess):
    """One effector with its four fields, from `DRIVE` to its pose."""

    def __init__(self, name: str, params: ActionFieldsParameters) -> None:
        super().__init__(DRIVE.size, POSE.size)
        self.name, self.params = name, params
        self._effector = Effector(name, params)
        self._own_state = list(self._effector.initial_state())
        self._excitation, self._smoothing = links.excitation_taps(params), links.noise_taps(params)

    def initial_state(self) -> dict[str, ArrayLike]:
        own = self._effector.initial_state()
        own["potential"] = np.full((len(FIELDS), N_SITES), self.params.resting_level)
        return {f"{self.name} {key}": value for key, value in own.items()} | {
            unit: np.zeros(len(labels))
            for unit, labels in layout.SIGNALS.items()
            if unit.startswith(unit_name(self.name))
        }

    def motor_activity(self, state: State) -> Array:
        """What the next step will start from."""
        return expit(state[f"{self.name} potential"][:, _MOTOR])

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        p, name, given = self.params, self.name, DRIVE.split(x)
        potential, plan = state[f"{name} potential"], state[unit_name(name, "plan")]
        orders = ORDERS.join(
            len(t),
            targets=given.targets,
            other_extent=given.other_extent,
            noise=given.noise,
            activity=plan,
        )
        own = {key: state[f"{name} {key}"] for key in self._own_state}
        feedback = FEEDBACK.split(self._effector.advance(t, orders, own, dt))

        activity, gains = expit(potential), links.motor_gains(p, name)
        drive = np.zeros_like(activity)
        motor = drive[:, _MOTOR]
        motor += correlate1d(activity[:, _MOTOR], self._excitation, mode="constant")
        motor += gains["own"] * activity[:, _MOTOR].sum(axis=1, keepdims=True) + given.motor
        motor += correlate1d(given.white / np.sqrt(dt), self._smoothing, mode="constant")
        for at, field in enumerate(FIELDS[:_MOTOR]):
            drive[:, at] = getattr(feedback, field)
            motor += gains[field] * activity[:, at]
        relax(potential, p.resting_level + drive, dt / p.time_constant)
        relax(plan, activity[:, _MOTOR], dt / links.READOUT_TIME)

        state[unit_name(name)][...] = feedback.pose[:, :2]
        for at, field in enumerate(FIELDS):
            state[unit_name(name, field)][...] = activity[:, at]
        for half, sites in layout.HALVES.items():
            state[unit_name(name, "motor", half)][...] = activity[:, _MOTOR, sites]
        return feedback.pose


class ActionFieldsEquations(BatchProcess):
    """Takes the network's input and then a noise key. Without ``cue_weights``, it is plastic."""

    def __init__(self, params: ActionFieldsParameters, cue_weights: Array | None) -> None:
        self.params, self._weights = params, cue_weights
        plastic = cue_weights is None
        scene = layout.PLASTIC_SCENE if plastic else layout.SCENE
        self._input = scene + Channels(key=noise.KEY_SIZE)
        self._output = layout.PLASTIC_RESPONSE if plastic else layout.RESPONSE
        super().__init__(self._input.size, self._output.size)
        self._effectors = [EffectorEquations(name, params) for name in EFFECTORS]

    def initial_state(self) -> dict[str, ArrayLike]:
        state: dict[str, ArrayLike] = {
            "CUE": np.zeros(len(EFFECTORS)),
            "cue potential": np.full(len(EFFECTORS), self.params.resting_level),
        }
        for effector in self._effectors:
            state |= effector.initial_state()
        return state

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        p, scene, step = self.params, self._input.split(x), np.rint(t / dt)
        state["CUE"][...] = cue = expit(state["cue potential"])
        weights = self._weights
        if weights is None:
            weights = scene.weights.reshape(-1, *layout.WEIGHTS_SHAPE)
        cued = (cue[:, :, None, None] * weights).sum(axis=1)
        totals = [each.motor_activity(state).sum(axis=1, keepdims=True) for each in self._effectors]
        white = noise.normal(scene.key, step, len(EFFECTORS) * N_SITES).reshape(len(t), -1, N_SITES)

        parts = {}
        for index, effector in enumerate(self._effectors):
            gains = links.motor_gains(p, effector.name)
            drive = DRIVE.join(
                len(t),
                targets=scene.targets,
                other_extent=state[f"{EFFECTORS[1 - index]} pose"][:, POSE["extent"]],
                noise=noise.normal(scene.key, step, 2, stream=1 + index),
                white=white[:, index],
                motor=gains["rival"] * totals[1 - index] + gains["cue"] * cued[:, index],
            )
            parts[effector.name] = effector.advance(t, drive, state, dt)

        cue_drive = links.CUE_INPUT * scene.cue - links.CUE_INHIBITION * cue.sum(1, keepdims=True)
        relax(state["cue potential"], p.resting_level + cue_drive, dt / links.CUE_TIME)
        if self._weights is None:
            plans = np.hstack([state[unit_name(name, "plan")] for name in EFFECTORS])
            parts |= {"cue": cue, "motor": plans}
        return self._output.join(len(t), **parts)
