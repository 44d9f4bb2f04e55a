import nengo
import numpy as np
import pandas as pd
import pytest
from nengo.processes import PresentInput

import nengo_gaze
from nengo_gaze import noise, simulate
from nengo_gaze.models.closed_loop import world
from nengo_gaze.models.closed_loop.channels import NOISE, STIMULUS
from nengo_gaze.models.closed_loop.model import ClosedLoopModel
from nengo_gaze.models.closed_loop.network import SPIKE_GAZE_NOISE
from nengo_gaze.models.closed_loop.paper import analysis, designs
from nengo_gaze.models.parts.claims import standard_error
from nengo_gaze.process import DT

EASY = pd.DataFrame({"left_value": [14, 2], "right_value": [2, 14], "duration_ms": 500})


def run(table, model="closed-loop", **options):
    return simulate(model, pd.DataFrame(table), network_seed=101, **options)


def measure(table, repeats=32, **options):
    return analysis.measures(run(table, repeats=repeats, **options).trials)


def best_chosen(measured):
    return (measured["chose_right"] == (measured["difference"] > 0)).mean()


def test_it_chooses_and_looks_at_the_better_value():
    measured = measure(EASY)
    assert best_chosen(measured) > 0.95
    assert measured["look_best"].mean() > 0.9


def test_without_the_decision_pair_there_is_no_choice():
    assert run(EASY, lesion={"decision": 1}).trials["choice"].isna().all()


@pytest.mark.slow
def test_the_table_of_lesions(hold_lesion_table):
    def mean(measure):
        return lambda trials: measure(analysis.measures(trials)).mean()

    def chose_best(measured):
        return 1 - (measured["chose_right"] - (measured["difference"] > 0)).abs()

    measures = {
        "chooses the best": (mean(chose_best), 0.1),
        "time on the best": (mean(lambda measured: measured["look_best"]), 0.1),
        "choice is the last look": (mean(lambda measured: measured["chose_last_seen"]), 0.1),
        "commits": (lambda trials: trials["commit_ms"].notna().mean(), 0.1),
    }
    close = pd.DataFrame({"left_value": [9, 14], "right_value": [14, 9], "duration_ms": 500})
    hold_lesion_table("closed-loop", close, measures, repeats=150)


def test_with_the_loop_closed_spikes_behave_as_the_equations(untuned_seed):
    """The loop amplifies small differences, so the two are compared over trials."""
    table = designs.value_pairs([3, 6, 8, 12]).assign(duration_ms=500)
    options = {"repeats": 30, "network_seed": untuned_seed}
    measured = []
    for backend in ("fast", "equations"):
        trials = simulate("closed-loop", table, backend=backend, **options).trials
        each = analysis.measures(trials).assign(commit_ms=trials["commit_ms"].astype(float))
        measured.append(each.assign(best=each["chose_right"] == (each["difference"] >= 0)))
    spikes, ideal = measured
    known = {"chose_last_seen": 0.006}  # the spikes' excess over 6,400 trials, as in the docs
    for name in ("best", "look_best", "shifts", "chose_last_seen", "commit_ms"):
        excess = spikes[name].mean() - ideal[name].mean() - known.get(name, 0)
        assert abs(excess) < 3 * standard_error(spikes[name], ideal[name]), name
    assert (spikes["chose_right"] == ideal["chose_right"]).mean() > 0.85  # they share their noise


@pytest.mark.parametrize(
    ("left", "right"), [(300, 900), (-40, 3), (-12, -3), (0.25, 0.75)], ids=str
)
def test_values_of_any_size_give_the_rates_of_the_equations(left, right):
    table = {"left_value": [left], "right_value": right, "duration_ms": 400}
    recording = run(table, repeats=8, record="decision", params={"open_loop": True}).recording
    spikes, ideal = recording["decision"][:, -1], recording.equations["decision"][:, -1]
    assert np.abs(spikes - ideal).mean() < 0.06 * ideal.max()


