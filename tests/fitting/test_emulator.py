"""The emulator, on a user's own model whose likelihood is known."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from nengo_gaze import (
    Channels,
    InputError,
    Model,
    TrialProcess,
    compare,
    fit,
    noise,
    plan,
    simulate,
)
from nengo_gaze.fitting.bins import Bins
from nengo_gaze.fitting.emulation import regression
from nengo_gaze.fitting.emulation.emulator import Emulator, network_inputs
from nengo_gaze.fitting.posterior.priors import Prior
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.models import find_model
from nengo_gaze.models.parts.fit_plan import Range
from nengo_gaze.models.parts.table_plan import TablePlan
from nengo_gaze.parameters import Parameters, parameter
from nengo_gaze.tables import Column

OPTIONS = {"backend": "equations", "free": "sensitivity", "hold_out": False}


@dataclasses.dataclass(frozen=True)
class Sensitivity(Parameters):
    sensitivity: float = parameter(1.0, "ours", "signal for each unit of contrast", low=0)


class Passing(TrialProcess):
    def step(self, t, x, state, out, dt):
        out[0] = x[0]


class Judge(TrialProcess):
    def step(self, t, x, state, out, dt):
        out.done, out.seen = 1, x[1] > 0


class Detection(Model):
    name = title = citation = "detection"
    defaults = Sensitivity()
    inputs, outputs = (Column("contrast", ""),), (Column("seen", "", "truth"),)
    design = network = plot = None

    def settings(self, rows, keys):
        return self.params.sensitivity * rows[["contrast"]].to_numpy() + noise.normal(keys, 0)

    def time_limits(self, rows):
        return np.full(len(rows), 0.001)

    def world(self):
        return Passing(1, 1)

    equations = world

    def observer(self):
        return Judge(2, Channels(done=1, seen=1))

    def outcomes(self, rows, reports):
        return {"seen": reports[:, 1]}


class TwiceCounted(TablePlan):
    needs = ("seen",)

    def ranges(self):
        return {"sensitivity": Range(1, 0.2, 5)}

    def tallies(self, rows, outputs):
        return 2 * super().tallies(rows, outputs)


class Careless(Detection):
    fit_plan = TwiceCounted


def observer(sensitivity, seed=0):
    rng = np.random.default_rng(seed)
    contrast = rng.choice([-1, -0.3, 0.3, 1], 600)
    return pd.DataFrame({"contrast": contrast, "seen": rng.normal(sensitivity * contrast) > 0})


@pytest.mark.slow
@pytest.mark.parametrize("model", [Detection, Careless])
def test_the_interval_is_the_exact_one_even_if_trials_are_counted_twice(model):
    table, grid = observer(1.4), np.geomspace(0.2, 5, 2000)
    signed = (table["contrast"] * (2 * table["seen"] - 1)).to_numpy()
    posterior = np.exp(stats.norm.logcdf(np.outer(grid, signed)).sum(axis=1))
    exact = np.interp([0.025, 0.975], posterior.cumsum() / posterior.sum(), grid)
    fitted = fit(model, table, **OPTIONS)
    assert fitted.info["method"] == "emulator"
    found = fitted.groups["all"]["intervals"]["sensitivity"]
    assert found == pytest.approx(exact, abs=0.12 * np.ptp(exact))


def test_it_is_trained_once_for_everyone_and_kept_until_the_model_changes(tmp_path, monkeypatch):
    table = pd.concat(observer(s, n).assign(subject=n) for n, s in enumerate([0.5, 2]))
    monkeypatch.setenv("NENGO_GAZE_CACHE", str(tmp_path))
    fitted = fit(Detection, table, by="subject", **OPTIONS)
    found = [fitted.params_of(n)["sensitivity"] for n in (0, 1)]
    assert found == pytest.approx([0.5, 2], rel=0.3)

    def trained_again(*_):
        raise RuntimeError("trained again")

    monkeypatch.setattr(regression, "train", trained_again)
    assert fit(Detection, table, by="subject", **OPTIONS).groups == fitted.groups
    with monkeypatch.context() as edited, pytest.raises(RuntimeError, match="trained again"):
        edited.setattr(Detection, "outcomes", lambda *given: {"seen": 1 - given[2][:, 1]})
        fit(Detection, table, by="subject", **OPTIONS)
    (kept,) = tmp_path.glob("emulators/*.npz")
    kept.write_bytes(kept.read_bytes()[:100])
    with pytest.raises(RuntimeError, match="trained again"):
        fit(Detection, table, by="subject", **OPTIONS)


def antisaccades(errors, spread, seed, count=3000, pro_errors=0.0):
    rng = np.random.default_rng(seed)
    task = np.arange(count) % 2
    correct = rng.random(count) > np.where(task, pro_errors, errors)
    outputs = pd.DataFrame({"correct": 1.0 * correct, "rt_ms": rng.normal(300, spread, count)})
    return TrialData(pd.DataFrame({"task": task}), outputs)


def test_an_error_rate_is_not_given_up_for_a_spread_or_for_a_response_never_made():
    """One parameter sets both, and people's spread asks for 35% of errors where they make 10%."""
    people = antisaccades(0.1, 90, 0, pro_errors=0.05)
    bins = Bins(find_model("antisaccade").fit_plan(None, people.rows, people.outputs))
    priors, scores = {"errors": Prior.over(Range(0, 0, 0.4))}, np.linspace(-2.5, 2.5, 30)[:, None]
    rates = priors["errors"].value(scores[:, 0])
    made = [bins.of(antisaccades(each, 20 + 200 * each, n, 2000)) for n, each in enumerate(rates)]
    counts, inputs = np.array(list(map(bins.counts, made))), network_inputs(priors, scores)
    emulator = Emulator(bins, priors, regression.train(inputs, counts, bins, 0)[None], scores)
    likelihood = emulator.log_likelihood(people)
    assert rates[likelihood(scores).argmax()] == pytest.approx(0.1, abs=0.03)
    assert rates[likelihood.of_trials(scores).sum(axis=1).argmax()] > 0.2
    never = emulator.log_probabilities(scores)[:, counts.sum(axis=0) == 0]
    assert np.ptp(never, axis=0).max() < 1e-6


