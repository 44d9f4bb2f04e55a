"""The rotations of eye and head that bring gaze to a target. Daemi (2016), section 4.3."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from nengo_gaze.errors import InputError
from nengo_gaze.models.eye_head import geometry
from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.models.eye_head.quaternions import (
    Quaternion,
    about,
    axis_and_angle,
    compose,
    fick,
    inverse,
    listing,
    pointing,
)
from nengo_gaze.process import Array

_SINGULAR_DEG = 1e-6
_MATRIX_TOLERANCE = 1e-6


@dataclass(frozen=True)
class GazeShift:
    """One gaze shift, or a batch of them. The eye is in the head, and the head in space.

    Attributes
    ----------
    target : (..., 2) array
        Azimuth and elevation in space, in degrees (the thesis's c).
    initial_eye, initial_head : Rotation
        Ei and Hi.
    saccade : Rotation
        Re, which includes the torsion that the vestibulo-ocular reflex (VOR) will undo.
    head_turn : Rotation
        Rt, the whole movement of the head.
    head_turn_before_vor, head_turn_during_vor : Rotation
        Rh, which carries gaze, and Rw, which the VOR cancels.
    vor : Rotation
        Rv, as predicted. A weak ``vor_gain`` changes the movement, and not this plan.
    final_eye, final_head : Rotation
        Ed, in Listing's plane, and Hd, which obeys ``head_law``.
    """

    target: Array
    initial_eye: Rotation
    initial_head: Rotation
    saccade: Rotation
    head_turn: Rotation
    head_turn_before_vor: Rotation
    head_turn_during_vor: Rotation
    vor: Rotation
    final_eye: Rotation
    final_head: Rotation

    @property
    def eye_after_saccade(self) -> Rotation:
        """The eye in the head as the VOR starts."""
        return self.saccade * self.initial_eye

    @property
    def final_gaze(self) -> Rotation:
        """Gd, the eye in space once it has landed."""
        return self.final_head * self.final_eye

    @property
    def target_behind_head(self) -> Array:
        """Where the eye would end facing straight back, so that Listing's law has no one answer."""
        return np.degrees(self.final_eye.magnitude()) > 180 - _SINGULAR_DEG


class Solution(NamedTuple):
    """The fields of `GazeShift` in the form of `quaternions`, which a step can use."""

    target: tuple[Any, Any]
    initial_eye: Quaternion
    initial_head: Quaternion
    saccade: Quaternion
    head_turn: Quaternion
    head_turn_before_vor: Quaternion
    head_turn_during_vor: Quaternion
    vor: Quaternion
    final_eye: Quaternion
    final_head: Quaternion


def solve_gaze_shift(
    retinal_error: ArrayLike,
    eye: Rotation | ArrayLike | None = None,
    head: Rotation | ArrayLike | None = None,
    params: EyeHeadParameters | None = None,
    *,
    strict: bool = True,
) -> GazeShift:
    """Find the saccade, head turn and VOR that put a target on the fovea.

    Parameters
    ----------
    retinal_error : (2,) or (shifts, 2) array
        The target's azimuth and elevation in the eye's own frame, in degrees.
    eye, head : Rotation or rotation matrices, optional
        The initial eye in head and head in space: one for all shifts or one for each.
        Both face straight ahead by default.
    params : EyeHeadParameters, optional
        By default those that ``nengo-gaze models eye-head`` lists.
    strict : bool
        Refuse a shift that has many solutions: a target or head that points straight
        up or down, or a target straight behind the final head. If false, take any
        of them. Gaze still lands on the target.

    Returns
    -------
    GazeShift
        The ``target`` in space, and as rotations the ``saccade``, ``head_turn``, ``vor``,
        ``final_eye`` and ``final_head``.

    Raises
    ------
    InputError
        If ``strict`` refuses a shift, or if an input has the wrong shape, is not finite or is not a
        rotation.

    Examples
    --------
    >>> from nengo_gaze import solve_gaze_shift
    >>> shift = solve_gaze_shift((40, 30))
    >>> shift.target.round()
    array([40., 30.])
    >>> print(f"The head turns by {shift.head_turn.magnitude():.2f} radians.")
    The head turns by 0.44 radians.
    """
    error, eye, head = _checked(retinal_error, eye, head)
    azimuth, elevation = geometry.components(error)
    start = geometry.as_quaternion(eye), geometry.as_quaternion(head)
    target, *rotations = solve(
        azimuth, elevation, start[0], start[1], params or EyeHeadParameters()
    )
    shift = GazeShift(np.stack(target, axis=-1), *map(geometry.as_rotation, rotations))
    if strict:
        _check_unique(shift)
    return shift


def solve(
    azimuth: Any, elevation: Any, eye: Quaternion, head: Quaternion, p: EyeHeadParameters
) -> Solution:
    """`solve_gaze_shift` without its checks, for a retinal error's two angles."""
    aim = compose(compose(head, eye), fick(azimuth, elevation))
    target, facing = pointing(aim), pointing(head)
    across = _beyond((target[0] - facing[0] + 180) % 360 - 180, p.eye_only_range)
    up = _beyond(target[1] - facing[1], p.eye_only_range)
    goal = facing[0] + p.head_share_horizontal * across, facing[1] + p.head_share_vertical * up
    # Eq 28 to 32, or the variant of section 4.4.4.
    final_head = fick(goal[0], goal[1]) if p.head_law == "fick" else listing(goal[0], goal[1])
    in_head = pointing(compose(inverse(final_head), aim))
    final_eye = listing(in_head[0], in_head[1])  # eq 38 to 43

    head_turn = compose(final_head, inverse(head))  # eq 37
    axis, angle = axis_and_angle(head_turn)
    before_vor = about(axis, p.head_share_before_vor * angle)
    during_vor = compose(head_turn, inverse(before_vor))  # eq 33
    vor = compose(compose(inverse(final_head), before_vor), head)  # eq 47
    saccade = compose(compose(inverse(vor), final_eye), inverse(eye))  # eq 45 and 48

    return Solution(
        target, eye, head, saccade, head_turn, before_vor, during_vor, vor, final_eye, final_head
    )


def _beyond(angle: Any, reach: float) -> Any:
    return angle - np.minimum(np.maximum(angle, -reach), reach)


def _checked(
    retinal_error: ArrayLike, eye: Rotation | ArrayLike | None, head: Rotation | ArrayLike | None
) -> tuple[Array, Rotation, Rotation]:
    """The solver's inputs, all for one shift or all for the same number of shifts."""
    error = _finite_array("retinal_error", retinal_error, (2,))
    arrays = (error, _quaternions("eye", eye), _quaternions("head", head))
    try:
        batch = np.broadcast_shapes(*(array.shape[:-1] for array in arrays))
    except ValueError:
        counts = [len(np.atleast_2d(array)) for array in arrays]
        raise InputError(
            f"retinal_error, eye and head hold {counts[0]}, {counts[1]} and {counts[2]} cases. "
            "Give each one case, or the same number."
        ) from None
    error, eyes, heads = (np.broadcast_to(a, batch + a.shape[-1:]).copy() for a in arrays)
    return error, Rotation.from_quat(eyes), Rotation.from_quat(heads)


def _finite_array(name: str, value: ArrayLike, shape: tuple[int, ...]) -> Array:
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be an array of numbers, not {value!r}.") from None
    if shape not in (array.shape, array.shape[1:]):
        raise InputError(f"{name} must have shape {shape} for each shift, not {array.shape}.")
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, but holds NaN or infinity.")
    return array


def _quaternions(name: str, orientation: Rotation | ArrayLike | None) -> Array:
    if orientation is None:
        return Rotation.identity().as_quat()
    if isinstance(orientation, Rotation):
        return _finite_array(name, orientation.as_quat(), (4,))
    matrices = _finite_array(name, orientation, (3, 3))
    # SciPy would silently take the nearest rotation.
    orthonormal = np.allclose(matrices @ matrices.mT, np.eye(3), rtol=0, atol=_MATRIX_TOLERANCE)
    if not orthonormal or (np.linalg.det(matrices) < 0).any():
        raise InputError(f"{name} is no rotation: a matrix must be orthonormal, of determinant 1.")
    return Rotation.from_matrix(matrices).as_quat()


def _check_unique(shift: GazeShift) -> None:
    def vertical(angles: Array) -> Array:
        return np.abs(angles[..., 1]) > 90 - _SINGULAR_DEG

    problems = {
        "the target is straight up or down, so it has no azimuth": vertical(shift.target),
        "the head points straight up or down, so it has no azimuth": vertical(
            geometry.pointing(shift.initial_head)
        ),
        "the target ends straight behind the head, where Listing's law has no one solution": (
            shift.target_behind_head
        ),
    }
    for problem, cases in problems.items():
        if cases.any():
            where = f"shift {np.argmax(cases)}: " if cases.ndim else ""
            raise InputError(f"{where}{problem}. Move it slightly, or pass strict=False.")
