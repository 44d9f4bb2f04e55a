"""An effector's step, compiled, since each trial starts, replans and stops in its own time."""

import math

import numba
import numpy as np

from nengo_gaze.models.action_fields.effector import FEEDBACK, HEADING_CM, ORDERS, Constants
from nengo_gaze.models.action_fields.layout import N_SITES, N_TARGETS, POSE, SITES_DEG, TARGET
from nengo_gaze.process import Array, Channels
from nengo_gaze.steps.cache import cached


def _starts(channels: Channels, *names: str) -> list[int]:
    return [channels.at(name, 0) for name in names]


_SHOWN, _TARGET_X, _TARGET_Y, _VALUE, _VANISH = _starts(TARGET, *TARGET.sizes)
_X, _Y, _EXTENT, _ONSET, _HEADING, _TOUCHED = _starts(POSE, *POSE.sizes)
_OTHER_EXTENT, _NOISE, _ACTIVITY = _starts(ORDERS, "other_extent", "noise", "activity")
_SPATIAL, _REWARD, _COST = _starts(FEEDBACK, "spatial", "reward", "cost")
_NEXT_PLAN, _NEXT_STEP, _PHASE = range(3)
_AZIMUTH, _DISTANCE, _WORTH, _NUMBER = range(4)
_TARGET_SIZE = TARGET.size

_DIRECTIONS = np.column_stack([np.sin(np.radians(SITES_DEG)), np.cos(np.radians(SITES_DEG))])
_BUMP_WIDTHS = 4.0
"""A bump is zero beyond this many s.d."""

_compiled = numba.njit(nogil=True, error_model="numpy")


@_compiled
def _look(orders: Array, pose: Array, view: Array) -> int:
    """List the visible targets in ``view``, as seen from the effector, and count them."""
    extent, count = max(pose[_EXTENT], orders[_OTHER_EXTENT]), 0
    for target in range(N_TARGETS):
        at = target * _TARGET_SIZE
        if orders[at + _SHOWN] > 0.5 and not 0 < orders[at + _VANISH] <= extent:
            right, ahead = orders[at + _TARGET_X] - pose[_X], orders[at + _TARGET_Y] - pose[_Y]
            azimuth = math.degrees(math.atan2(right, ahead))
            view[count, _AZIMUTH] = min(max(azimuth, SITES_DEG[0]), SITES_DEG[-1])
            view[count, _DISTANCE] = math.sqrt(right**2 + ahead**2)
            view[count, _WORTH], view[count, _NUMBER] = orders[at + _VALUE], target + 1
            count += 1
    return count


@_compiled
def _site_goals(view: Array, axes: Array, goals: Array) -> None:
    """Each site aims in its own direction, as far as the target that is nearest in angle."""
    for site in range(N_SITES):
        best, distance = math.inf, 0.0
        for target in range(len(view)):
            gap = abs(view[target, _AZIMUTH] - SITES_DEG[site])
            if gap < best or (gap == best and view[target, _DISTANCE] < distance):
                best, distance = gap, view[target, _DISTANCE]
        for axis in range(2):
            goals[site, axis] = axes[axis, 0] + distance * _DIRECTIONS[site, axis]


@_compiled
def _price(goals: Array, axes: Array, cost_to_go: Array, c: Constants, cost: Array) -> None:
    """The cost field's input: a logarithm, so that its activity is V / (V + half_cost)."""
    cost[:] = 0
    for axis in range(2):
        constant = linear = 0.0
        for i in range(axes.shape[1] - 1):
            linear += 2 * cost_to_go[i, -1] * axes[axis, i]
            for j in range(axes.shape[1] - 1):
                constant += axes[axis, i] * cost_to_go[i, j] * axes[axis, j]
        for site in range(N_SITES):
            goal = goals[site, axis]
            cost[site] += constant + goal * (linear + goal * cost_to_go[-1, -1])
    for site in range(N_SITES):
        cost[site] = max(math.log(max(cost[site] / c.half_cost, 1e-9)) - c.resting_level, 0.0)


