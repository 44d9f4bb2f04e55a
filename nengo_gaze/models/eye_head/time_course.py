"""A solved gaze shift, laid out in time. Daemi (2016), section 4.3.6 and figure 3C.

The thesis fixes the order of events and holds the axes of the saccade and the head
turn constant. The minimum-jerk profile and the durations are ours.
"""

import numpy as np
from scipy.spatial.transform import Rotation
from scipy.special import betaincinv

from nengo_gaze.models.eye_head.kinematics import GazeShift
from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.models.eye_head.quaternions import about, components, compose, inverse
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
)
"""All that a movement needs, as quaternions, radians and seconds from its launch."""

# A head turn this small is rounding error, so the movement ends with the saccade.
_STILL_RADIANS = 1e-6
_INSTANT = 1e-9


def plan_movement(shift: GazeShift, params: EyeHeadParameters) -> Array:
    """A (shifts, `PLAN`) array. The head starts late if the saccade would outlast its share."""
    saccade_axis, saccade_angle = _axis_and_angle(shift.saccade)
    head_axis, head_angle = _axis_and_angle(shift.head_turn)
    saccade_duration, head_duration = durations(
        np.degrees(saccade_angle), np.degrees(head_angle), params
    )
    head_duration[head_angle < _STILL_RADIANS] = _INSTANT
    head_lead = head_duration * _phase_at(params.head_share_before_vor)
    vor_onset = np.maximum(saccade_duration, head_lead)
    head_onset = vor_onset - head_lead
    return PLAN.join(
        len(head_angle),
        initial_eye=shift.initial_eye.as_quat(),
        initial_head=shift.initial_head.as_quat(),
        final_gaze=shift.final_gaze.as_quat(),
        saccade_axis=saccade_axis,
        saccade_angle=saccade_angle,
        saccade_duration=saccade_duration,
        head_axis=head_axis,
        head_angle=head_angle,
        head_onset=head_onset,
        head_duration=head_duration,
        vor_onset=vor_onset,
        end=head_onset + head_duration,
    )


def durations(
    saccade_deg: Array, head_deg: Array, params: EyeHeadParameters
) -> tuple[Array, Array]:
    """Seconds that a saccade and a head turn of these sizes take."""
    return (
        params.saccade_base_duration + params.saccade_duration_slope * saccade_deg,
        params.head_base_duration + params.head_duration_slope * head_deg,
    )


def orientations_at(plans: Array, time: Array) -> tuple[Array, Array]:
    """The quaternions of eye in head and head in space, ``time`` seconds after the launch."""
    plan = PLAN.split(plans)
    turned = plan.head_angle * _minimum_jerk((time - plan.head_onset) / plan.head_duration)
    head = compose(about(plan.head_axis, turned), plan.initial_head)
    turned = plan.saccade_angle * _minimum_jerk(time / plan.saccade_duration)
    in_saccade = compose(about(plan.saccade_axis, turned), plan.initial_eye)
    in_vor = compose(inverse(head), plan.final_gaze)
    return np.where((time >= plan.vor_onset)[..., None], in_vor, in_saccade), head


def _minimum_jerk(phase: Array) -> Array:
    u = np.clip(phase, 0, 1)
    return u * u * u * (10 + u * (6 * u - 15))


def _phase_at(progress: float) -> float:
    """The inverse of `_minimum_jerk`, which is the distribution function of Beta(3, 3)."""
    return betaincinv(3, 3, round(progress, 15))  # SciPy gives NaN for vanishing values.


def _axis_and_angle(rotation: Rotation) -> tuple[Array, Array]:
    vectors = np.atleast_2d(rotation.as_rotvec())
    x, y, z = components(vectors)
    angle = np.sqrt(x * x + y * y + z * z)
    return vectors / np.where(angle > 0, angle, 1)[:, None], angle
