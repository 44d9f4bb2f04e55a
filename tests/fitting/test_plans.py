"""What a fit takes on trust from each model."""

import numpy as np
import pandas as pd
import pytest

from nengo_gaze import simulate
from nengo_gaze.fitting.methods.hellinger import HellingerDistance
from nengo_gaze.fitting.trials import TrialData, simulate_trials
from nengo_gaze.models import find_model, model_names
from nengo_gaze.models.parts.fit_plan import Tally, classes
from nengo_gaze.running.options import Options


@pytest.mark.parametrize(
    ("name", "outputs"),
    [
        ("antisaccade", ["correct", "rt_ms"]),
        ("audiovisual", ["common_cause", "rt_ms"]),
        ("closed-loop", ["choice", "n_shifts", "left_dwell_ms", "right_dwell_ms"]),
    ],
)
def test_shortening_changes_nothing_that_is_counted(name, outputs):
    model = find_model(name)()
    table = model.design().sample(30, replace=True, random_state=0)
    usual = (
        simulate(name, table, backend="equations").trials[outputs].replace({"left": 0, "right": 1})
    )
    people = TrialData(model.read(table, {})[0].rows, usual.astype(float))
    plan = model.fit_plan(model, people.rows, people.outputs)
    shortened = simulate_trials(plan, Options("equations"), people, 30)
    pd.testing.assert_frame_equal(shortened.outputs, people.outputs)
    measure = HellingerDistance(plan.tallies(people.rows, people.outputs))
    np.testing.assert_allclose(
        measure.residuals(plan.tallies(shortened.rows, shortened.outputs)), 0, atol=1e-9
    )
    assert all(each.low <= each.start <= each.high for each in plan.ranges().values())


def test_a_plan_may_override_and_call_shortened_by_its_released_name():
    model, given = find_model("antisaccade")(), []

    class Released(model.fit_plan):
        def hurried(self, rows):
            given.append(super().hurried(rows)[1])
            return rows.assign(task=1.0), given[-1]

    rows = model.read(model.design(), {})[0].rows
    people = TrialData(rows, pd.DataFrame({"correct": np.ones(len(rows))}))
    made = simulate_trials(Released(model, rows, people.outputs), Options("equations"), people, 2)
    assert given == [{"await_correction": False}]
    assert set(made.rows["task"]) == {1}


@pytest.mark.slow
def test_the_agent_s_measure_is_least_at_the_true_parameters():
    model = find_model("agent")()
    rows = model.read(model.design(), {})[0].rows
    recorded = pd.DataFrame(0, rows.index, ["choice", "rt_ms", "n_fixations", "last_fixation"])
    plan = model.fit_plan(model, rows, recorded)

    def trials(seed, **params):
        options = Options("equations", seed, params=params)
        return simulate_trials(plan, options, TrialData(rows, recorded), 2500)

    people = trials(0)
    measure = HellingerDistance(plan.tallies(people.rows, people.outputs))

    def distance(**params):
        made = trials(1, **params)
        return np.sum(measure.residuals(plan.tallies(made.rows, made.outputs)) ** 2)

    free = model.fit_plan(model, people.rows, people.outputs).ranges()
    assert all(each.low < getattr(model.params, name) < each.high for name, each in free.items())
    least = distance()
    for name in ("drift_gain", "noise", "feedback", "adaptation", "adaptation_time"):
        assert distance(**{name: getattr(model.params, name) / 2}) > 1.5 * least, name


def test_the_measure_tells_apart_times_with_one_mean():
    rng, zeros = np.random.default_rng(0), np.zeros(2000)
    measure = HellingerDistance([Tally(zeros, zeros, rng.normal(500, 50, 2000))])
    alike, wider = (
        np.sum(measure.residuals([Tally(zeros, zeros, rng.normal(500, spread, 2000))]) ** 2)
        for spread in (50, 70)
    )
    assert alike < 30 < 100 < wider


def test_classes_keep_few_values_and_pool_many():
    np.testing.assert_array_equal(classes([0, 6, np.nan, 5], [0, 0, 6], 3), [0, 6, np.nan, 6])
    assert list(np.unique(classes(range(100), range(100), 2))) == [24.5, 74.5]


def action_plan(**cells):
    model = find_model("action-fields")()
    table = pd.DataFrame({"target_1_azimuth_deg": [-40], "target_2_azimuth_deg": 40, "cue": "hand"})
    rows = model.read(table.assign(**cells), {})[0].rows
    return model.fit_plan(model, rows, pd.DataFrame({"target": [1.0]}))


@pytest.mark.parametrize(
    ("cells", "free"),
    [
        ({}, []),
        ({"target_1_reward": 2}, ["reward_gain"]),
        ({"target_3_azimuth_deg": 0, "target_3_distance_cm": 30}, ["cost_gain"]),
        ({"target_3_azimuth_deg": np.nan, "target_3_reward": 0}, []),
        ({"target_1_reward": 2, "target_2_vanish_cm": 8}, []),
    ],
)
def test_a_gain_is_free_only_where_targets_compete_and_differ(cells, free):
    assert list(action_plan(**cells).ranges()) == free


def test_a_fit_simulates_the_action_fields_as_a_run_does_and_its_measure_sees_the_gain():
    plan = action_plan(target_1_reward=2)
    people = TrialData(plan.rows, plan.outputs)

    def trials(gain, stepwise=False):
        options = Options("equations", params={"reward_gain": gain})
        return simulate_trials(plan, options, people, 60, stepwise)

    stepped, weak = trials(1.5, stepwise=True), trials(0.1)
    pd.testing.assert_frame_equal(trials(1.5).outputs, stepped.outputs)
    measure = HellingerDistance(plan.tallies(stepped.rows, stepped.outputs))
    assert np.sum(measure.residuals(plan.tallies(weak.rows, weak.outputs)) ** 2) > 15


@pytest.mark.parametrize("name", model_names())
def test_each_remedy_is_a_parameter_that_can_move(name):
    kind = find_model(name)
    plans = [kind.fit_plan, kind(n_items=3).fit_plan] if name == "addm" else [kind.fit_plan]
    names = [each for plan in plans for own in plan.remedies.values() for each in own]
    assert [each for each in names if not isinstance(getattr(kind.defaults, each), float)] == []