@_compiled
def _mix(goals: Array, activity: Array, threshold: float, axes: Array) -> None:
    """The policies are linear and share their gains, so mixing their goals mixes them."""
    total = right = ahead = 0.0
    for site in range(N_SITES):
        if activity[site] > threshold:
            total += activity[site]
            right += activity[site] * goals[site, 0]
            ahead += activity[site] * goals[site, 1]
    if total > 0:
        axes[0, -1], axes[1, -1] = right / total, ahead / total


@_compiled
def _push(state: Array, dynamics: Array, drive: Array, gains: Array, scale: float) -> None:
    """One step of the plant on one axis."""
    before, command = state.copy(), 0.0
    for i in range(len(state)):
        command -= gains[i] * before[i]
    for i in range(len(state)):
        state[i] = drive[i] * command * scale
        for j in range(len(state)):
            state[i] += dynamics[i, j] * before[j]


@_compiled
def _track(axes: Array, pose: Array) -> None:
    pose[_X], pose[_Y] = axes[0, 0], axes[1, 0]
    if pose[_EXTENT] < HEADING_CM:
        pose[_HEADING] = math.degrees(math.atan2(pose[_X], pose[_Y]))
    pose[_EXTENT] = max(pose[_EXTENT], math.sqrt(pose[_X] ** 2 + pose[_Y] ** 2))


@_compiled
def _touch(view: Array, radius: float, pose: Array) -> None:
    for target in range(len(view)):
        if view[target, _DISTANCE] < radius:
            radius, pose[_TOUCHED] = view[target, _DISTANCE], view[target, _NUMBER]


@_compiled
def _paint(view: Array, c: Constants, feedback: Array) -> None:
    for target in range(len(view)):
        for site in range(N_SITES):
            gap = (SITES_DEG[site] - view[target, _AZIMUTH]) / c.width
            if abs(gap) < _BUMP_WIDTHS:
                bump = math.exp(-0.5 * gap**2)
                feedback[_SPATIAL + site] += c.spatial_input * bump
                feedback[_REWARD + site] += c.reward_input * view[target, _WORTH] * bump


@cached(nogil=True, error_model="numpy")
def step(
    t: Array,
    dt: float,
    all_orders: Array,
    all_axes: Array,
    poses: Array,
    clocks: Array,
    costs: Array,
    dynamics: Array,
    drive: Array,
    gains: Array,
    cost_to_go: Array,
    c: Constants,
    feedback: Array,
) -> None:
    """Advance every trial by ``dt``, and fill in ``feedback``, which starts as zeros."""
    seen, goals = np.zeros((N_TARGETS, 4)), np.zeros((N_SITES, 2))
    for trial in range(len(t)):
        orders, axes, pose, clock = all_orders[trial], all_axes[trial], poses[trial], clocks[trial]
        if orders[_SHOWN : N_TARGETS * _TARGET_SIZE : _TARGET_SIZE].max() <= 0.5:
            axes[:], pose[:], clock[:] = 0, 0, 0
            continue
        now, activity = t[trial], orders[_ACTIVITY:]
        view = seen[: _look(orders, pose, seen)]
        if not pose[_ONSET] and activity.max() > c.onset_threshold:
            pose[_ONSET] = clock[_NEXT_PLAN] = clock[_NEXT_STEP] = now
        if pose[_ONSET] and not pose[_TOUCHED]:
            _touch(view, c.contact_radius, pose)
        moving = pose[_ONSET] > 0 and not pose[_TOUCHED]

        if clock[_NEXT_PLAN] < now + dt / 2:
            clock[_NEXT_PLAN], clock[_PHASE] = now + c.replan_interval, 0
            _site_goals(view, axes, goals)
            _price(goals, axes, cost_to_go, c, costs[trial])
            if moving and len(view):
                _mix(goals, activity, c.policy_threshold, axes)
        while moving and clock[_NEXT_STEP] < now + dt / 2:
            gain = gains[min(int(clock[_PHASE]), len(gains) - 1)]
            for axis in range(2):
                _push(axes[axis], dynamics, drive, gain, 1 + c.noise * orders[_NOISE + axis])
            clock[_NEXT_STEP] += c.plant_step
            clock[_PHASE] += 1
            _track(axes, pose)

        _paint(view, c, feedback[trial])
        for i in range(len(pose)):
            feedback[trial, i] = pose[i]
        for site in range(N_SITES):
            feedback[trial, _COST + site] = costs[trial, site]
