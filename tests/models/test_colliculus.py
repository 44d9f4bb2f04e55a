"""The circuit for the saccade tasks, and the simple map that other models borrow."""

import nengo
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nengo_gaze
from nengo_gaze import Expectation, InputError, Light, Sound, Task, simulate
from nengo_gaze.models import find_model
from nengo_gaze.models.colliculus import channels, layout
from nengo_gaze.models.colliculus.paper import cell_claims, claims, designs
from nengo_gaze.models.colliculus.paper.designs import error, place, polar
from nengo_gaze.models.colliculus.senses.retina import Retina
from nengo_gaze.models.colliculus.simple_map import links
from nengo_gaze.tasks.stimuli import ROLES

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
    trials = run(target=targets, params={"ior_gain": 0})  # which takes coarse, uneven sites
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


def test_the_sites_share_out_the_map_and_each_has_its_mirror_image():
    np.testing.assert_allclose(layout.PLACES[layout.OPPOSITE], -layout.PLACES, atol=1e-6)
    assert np.ptp(layout.SITE_MM2[1:]) < 0.2 * layout.SPACING_MM**2


ONE_LIGHT = Task(Light("f", "hold", on_ms=-300, off_ms=0), Light("l", "role", 10), end_ms=400)


def by_role(role, **options):
    table = pd.DataFrame({"role": [role]})
    return simulate("colliculus", table, task=ONE_LIGHT, backend="equations", **options)


def test_each_role_has_its_saccade():
    ends = {r: by_role(r, params=STEADY).trials["gaze_azimuth_deg"][0] for r in ROLES}
    assert ends == pytest.approx({"look": 10, "ignore": 0, "away": -10, "hold": 0}, abs=1)


def test_no_unit_knows_a_role_before_its_signal_has_come():
    """So no random draw depends on one."""
    first, *others = (by_role(role, record="all").recording for role in ROLES)
    early, late = first.time_ms < 90, first.time_ms == 140
    for other in others:
        for unit in channels.SIGNALS:
            np.testing.assert_array_equal(other[unit][0, early], first[unit][0, early])
        assert np.abs(other["FRONTAL"][0, late] - first["FRONTAL"][0, late]).max() > 0.005


def test_an_antisaccade_is_made_once():
    table = pd.DataFrame({"target_azimuth_deg": [8, -15]})
    trials = simulate(
        "colliculus", table, task="antisaccade", backend="equations", params=STEADY
    ).trials
    assert trials["n_saccades"].tolist() == [1, 1]


def test_an_expected_target_is_answered_sooner():
    task = Task(*ONE_LIGHT.parts, Expectation("e", "side_deg", probability="p"), end_ms=600)
    table = pd.DataFrame({"role": "look", "side_deg": [10, 10, -10], "p": [0.95, None, 0.95]})
    times = simulate("colliculus", table, task=task, backend="equations", params=STEADY).trials
    assert (np.diff(times["rt_ms"]) > 8).all()


def test_expectations_cannot_add_up_to_more_than_certainty():
    both = (Expectation(name, side, probability="p") for name, side in {"l": -9, "r": 9}.items())
    with pytest.raises(InputError, match=r"row 1.*sum to more than 1"):
        nengo_gaze.check(
            "colliculus", pd.DataFrame({"p": [0.5, 0.7]}), task=Task(Light("t", "look", 9), *both)
        )


def test_a_stimulus_that_never_stops_changing_still_arrives_late():
    retina = Retina(find_model("colliculus").defaults, channels.Slots())
    state, seen = retina.batch_state(1), []
    for step in range(1, 400):
        x = np.zeros((1, retina.default_size_in))
        x[0, 0] = step / 400
        seen.append(retina.advance(np.array([step / 1000]), x, state, 0.001)[0, 0])
    intensity = (np.arange(1, 400) - 50).clip(0) / 400
    np.testing.assert_allclose(seen, 2 * intensity / (1 + intensity), atol=0.08)


def test_a_preset_is_a_start_that_params_override():
    table = designs.table(target=10, duration_ms=1)
    own = simulate(
        "colliculus", table, backend="equations", preset="Monkey", params={"caution": 0.5}
    )
    assert (own.model.params.caution, own.model.params.ramp_rate) == (
        0.5,
        designs.MONKEY["ramp_rate"],
    )
    with pytest.raises(InputError, match=r"preset.*monkey"):
        simulate("colliculus", table, preset="monky")
    with pytest.raises(InputError, match="addm has none"):
        simulate("addm", preset="monkey")


@pytest.mark.parametrize(
    ("preset", "duration_ms", "speed"), [("human", 45, 407), ("monkey", 32, 620)]
)
def test_a_saccade_of_ten_degrees_is_as_quick_as_the_species_makes_it(preset, duration_ms, speed):
    saccade = by_role("look", params=STEADY, preset=preset).saccades.iloc[0]
    assert saccade["duration_ms"] == pytest.approx(duration_ms, abs=2)
    assert saccade["peak_velocity_deg_s"] == pytest.approx(speed, rel=0.06)