@pytest.mark.slow
def test_tuning_brings_damaged_spikes_nearer_to_two_groups_error_rates():
    design = pd.DataFrame({"stimulus_side": ["left", "right"]})

    def trials(params, **options):
        params = params | {"await_correction": False}
        return simulate("antisaccade", design, repeats=400, params=params, **options).trials

    groups = {"control": 1.2, "patient": 0.7}
    table = pd.concat(
        trials({"planned_mean_factor": factor}, backend="equations", seed=n).assign(group=name)
        for n, (name, factor) in enumerate(groups.items())
    )[["group", "stimulus_side", "correct", "rt_ms"]]
    # These spikes make far too few errors until they are tuned.
    spikes = {"lesion": {"LIP": 0.04}, "network_seed": 101}
    options = {"vary": {"planned_mean_factor": "group"}, "free": "reactive_ceiling", **spikes}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(find_model("antisaccade").fit_plan, "n_training", 40_000)
        fitted = fit("antisaccade", table, hold_out=False, **options)
    estimates, gaps = fitted.groups["all"]["estimates"], []
    for name, own in table.groupby("group"):
        tuned = fitted.params_of(condition=name)
        untuned = tuned | {
            "reactive_ceiling": estimates["reactive_ceiling"],
            "planned_mean_factor": estimates[f"planned_mean_factor[{name}]"],
        }
        before, after = (trials(each, seed=7, **spikes) for each in (untuned, tuned))
        gaps.append([abs(t["correct"].mean() - own["correct"].mean()) for t in (before, after)])
        assert after["rt_ms"].median() == pytest.approx(own["rt_ms"].median(), abs=15)
    # One shared ceiling cannot undo the lesion exactly in both groups.
    before, after = np.sum(gaps, axis=0)
    assert after < before / 2


def test_fits_without_a_likelihood_are_compared_by_their_counts():
    table, options = observer(2.5), OPTIONS | {"hold_out": True}
    dull = fit(Detection, table, prior={"sensitivity": "uniform:0.3,0.5"}, **options)
    assert compare(dull, fit(Detection, table, method="counts", **options)).best == "fit 2"


def test_a_study_of_a_model_without_a_likelihood_is_planned_on_one_emulator():
    options = {"free": "sensitivity", "trials": [20, 400], "studies": 10, "seed": 101}
    design, effect = pd.DataFrame({"contrast": [-1, -0.3, 0.3, 1]}), {"sensitivity": (0.7, 1.4)}
    table = plan(Detection, design, effect=effect, **options).table
    few, many = table["power"].dropna()
    assert few < 0.4 < 0.8 < many
    assert table["coverage"].mean() > 0.85


def test_a_model_without_a_plan_needs_free():
    with pytest.raises(InputError, match="Name them in free"):
        fit(Detection, observer(1), backend="equations")


def test_one_person_does_not_move_what_times_the_agents_looks_together():
    plan = find_model("agent").fit_plan(None, None, None)
    assert plan.unfixed(300) == {"adaptation", "gaze_noise"}
    assert plan.unfixed(2000) == set()


@pytest.mark.slow
def test_a_deadline_does_not_bias_it_and_a_cluster_changes_nothing():
    pytest.importorskip("distributed")
    true = {"drift_gain": 0.0002, "noise": 0.02}
    values = np.random.default_rng(0).integers(0, 11, (800, 2))
    design = pd.DataFrame(values, columns=["left_value", "right_value"]).assign(deadline_ms=2000)
    trials = simulate("addm", design, backend="equations", seed=3).trials
    table = trials[[*design, "choice", "rt_ms"]].assign(subject=np.arange(800) // 400)
    options = OPTIONS | {"free": list(true), "by": "subject"}
    fitted = fit("addm", table, **options)
    for entry in fitted.groups.values():
        for name, value in true.items():
            assert abs(entry["estimates"][name] - value) < 0.75 * np.ptp(entry["intervals"][name])
    assert fit("addm", table, scheduler="local", **options).groups == fitted.groups
