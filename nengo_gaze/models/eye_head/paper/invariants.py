"""What holds exactly of every gaze shift. Daemi (2016), eq 25 to 47."""

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from nengo_gaze.models.eye_head.geometry import direction
from nengo_gaze.models.eye_head.kinematics import solve_gaze_shift
from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.models.eye_head.time_course import PLAN, orientations_at, plan_movement
from nengo_gaze.process import Array

TOLERANCE = 1e-9


def residuals(
    retinal_error: Array, eye: Rotation, head: Rotation, params: EyeHeadParameters
) -> dict[str, float]:
    """Each invariant's largest error over a batch of shifts, in any element of a matrix."""
    shift = solve_gaze_shift(retinal_error, eye, head, params, strict=False)
    all_vor = replace(params, head_share_before_vor=0.0)
    other = solve_gaze_shift(retinal_error, eye, head, all_vor, strict=False)
    final_eye, final_head = shift.final_eye.as_matrix(), shift.final_head.as_matrix()
    head_at_vor = shift.head_turn_before_vor * head

    plans = plan_movement(shift, params)
    plan = PLAN.split(plans)

    def eye_at(time: Array) -> Rotation:
        return Rotation.from_quat(orientations_at(plans, time)[0])

    pairs = {
        "Gaze lands on the target": (
            shift.final_gaze.apply([1, 0, 0]),
            (head * eye).apply(direction(*retinal_error.T)),
        ),
        "The VOR holds gaze in all three dimensions": (
            head_at_vor * shift.eye_after_saccade,
            shift.final_gaze,
        ),
        "The eye ends in Listing's plane": (final_eye[:, 2, 1], final_eye[:, 1, 2]),
        "The head ends without Fick torsion": (final_head[:, 2, 1], 0.0),
        "Saccade and VOR make up the eye's rotation": (shift.vor * shift.saccade * eye, final_eye),
        "Two parts make up the head's rotation": (
            shift.head_turn_during_vor * head_at_vor,
            final_head,
        ),
        "The head turns about one axis": (
            shift.vor,
            head.inv() * shift.head_turn_during_vor.inv() * head,
        ),
        "The VOR's onset does not move the end point": (other.final_gaze, shift.final_gaze),
        "The eye does not jump as the VOR starts": (
            eye_at(np.nextafter(plan.vor_onset, 0)),
            eye_at(plan.vor_onset),
        ),
        "The movement ends where it was planned to": (eye_at(plan.end), final_eye),
    }
    return {name: float(np.abs(_array(a) - _array(b)).max()) for name, (a, b) in pairs.items()}


def _array(value: Rotation | Array | float) -> Array:
    return value.as_matrix() if isinstance(value, Rotation) else np.asarray(value)