@pytest.fixture(scope="module")
def recorded():
    task = Task(
        Light("fixation", "hold", on_ms=-350, off_ms=0),
        Light("target", "look", "across", "up"),
        Sound("beep", "look", "beep", 10),
        Expectation("usual place", -4.6, 10, probability=0.7),
        end_ms=1000,
    )
    table = pd.DataFrame({"across": [-4.6, None], "up": 10, "beep": [None, -4.6]})
    changes = STEADY | {"saccade_gain": 0.7}
    return simulate("colliculus", table, task=task, params=changes, record="all", network_seed=101)


def test_a_short_saccade_is_corrected_in_spikes(recorded):
    trial = recorded.trials[:1]
    assert error(trial, -4.6 + 10j)[0] > 0.2
    assert trial["n_saccades"][0] > 1
    assert abs(place(trial, "gaze")[0] - (-4.6 + 10j)) < 1.5


@pytest.mark.parametrize("unit", [unit for unit in channels.SIGNALS if unit not in ("BODY", "IOR")])
def test_each_unit_follows_its_equation_through_the_first_saccade(recorded, unit):
    """The spikes come a little sooner or later, so each is aligned to its own saccade."""
    recording = recorded.recording
    windows = []
    for traces in (recording.values, recording.equations):
        start = np.argmax(traces["BODY"][0, :, -1] > 0)
        windows.append(pd.DataFrame(traces[unit][0, start - 300 : start + 80]))
    spikes, equations = windows
    smoothed = equations.ewm(alpha=0.1, adjust=False).mean().to_numpy().ravel()
    assert np.corrcoef(spikes.to_numpy().ravel(), smoothed)[0, 1] > 0.9
    assert spikes.max(axis=None) == pytest.approx(smoothed.max(), rel=0.25)


def test_some_visual_cells_have_one_sense_and_some_both(recorded):
    spikes = recorded.spike_times("VISUAL:-4.6,10").query("0 < time_ms < 120")
    light, sound = (set(spikes["cell"][spikes["trial"] == trial]) for trial in (0, 1))
    assert min(len(light - sound), len(sound - light), len(light & sound)) > 3


@pytest.mark.slow
def test_without_reset_a_train_of_current_gives_one_saccade_and_no_staircase():
    train = pd.DataFrame({"tip_current": [80], "duration_ms": 600})
    trials = simulate(
        "colliculus", train, electrode={"tip": "BUILDUP:6,3"}, lesion={"RESET": 1}
    ).trials
    assert trials["n_saccades"][0] == 1


@pytest.mark.slow
def test_lifelike_cells_wait_for_the_target_and_then_look_at_it():
    table = designs.table(target=[8, -14], gap_ms=0, duration_ms=600)
    trials = simulate("colliculus", table, repeats=4, firing="lifelike", network_seed=101).trials
    assert trials["rt_ms"].min() > 70
    assert error(trials, place(trials, "target")).median() < 0.2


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


CALIBRATIONS = (
    claims.gap_effect,
    claims.antisaccades,
    claims.distractors,
    claims.prior_probability,
    cell_claims.stimulation,
)
"""Those that share few networks. ``reproduce`` runs the rest."""


@pytest.mark.slow
def test_the_claims_hold(failed_claims, untuned_seed):
    assert failed_claims("colliculus", CALIBRATIONS, network_seed=untuned_seed) == []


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
    table = designs.table(target=polar(14, np.arange(10, 360, 45)), duration_ms=900)
    hold_lesion_table("colliculus", table, columns, 3)


def plan_of(task, table):
    model = find_model("colliculus")().with_task(nengo_gaze.tasks.find_task(task))
    outputs = table[[c.name for c in model.outputs if c.name in table]]
    return model.fit_plan(
        model, table.drop(columns=outputs.columns).assign(deadline_ms=np.nan), outputs
    )


def test_a_fit_frees_only_what_the_task_calls_on():
    table = pd.DataFrame({"target_azimuth_deg": [10.0, -10] * 2, "rt_ms": 200.0})
    assert list(plan_of("prosaccade", table).ranges()) == ["ramp_rate", "ramp_spread"]
    stops = table.assign(ssd_ms=[np.nan, np.nan, 50, 50], saccade_azimuth_deg=9.0)
    assert {"hold_time", "saccade_gain"} < set(plan_of("stop-signal", stops).ranges())


def test_a_fit_counts_errors_and_withheld_saccades_and_pools_the_sides():
    table = pd.DataFrame(
        {
            "target_azimuth_deg": [10.0, -10, -10, 10],
            "saccade_azimuth_deg": [-9, 11, -9, np.nan],
            "rt_ms": [250, 260, 150, np.nan],
        }
    )
    plan = plan_of("antisaccade", table)
    counted = plan.tallies(plan.rows, plan.outputs)[0].frame()
    assert counted["condition"].nunique() == 1
    right, also_right, wrong, none = counted["response"]
    assert right == also_right != wrong
    assert np.isnan(none)


def test_a_lesion_fades_with_distance_on_the_map():
    distances = layout.distances_mm((12, 5))
    cells = pd.DataFrame({"site": "", "place": range(len(distances))})
    dose = find_model("colliculus")().sites_of("VISUAL").dose("12,5", cells)
    assert dose == pytest.approx(np.clip((0.9 - distances) / 0.7, 0, 1))
    assert ((dose > 0) & (dose < 1)).sum() > 5