def muted(*pairs):
    """The model with no noise injected into some of its pairs."""

    class World(world.World):
        def advance(self, t, x, state, dt):
            shown = super().advance(t, x, state, dt)
            for pair in pairs:
                shown[:, STIMULUS["noise"]][:, NOISE[pair]] = 0
            return shown

    class Muted(ClosedLoopModel):
        def world(self):
            return World(self.params.gaze_noise_time)

    return Muted


def spread(model, unit, duration_ms, **options):
    """The s.d. of one side's lead between equal values, filtered alike on any backend."""
    table = {"left_value": [8], "right_value": 8, "duration_ms": duration_ms}
    result = run(table, model, repeats=128, record=unit, **options)
    lead = np.diff(result.recording[unit])[..., 0].T
    if result.info["backend"] == "equations":
        lead = nengo.Lowpass(0.01).filt(lead, y0=0)
    return lead[-1].std()


def test_the_gaze_noise_that_spikes_supply_is_as_stated():
    spikes = spread(muted("decision", "gaze"), "gaze", 100)
    stated = {"gaze_noise": SPIKE_GAZE_NOISE}
    ideal = spread(muted("decision"), "gaze", 100, backend="equations", params=stated)
    assert spikes == pytest.approx(ideal, rel=0.35)


def test_the_decision_pair_is_as_noisy_as_its_equation():
    spikes, ideal = (
        spread("closed-loop", "decision", 200, backend=backend, params={"open_loop": True})
        for backend in ("fast", "equations")
    )
    assert spikes == pytest.approx(ideal, rel=0.1)


def test_the_network_runs_in_plain_nengo_with_its_own_noise():
    with nengo.Network(seed=101) as model:
        loop = nengo_gaze.ClosedLoop()
        nengo.Connection(nengo.Node([1, 15]), loop.values, synapse=None)
        probe = nengo.Probe(loop.output, synapse=0.02)
    with nengo.Simulator(model, progress_bar=False) as simulator:
        simulator.run(0.4)
    left_rate, right_rate, left_share, right_share = simulator.data[probe][-1]
    assert right_rate > left_rate + 3
    assert right_share > left_share


def test_the_network_makes_white_draws_as_slow_as_the_world_does():
    def drive(slow_noise, signal):
        with nengo.Network(seed=0) as model:
            loop = nengo_gaze.ClosedLoop({"gaze_gain": 0}, own_noise=False, slow_noise=slow_noise)
            nengo_gaze.lesion(loop.shunt)
            nengo.Connection(nengo.Node(PresentInput(signal, DT)), loop.noise, synapse=None)
            probe = nengo.Probe(loop.gaze.input)
        with nengo.Simulator(model, progress_bar=False) as simulator:
            simulator.run_steps(len(signal))
        return simulator.data[probe]

    shows, key, times = world.World(1.0), noise.trial_keys(0, [0], [0]), np.arange(1, 51)
    state, settings = shows.batch_state(1), world.SETTINGS.join(1, key=key)
    shown = [shows.advance(np.array([step * DT]), settings, state, DT).copy() for step in times]
    slow = np.vstack(shown)[:, STIMULUS["noise"]]
    white = np.vstack([noise.normal(key, step, NOISE.size) for step in times])
    with pytest.raises(nengo_gaze.InputError, match="own_noise=False"):
        nengo_gaze.ClosedLoop(slow_noise=True)
    expected = drive(False, white)
    assert np.abs(expected).max() > 0.005
    np.testing.assert_allclose(drive(True, slow), expected, atol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["nengo", "dl"])
def test_other_backends_choose_alike(backend):
    if backend == "dl":
        pytest.importorskip("tensorflow")
    assert list(run(EASY, backend=backend).trials["choice"]) == ["left", "right"]


@pytest.mark.slow
def test_the_claims_hold_in_spikes(failed_claims, untuned_seed):
    assert failed_claims("closed-loop", network_seed=untuned_seed) == []
