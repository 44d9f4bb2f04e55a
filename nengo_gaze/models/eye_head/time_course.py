"""A solved gaze shift, laid out in time. Daemi (2016), section 4.3.6 and figure 3C.

The thesis fixes the order of events and holds the axes of the saccade and the head
turn constant. The minimum-jerk profile and the durations are ours.
"""

from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy.special import betaincinv

from nengo_gaze.models.eye_head.geometry import as_quaternion
from nengo_gaze.models.eye_head.kinematics import GazeShift, Solution
from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.models.eye_head.quaternions import (
    Quaternion,
    about,
    axis_and_angle,
    compose,
    inverse,
    normalised,
    unpacked,
)
from nengo_gaze.process import Array, Channels

PLAN = Channels(
    initial_eye=4,
    initial_head=4,
    final_gaze=4,
    saccade_axis=3,
    saccade_angle=1,
    saccade_duration=1,
    head_axis=3,
    head_angle=1,
    head_onset=1,
    head_duration=1,
    vor_onset=1,
    end=1,
    vor_angle=1,
    slip=1,
)
"""All that a movement needs, as quaternions, radians and seconds from its launch.

``vor_angle`` is how far the head has turned as the VOR starts, and ``slip`` the share of its
further turn that the VOR lets through.
"""

# A head turn this small is rounding error, so the movement ends with the saccade.
_STILL_RADIANS = 1e-6
_INSTANT = 1e-9


def lay_out(shift: Any, params: EyeHeadParameters, head_phase: float) -> tuple[Any, ...]:
    """The numbers of a `PLAN`, from a `Solution` and `head_phase_at_vor`.

    The head starts late if the saccade would outlast its share.
    """
    saccade_axis, saccade_angle = axis_and_angle(shift.saccade)
    head_axis, head_angle = axis_and_angle(shift.head_turn)
    saccade_duration, head_duration = durations(
        saccade_angle * (180 / np.pi), head_angle * (180 / np.pi), params
    )
    head_duration = np.maximum(head_duration * (head_angle >= _STILL_RADIANS), _INSTANT)
    head_lead = head_duration * head_phase
    vor_onset = np.maximum(saccade_duration, head_lead)
    head_onset = vor_onset - head_lead
    return (
        *normalised(shift.initial_eye),
        *normalised(shift.initial_head),
        *compose(shift.final_head, shift.final_eye),
        *saccade_axis,
        *(saccade_angle, saccade_duration),
        *head_axis,
        *(head_angle, head_onset, head_duration, vor_onset, head_onset + head_duration),
        params.head_share_before_vor * head_angle,
        1 - params.vor_gain + 0 * head_angle,
    )


def head_phase_at_vor(params: EyeHeadParameters) -> float:
    """The share of its time that the head takes for its share of the way."""
    # `_minimum_jerk` is the distribution function of Beta(3, 3). SciPy's inverse of that gives
    # NaN for vanishing values.
    return float(betaincinv(3, 3, round(params.head_share_before_vor, 15)))


def durations(
    saccade_deg: Array, head_deg: Array, params: EyeHeadParameters
) -> tuple[Array, Array]:
    """Seconds that a saccade and a head turn of these sizes take."""
    return (
        params.saccade_base_duration + params.saccade_duration_slope * saccade_deg,
        params.head_base_duration + params.head_duration_slope * head_deg,
    )


def head_at(plan: Any, time: Any) -> Quaternion:
    """The head in space, ``time`` seconds after the launch."""
    return compose(about(plan.head_axis, _turned(plan, time)), unpacked(plan.initial_head))


def eye_in_saccade(plan: Any, time: Any) -> Quaternion:
    """The eye in the head, before ``vor_onset``."""
    turned = plan.saccade_angle * _minimum_jerk(time / plan.saccade_duration)
    return compose(about(plan.saccade_axis, turned), unpacked(plan.initial_eye))


def eye_in_vor(plan: Any, head: Quaternion, time: Any) -> Quaternion:
    """The eye in the head, from ``vor_onset`` on."""
    drift = about(plan.head_axis, plan.slip * (_turned(plan, time) - plan.vor_angle))
    return compose(inverse(head), compose(drift, unpacked(plan.final_gaze)))


def plan_movement(shift: GazeShift, params: EyeHeadParameters) -> Array:
    """`lay_out` for a batch, as a (shifts, `PLAN`) array."""
    rotations = {name: as_quaternion(getattr(shift, name)) for name in Solution._fields[1:]}
    return np.column_stack(lay_out(SimpleNamespace(**rotations), params, head_phase_at_vor(params)))


def orientations_at(plans: Array, time: Array) -> tuple[Array, Array]:
    """For a batch, the (shifts, 4) quaternions of eye in head and head in space."""
    plan = SimpleNamespace(**{name: plans.T[PLAN[name]] for name in PLAN.sizes})
    head = head_at(plan, time)
    in_vor = time >= plan.vor_onset
    eye = np.where(in_vor, eye_in_vor(plan, head, time), eye_in_saccade(plan, time))
    return eye.T, np.transpose(head)


def _turned(plan: Any, time: Any) -> Any:
    return plan.head_angle * _minimum_jerk((time - plan.head_onset) / plan.head_duration)


def _minimum_jerk(phase: Any) -> Any:
    u = np.minimum(np.maximum(phase, 0.0), 1.0)
    return u * u * u * (10 + u * (6 * u - 15))
