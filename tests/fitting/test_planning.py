"""`plan`: its people, its shortcuts, its table and its refusals."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from nengo_gaze import InputError, StudyPlan, plan
from nengo_gaze.fitting.planning import shortcuts
from nengo_gaze.fitting.planning.design import Design
from nengo_gaze.fitting.planning.studies import Studies
from nengo_gaze.fitting.posterior.density import LogLikelihood, Posterior
from nengo_gaze.fitting.posterior.priors import Prior
from nengo_gaze.fitting.posterior.space import ONLY, Space
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.models import find_model
from nengo_gaze.parameters import Description

DISCOUNT = "unfixated_discount"
LARGE = {"effect": {DISCOUNT: (0.1, 0.9)}, "seed": 101}


def effects(planned):
    return planned.table.dropna(subset="power").set_index(["trials", "people"])


def test_the_command_finds_that_power_grows_with_the_trials(cli):
    asked = f"--effect {DISCOUNT}=0.1,0.9 --trials 4,60 --studies 6 --rival no-effect --out plan"
    status, printed, _ = cli("plan", "addm", *asked.split())
    assert (status, "power_low" in printed) == (0, True)
    table = pd.read_csv("plan/plan.csv")
    pd.testing.assert_frame_equal(table, StudyPlan.load("plan").table)
    few, many = table[table["parameter"] == DISCOUNT].itertuples()
    assert few.power < 0.5 < many.power
    assert few.picks_true < 0.3 < many.picks_true
    assert many.rmse < few.rmse / 2
    assert few.bias < -0.2  # the prior pulls both values toward the middle
    assert table["coverage"].mean() > 0.8


def test_the_table_counts_what_the_studies_found():
    low = np.array([0.1, -0.1, 0.3, -0.5])
    studies = pd.DataFrame({"estimate": low + 0.2, "low": low, "high": low + 0.4, "true": 0.2})
    studies = studies.assign(study=range(4), trials=9, people=1, parameter="a")
    (row,) = StudyPlan({}, studies.assign(quantity="difference")).table.itertuples()
    assert (row.bias, row.rmse, row.coverage, row.power) == (-0.05, 0.3, 0.5, 0.75)
    assert (row.power_low, row.power_high) == pytest.approx((0.3006, 0.9544), abs=1e-4)


def test_a_stopped_plan_goes_on_and_a_finished_one_grows(tmp_path, monkeypatch):
    calls, run = [], Studies.__call__

    def counted(self, number):
        calls.append(number)
        if len(calls) == 2:
            raise KeyboardInterrupt
        return run(self, number)

    monkeypatch.setattr(Studies, "__call__", counted)
    options = {"trials": 10, "free": "noise", "out": tmp_path}
    with pytest.raises(KeyboardInterrupt):
        plan("addm", studies=2, **options)
    with pytest.raises(InputError, match="finished studies of another plan"):
        plan("addm", studies=2, seed=1, **options)
    first = plan("addm", studies=2, **options)
    longer = plan("addm", studies=3, force=True, **options)
    assert calls == [0, 1, 1, 2]
    pd.testing.assert_frame_equal(longer.studies[:2], first.studies)
    assert longer.studies["estimate"].nunique() == 3


@pytest.mark.slow
def test_more_people_narrow_the_interval_and_a_cluster_changes_nothing():
    pytest.importorskip("distributed")
    options = {"trials": 30, "people": [4, 16], "studies": 2, "between": True, **LARGE}
    planned = plan("addm", **options)
    widths = effects(planned)["interval_width"]
    assert widths[30, 16] < 0.7 * widths[30, 4]
    assert effects(planned).loc[(30, 16), ["power", "bias"]].tolist() == pytest.approx(
        [1, 0], abs=0.15
    )
    assert "overstates the power" in planned.info["remarks"][-1]
    pd.testing.assert_frame_equal(
        plan("addm", scheduler="local", **options).studies, planned.studies
    )


def test_the_shortcut_gives_the_intervals_of_a_full_fit():
    quick, full = (
        plan("addm", trials=40, studies=1, full=f, **LARGE).studies for f in (False, True)
    )
    gaps = (quick[["estimate", "low", "high"]] - full[["estimate", "low", "high"]]).abs()
    assert (gaps.max(axis=1) < 0.08 * (full["high"] - full["low"])).all()


class Normal(LogLikelihood):
    of_trials = None

    def __init__(self, seen):
        self.seen = seen

    def __call__(self, scores):
        return stats.norm.logpdf(scores[:, 0], self.seen, 0.5)


def test_the_populations_shortcut_agrees_with_quadrature():
    seen = np.array([-0.3, 0.4, 0.9, 1.1, 1.9])
    mean, spread = np.meshgrid(np.linspace(-3, 4, 300), np.linspace(0.002, 6, 600))
    weights = stats.norm.pdf(mean) * stats.t.pdf(spread, 2, scale=0.5)
    weights *= stats.norm.pdf(seen[:, None, None], mean, np.hypot(spread, 0.5)).prod(axis=0)
    centre = np.average(mean, weights=weights)
    error = np.average((mean - centre) ** 2, weights=weights) ** 0.5
    prior = Prior.given("x", "normal:0,1", Description("ours", "", "", -np.inf, np.inf, ()))
    space, trial = Space({"x": prior}, {ONLY: {}}), TrialData(*[pd.DataFrame([0])] * 2)
    people = [Posterior(space, lambda _, x=x: Normal(x), trial) for x in seen]
    draws = shortcuts.of_population(space, people, np.zeros(1), seed=101)
    assert (draws.mean(), draws.std()) == pytest.approx((centre, error), abs=0.06)


@pytest.mark.parametrize(("between", "correlation"), [(False, 0.7), (True, 0)])
def test_people_have_the_means_spreads_and_correlation_asked_for(between, correlation):
    model, rng = find_model("addm")(), np.random.default_rng(0)
    spread = {DISCOUNT: 0.2, "drift_gain": 5e-5}
    design = Design.parse(model, 10, 3, {DISCOUNT: (0.3, 0.5)}, between, spread, 0.7)
    people = pd.json_normalize([design.draw(model, rng) for _ in range(250)])
    assert (abs(people.mean() - [0.3, 2e-4, 0.5, 2e-4]) < 3 * people.sem()).all()
    assert people.std().tolist() == pytest.approx([0.2, 5e-5] * 2, rel=0.15)
    assert people.corr().iloc[0, 2] == pytest.approx(correlation, abs=0.15)
    assert people["A.drift_gain"].equals(people["B.drift_gain"]) != between


def test_a_design_is_not_overwritten(tmp_path):
    (tmp_path / "plan.csv").write_text("left_value,right_value\n1,2\n")
    with pytest.raises(InputError, match="would overwrite the table"):
        plan("addm", tmp_path / "plan.csv", out=tmp_path, force=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"studies": 100_000, "people": 500}, r"about [\d,]+ days"),
        ({"trials": [50, 2]}, "trials must be a whole number of 4 or more"),
        ({"trials": []}, "trials must be"),
        ({"people": 2}, "too few"),
        ({"studies": 0}, "studies must be"),
        ({"effect": {"discount": (0, 1)}}, "Did you mean 'unfixated_discount'"),
        ({"effect": {DISCOUNT: 0.3}}, "needs two values"),
        ({"effect": {DISCOUNT: (0.3, 5)}}, "from 0 to 1"),
        ({"effect": {"variant": (0, 1)}}, "not a continuous quantity"),
        ({"effect": {DISCOUNT: (0, 1)}, "prior": {DISCOUNT: "uniform:0,0.5"}}, "outside its prior"),
        ({"spread": {DISCOUNT: 0.6}}, "too wide"),
        ({"between": True}, "needs an effect"),
        ({"rival": "no-effect"}, "together with an effect"),
        ({"rival": {"nois": 1}}, "^rival: unknown"),
        ({"outputs": "rt_ms"}, "must include choice"),
        ({"outputs": "choice,gaze"}, "unknown output"),
        ({"method": "counts", "trials": 500}, "no posterior"),
        ({"model": "eye-head"}, "no noise"),
    ],
)
def test_bad_input_is_named_before_any_study(options, message, monkeypatch, tmp_path):
    monkeypatch.setattr(Studies, "__call__", None)
    with pytest.raises(InputError, match=message):
        plan(**{"model": "addm", "out": tmp_path / "plan"} | options)
    assert not list(tmp_path.iterdir())
