"""The fields as rate equations (Eqs 3 to 5 and 10), moving the same effectors as the spikes."""

from types import SimpleNamespace

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import correlate1d
from scipy.special import expit

from nengo_gaze import noise
from nengo_gaze.models.action_fields import layout, links
from nengo_gaze.models.action_fields.effector import FEEDBACK, ORDERS, Effector
from nengo_gaze.models.action_fields.layout import EFFECTORS, FIELDS, N_SITES, POSE, unit_name
from nengo_gaze.models.action_fields.parameters import ActionFieldsParameters
from nengo_gaze.process import Array, BatchProcess, Channels, State

_MOTOR = FIELDS.index("motor")


class ActionFieldsEquations(BatchProcess):
    """Takes the network's input and then a noise key. Without ``cue_weights``, it is plastic."""

    def __init__(self, params: ActionFieldsParameters, cue_weights: Array | None) -> None:
        self.params, self._weights = params, cue_weights
        plastic = cue_weights is None
        scene = layout.PLASTIC_SCENE if plastic else layout.SCENE
        self._input = scene + Channels(key=noise.KEY_SIZE)
        self._output = layout.PLASTIC_RESPONSE if plastic else layout.RESPONSE
        super().__init__(self._input.size, self._output.size)
        self._effectors = [Effector(name, params) for name in EFFECTORS]
        self._own_state = list(self._effectors[0].initial_state())
        self._excitation, self._smoothing = links.excitation_taps(params), links.noise_taps(params)

    def initial_state(self) -> dict[str, ArrayLike]:
        rest = self.params.resting_level
        state: dict[str, ArrayLike] = {
            unit: np.zeros(len(labels)) for unit, labels in layout.SIGNALS.items()
        }
        for name, effector in zip(EFFECTORS, self._effectors, strict=True):
            state |= {f"{name} {key}": value for key, value in effector.initial_state().items()}
        return state | {
            "potential": np.full((len(EFFECTORS), len(FIELDS), N_SITES), rest),
            "cue potential": np.full(len(EFFECTORS), rest),
            "readout": np.zeros((len(EFFECTORS), N_SITES)),
        }

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        p, scene, step = self.params, self._input.split(x), np.rint(t / dt)
        activity, cue = expit(state["potential"]), expit(state["cue potential"])
        weights = self._weights
        if weights is None:
            weights = scene.weights.reshape(-1, *layout.WEIGHTS_SHAPE)
        cued = (cue[:, :, None, None] * weights).sum(axis=1)
        totals = activity[:, :, _MOTOR].sum(axis=-1, keepdims=True)

        drive, poses = np.zeros_like(activity), {}
        for index, name in enumerate(EFFECTORS):
            feedback = FEEDBACK.split(self._move(index, t, scene, state, dt))
            poses[name], gains = feedback.pose, links.motor_gains(p, name)
            motor = drive[:, index, _MOTOR]
            motor += correlate1d(activity[:, index, _MOTOR], self._excitation, mode="constant")
            motor += gains["own"] * totals[:, index] + gains["rival"] * totals[:, 1 - index]
            motor += gains["cue"] * cued[:, index]
            for at, field in enumerate(FIELDS[:_MOTOR]):
                drive[:, index, at] = getattr(feedback, field)
                motor += gains[field] * activity[:, index, at]
        white = noise.normal(scene.key, step, len(EFFECTORS) * N_SITES) / np.sqrt(dt)
        white = white.reshape(len(t), -1, N_SITES)
        drive[:, :, _MOTOR] += correlate1d(white, self._smoothing, mode="constant")

        cue_drive = links.CUE_INPUT * scene.cue - links.CUE_INHIBITION * cue.sum(1, keepdims=True)
        _relax(state["cue potential"], p.resting_level + cue_drive, dt / links.CUE_TIME)
        _relax(state["potential"], p.resting_level + drive, dt / p.time_constant)
        _relax(state["readout"], activity[:, :, _MOTOR], dt / links.READOUT_TIME)
        _publish(state, activity, cue)
        if self._weights is None:
            poses |= {"cue": cue, "motor": state["readout"].reshape(len(t), -1)}
        return self._output.join(len(t), **poses)

    def _move(self, index: int, t: Array, scene: SimpleNamespace, state: State, dt: float) -> Array:
        name, other = EFFECTORS[index], EFFECTORS[1 - index]
        orders = ORDERS.join(
            len(t),
            targets=scene.targets,
            other_extent=state[f"{other} pose"][:, POSE["extent"]],
            noise=noise.normal(scene.key, np.rint(t / dt), 2, stream=1 + index),
            activity=state["readout"][:, index],
        )
        own = {key: state[f"{name} {key}"] for key in self._own_state}
        return self._effectors[index].advance(t, orders, own, dt)


def _relax(value: Array, goal: Array, time_constants: float) -> None:
    value -= np.expm1(-time_constants) * (goal - value)


def _publish(state: State, activity: Array, cue: Array) -> None:
    """Copy each signal to where a recording looks for it."""
    state["CUE"][...] = cue
    for index, name in enumerate(EFFECTORS):
        state[unit_name(name)][...] = state[f"{name} pose"][:, :2]
        state[unit_name(name, "plan")][...] = state["readout"][:, index]
        for at, field in enumerate(FIELDS):
            state[unit_name(name, field)][...] = activity[:, index, at]
        for half, sites in layout.HALVES.items():
            state[unit_name(name, "motor", half)][...] = activity[:, index, _MOTOR, sites]
