import nengo
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from nengo_gaze.errors import InputError
from nengo_gaze.models.eye_head.equations import COMMAND, POSE, POSE_LABELS, EyeHeadProcess
from nengo_gaze.models.eye_head.geometry import fick, listing, pointing
from nengo_gaze.models.eye_head.kinematics import solve_gaze_shift
from nengo_gaze.models.eye_head.network import EyeHead
from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.process import DT


def probe(steps, params=None, *, trigger_time=0.0, once=False, **signals):
    """Run the network in Nengo. Each signal is a constant or a function of the step's index."""
    with nengo.Network() as network:
        body = EyeHead(params, trigger_time=trigger_time, once=once)
        for name, signal in signals.items():
            output = (lambda t, f=signal: f(round(t / DT) - 1)) if callable(signal) else signal
            target = getattr(body, name) if hasattr(body, name) else body.input[COMMAND[name]]
            nengo.Connection(nengo.Node(output), target, synapse=None)
        poses = nengo.Probe(body.output)
    with nengo.Simulator(network, progress_bar=False) as simulator:
        simulator.run_steps(steps)
    return POSE.split(simulator.data[poses])


def during(*spans):
    return lambda step: float(any(start <= step < stop for start, stop in spans))


def launches(pose):
    return np.flatnonzero(np.diff(pose.shifts, prepend=0) > 0).tolist()


def play(process, commands):
    """The output for a (steps, trials, COMMAND) array."""
    state = process.batch_state(commands.shape[1])
    time = np.full(commands.shape[1], DT)
    return np.array([process.advance(time * (i + 1), x, state, DT) for i, x in enumerate(commands)])


def test_a_shift_runs_from_rest_to_the_solution():
    params, eye, head = EyeHeadParameters(0.7, 0.3, 0.6), (-10, 15, 4), (-20, 10, -6)
    pose = probe(400, params, goal=(60, 0), go=during((10, 400)), rest_eye=eye, rest_head=head)
    shift = solve_gaze_shift((60, 0), listing(*eye), fick(*head), params)

    assert launches(pose) == [10]
    for step in (0, 10):
        assert_allclose([*pose.eye[step], pose.eye_torsion[step]], eye)
        assert_allclose([*pose.head[step], pose.head_torsion[step]], head)
    assert_allclose(pose.gaze[-1], shift.target)
    assert_allclose(pose.eye[-1], pointing(shift.final_eye))
    assert_allclose(pose.head[-1], pointing(shift.final_head))
    assert_allclose([pose.eye_torsion[-1], pose.head_torsion[-1]], 0, atol=1e-9)
    assert pose.gaze_torsion[-1] == pytest.approx(shift.final_gaze.as_rotvec(degrees=True)[0])
    assert_array_equal(pose.goal[[9, 10, -1]], [(0, 0), (60, 0), (60, 0)])


def test_gaze_holds_still_while_the_head_finishes():
    pose = probe(320, goal=(40, 30), go=1)
    assert np.flatnonzero(pose.moving).tolist() == list(range(300))
    assert np.abs(pose.gaze[149] - (40, 30)).max() > 0.01
    assert np.abs(pose.gaze[150:] - (40, 30)).max() < 1e-9
    assert np.ptp(pose.gaze_torsion[150:]) < 1e-9
    assert pose.head[150, 0] == pytest.approx(10, abs=0.5)
    assert np.abs(np.diff(pose.eye, axis=0)).max() < 1


def test_a_launch_in_mid_movement_starts_from_the_present_pose():
    pose = probe(400, goal=(20, 10), go=during((0, 5), (60, 400)))
    assert launches(pose) == [0, 60]
    eye, head = (
        listing(*pose.eye[59], pose.eye_torsion[59]),
        fick(*pose.head[59], pose.head_torsion[59]),
    )
    assert_allclose(pose.gaze[60], pose.gaze[59])
    assert_allclose(pose.gaze[-1], solve_gaze_shift((20, 10), eye, head).target)


