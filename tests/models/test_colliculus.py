"""The two-dimensional map, alone, in its loop, and under the audiovisual model."""

import nengo
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nengo_gaze
from nengo_gaze import InputError, simulate
from nengo_gaze.models import find_model
from nengo_gaze.models.colliculus import layout, links
from nengo_gaze.models.colliculus.paper import designs
from nengo_gaze.models.colliculus.paper.designs import error, place, polar

STEADY = {"ramp_spread": 0}
places = st.tuples(st.floats(0, 45), st.floats(0, 360)).map(lambda each: complex(polar(*each)))


def run(backend="equations", params=None, table=None, **columns):
    table = designs.table(**columns) if table is None else table
    return simulate("colliculus", table, backend=backend, params=STEADY | (params or {})).trials


@settings(derandomize=True, deadline=None)
@given(places, places, st.floats(0, 360))
def test_a_distance_on_the_map_is_the_same_both_ways_and_when_turned(one, other, angle):
    def apart(a, b):
        return layout.distance_mm(a.real, a.imag, b.real, b.imag)

    turn = np.exp(1j * np.radians(angle))
    assert apart(one, other) == pytest.approx(apart(other * turn, one * turn), abs=1e-9)
    assert layout.distances_mm((one.real, one.imag)).min() < 0.8 * layout.SPACING_MM


def test_a_small_step_outward_is_that_of_the_monkey_s_map():
    assert layout.distance_mm(10, 0, 11, 0) == pytest.approx(1.4 * np.log(14 / 13), rel=1e-3)


def test_the_map_favours_no_side():
    targets = np.array([9 + 4j, -9 + 4j, 9 - 4j])
    trials = run(target=targets)
    first, across, below = place(trials, "saccade")
    assert [across, below] == pytest.approx([-np.conj(first), np.conj(first)], abs=1e-5)
    assert trials["rt_ms"].nunique() == 1


def test_a_sound_is_the_goal_unless_there_is_a_target():
    table = pd.DataFrame({"auditory_azimuth_deg": -20, "target_elevation_deg": [np.nan, 15]})
    trials = run(table=table)
    assert (error(trials, np.array([-20, 15j]), "gaze") < 0.1).all()


def test_with_nothing_to_look_at_the_eye_stays():
    trials = run(
        table=pd.DataFrame({"gap_ms": [np.nan, 200], "distractor_azimuth_deg": [10, None]})
    )
    assert trials["n_saccades"].tolist() == [0, 0]
    assert trials["rt_ms"].isna().all()


def test_a_place_off_the_map_is_refused():
    with pytest.raises(InputError, match=r"row 1.*off the map, which reaches 45°"):
        run(target=[10, 35 + 35j])
    for site in ("BUILDUP:0,0", "BURST:120,0"):
        with pytest.raises(InputError, match="is off its map, which runs from 2 to 63 degrees"):
            simulate("colliculus", designs.table(target=10), lesion={site: 1})


@pytest.fixture(scope="module")
def recorded():
    table = designs.table(target=polar(11, 115), duration_ms=1200)
    changes = STEADY | {"saccade_gain": 0.7}
    return simulate("colliculus", table, params=changes, record="all", network_seed=101)


def test_a_short_saccade_is_corrected_in_spikes(recorded):
    trials = recorded.trials
    assert error(trials, place(trials, "target"))[0] > 0.2
    assert trials["n_saccades"][0] > 1
    assert abs(place(trials, "gaze") - place(trials, "target"))[0] < 1.5


@pytest.mark.parametrize("unit", layout.MAP_SIGNALS)
def test_each_unit_follows_its_equation_through_the_first_saccade(recorded, unit):
    """The spikes come a little later, so each is aligned to its own saccade."""
    recording = recorded.recording
    windows = []
    for traces in (recording.values, recording.equations):
        start = np.argmax(traces["BODY"][0, :, -1] > 0)
        windows.append(pd.DataFrame(traces[unit][0, start - 150 : start + 150]))
    spikes, equations = windows
    smoothed = equations.ewm(alpha=0.1, adjust=False).mean().to_numpy().ravel()
    assert np.corrcoef(spikes.to_numpy().ravel(), smoothed)[0, 1] > 0.9
    assert spikes.max(axis=None) == pytest.approx(smoothed.max(), rel=0.25)