def test_go_must_last_the_trigger_time_without_a_break():
    pose = probe(200, goal=(5, 0), go=during((0, 50), (51, 200)), trigger_time=0.05)
    assert launches(pose) == [101]


def test_the_goal_is_averaged_over_the_middle_of_the_wait():
    def goal(step):
        return (step - 40, 7) if 70 <= step <= 120 else (-80, -80)

    pose = probe(150, goal=goal, go=during((0, 35), (40, 150)), trigger_time=0.1)
    assert_allclose(pose.goal[-1], (55, 7))


def test_once_ignores_go_until_a_reset():
    go = during((0, 5), (10, 15), (30, 35))
    assert launches(probe(40, goal=(5, 0), go=go)) == [0, 10, 30]
    assert launches(probe(40, goal=(5, 0), go=go, reset=during((20, 22)), once=True)) == [0, 30]


def test_reset_stops_the_movement_and_overrides_go():
    def rest_head(step):
        return (10, 0, 0) if step < 55 else (-5, 0, 0)

    pose = probe(70, goal=(30, 0), go=1, reset=during((50, 60)), rest_head=rest_head)
    assert pose.gaze[49, 0] > 20
    assert_allclose(pose.gaze[50:60, 0], [10] * 5 + [-5] * 5)
    assert not np.any([pose.shifts[50:60], pose.moving[50:60], pose.goal[50:60, 0]])
    assert launches(pose) == [0, 60]


def test_resetting_the_simulator_repeats_the_run():
    with nengo.Network() as network:
        body = EyeHead(once=True)
        nengo.Connection(nengo.Node([20, 10, 1]), body.input[:3], synapse=None)
        poses = nengo.Probe(body.output)
    with nengo.Simulator(network, progress_bar=False) as simulator:
        simulator.run_steps(30)
        first = simulator.data[poses].copy()
        simulator.reset()
        simulator.run_steps(30)
    assert_array_equal(simulator.data[poses], first)


def test_a_trial_is_the_same_to_the_bit_in_any_batch():
    rng = np.random.default_rng(0)
    steps, trials = 300, 37
    commands = rng.uniform(-30, 30, (steps, trials, COMMAND.size)).astype(np.float32)
    command = COMMAND.split(commands)
    command.go[:] = np.repeat(rng.random((steps // 20, trials)) < 0.3, 20, axis=0)
    command.reset[:] = rng.random((steps, trials)) < 0.003
    command.rest_eye[:, ::2, 2] = 0
    process = EyeHeadProcess(trigger_time=0.01)
    together = play(process, commands)
    assert together[..., POSE["shifts"]].max() > 2
    for subset in ([0], [17], [36], [5, 4, 20]):
        assert play(process, commands[:, subset]).tobytes() == together[:, subset].tobytes()


@pytest.mark.parametrize(
    ("goal", "eye", "head"),
    [((0, 45), (0, 45, 0), 0), ((90, 0), (90, 0, 0), 0), ((10, 0), 0, (0, 90, 0)), (0, 0, 0)],
    ids=["straight up", "straight behind", "head up", "no movement"],
)
def test_degenerate_shifts_are_played_out(goal, eye, head):
    command = COMMAND.join(1, goal=goal, go=1, rest_eye=eye, rest_head=head)
    poses = play(EyeHeadProcess(EyeHeadParameters(0, 0)), np.repeat(command[None], 600, axis=0))
    assert np.isfinite(poses).all()
    assert poses[-1, 0, [POSE["shifts"], POSE["moving"]]].tolist() == [1, 0]


def test_a_negative_trigger_time_is_refused():
    with pytest.raises(InputError, match="trigger_time"):
        EyeHead(trigger_time=-1)


def test_every_output_has_a_label():
    assert len(POSE_LABELS) == POSE.size