@pytest.mark.slow
def test_neurons_end_the_burst_and_without_it_there_is_no_saccade():
    def burst_ms(**lesion):
        table = designs.table(target=12j, duration_ms=600)
        result = simulate("colliculus", table, params=STEADY, record="BURST", lesion=lesion)
        return (result.recording["BURST"][0].sum(axis=1) > 1).sum(), result.trials["n_saccades"][0]

    (usual, _), (unended, _) = burst_ms(), burst_ms(RESET=1)
    assert 15 < usual < 50 < 70 < unended
    assert burst_ms(BURST=1) == (0, 0)


def test_the_map_works_in_a_stranger_s_network():
    with nengo.Network(seed=3) as network:
        colliculus = nengo_gaze.CollicularMap()
        body = nengo_gaze.EyeHead(trigger_time=colliculus.trigger_time, once=True)
        bump = colliculus.bump(-8, 15)
        nengo.Connection(nengo.Node(9), colliculus.input, transform=bump, synapse=None)
        nengo.Connection(colliculus.goal, body.goal, synapse=None)
        nengo.Connection(colliculus.go, body.go, synapse=None)
        gaze = nengo.Probe(body.output[:2])
    with nengo_gaze.Simulator(network, progress_bar=False) as sim:
        sim.run(0.4)
    np.testing.assert_allclose(sim.data[gaze][-1], [-8, 15], atol=1.5)


def test_the_kernel_is_sparse_and_excites_a_site_s_neighbours_alone():
    weights = links.kernel(find_model("colliculus").defaults)
    assert (weights > 0).mean() < 0.2
    assert weights[0].sum() == pytest.approx(find_model("colliculus").defaults.excitation)


@pytest.mark.parametrize("backend", ["equations", pytest.param("fast", marks=pytest.mark.slow)])
def test_the_thesis_s_plan_moves_the_eye_through_the_map(backend):
    table = pd.DataFrame({"visual_azimuth_deg": [10, -25], "auditory_azimuth_deg": [12, None]})
    result = simulate(
        "audiovisual", table, backend=backend, params={"motor": "colliculus"}, record="WIN"
    )
    np.testing.assert_allclose(result.trials["goal_azimuth_deg"], [10.9, -25], rtol=0.1)
    assert result.trials["winner"].tolist() == ["audiovisual", "visual"]
    peak = np.nanmax(result.recording["WIN"][1], axis=0)
    assert layout.distances_mm((-25, 0), layout.VECTORS)[peak.argmax()] < 0.4


@pytest.mark.slow
def test_the_claims_hold(failed_claims, untuned_seed):
    assert failed_claims("colliculus", network_seed=untuned_seed) == []


@pytest.mark.slow
def test_the_lesions_are_as_the_page_says(hold_lesion_table):
    columns = {
        "a saccade (%)": (lambda t: 100 * t["rt_ms"].notna().mean(), 10),
        "median latency (ms)": (lambda t: t["rt_ms"].astype(float).median(), 40),
        "saccades": (lambda t: t["n_saccades"].mean(), 0.7),
        "ends on target (%)": (
            lambda t: 100 * (error(t, place(t, "target"), "gaze") < 0.1).mean(),
            25,
        ),
    }
    table = designs.table(target=polar(14, np.arange(10, 360, 45)), duration_ms=1200)
    hold_lesion_table("colliculus", table, columns, 4)


@pytest.mark.slow
def test_a_fit_finds_a_slow_person_s_ramp():
    table = designs.table(target=[8, -12, 8, -12], gap_ms=[np.nan, np.nan, 200, 200])
    person = simulate(
        "colliculus", table, repeats=60, backend="equations", params={"ramp_rate": 16}
    )
    fitted = nengo_gaze.fit("colliculus", person.trials.drop(columns="repeat"), backend="equations")
    assert fitted.groups["all"]["parameters"]["ramp_rate"] == pytest.approx(16, rel=0.25)
