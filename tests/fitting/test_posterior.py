"""Posteriors, conditions, populations and comparisons, on people from an independent simulation."""

import ast
import json
import re
from pathlib import Path

import arviz_stats
import numpy as np
import pandas as pd
import pytest
import walkers
from scipy import stats

from nengo_gaze import Fit, InputError, compare, fit, simulate
from nengo_gaze.fitting import trials
from nengo_gaze.fitting.checks import cautions
from nengo_gaze.fitting.methods import Method
from nengo_gaze.fitting.posterior.density import LogLikelihood, Posterior
from nengo_gaze.fitting.posterior.population import sample_population
from nengo_gaze.fitting.posterior.priors import Prior
from nengo_gaze.fitting.posterior.sampling import sample, until_converged
from nengo_gaze.fitting.posterior.space import ONLY, Space
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.parameters import Description

TRUE = {"drift_gain": 0.0003, "unfixated_discount": 0.3, "noise": 0.028}
QUICK = {"backend": "equations", "hold_out": False}
DISCOUNT = "unfixated_discount"


def person(count, seed=0, **params):
    values = np.random.default_rng(seed).integers(0, 11, (count, 2))
    table = pd.DataFrame(values, columns=["left_value", "right_value"])
    return walkers.fixations(table, seed, **TRUE | params)


def two_blocks(first, second, count=300):
    return pd.concat(
        person(count, seed, unfixated_discount=discount).assign(block=name)
        for seed, (name, discount) in enumerate({"$easy$": first, "hard": second}.items())
    )


def holds(entry, name, value, widened=1.5):
    """Within three standard errors."""
    low, high = entry["intervals"][name]
    return abs(entry["estimates"][name] - value) < widened * (high - low) / 2


@pytest.mark.parametrize("deadline_ms", [np.inf, 1500])
def test_the_likelihood_finds_the_truth_with_or_without_a_deadline(deadline_ms):
    table = person(400, deadline_ms=deadline_ms)
    fitted = fit("addm", table, **QUICK)
    assert fitted.info["method"] == "likelihood"
    assert "Fitted by the exact likelihood." in fitted.info["remarks"]
    assert all(holds(fitted.groups["all"], name, value) for name, value in TRUE.items())
    assert np.ptp(fitted.groups["all"]["intervals"][DISCOUNT]) < 0.4
    assert fitted.warnings == []


def test_missed_trials_without_a_deadline_and_a_deadline_without_them_are_warned_of():
    table = person(200, deadline_ms=1200)
    untold = fit("addm", table.drop(columns="deadline_ms"), **QUICK)
    assert "no response and no deadline" in untold.warnings[0]
    assert "removed the missed trials" in fit("addm", table.dropna(), **QUICK).warnings[0]


def test_late_responses_count_as_missed():
    late = fit("addm", person(150), columns={"deadline_ms": "1500"}, **QUICK)
    assert any("after the deadline as no response" in each for each in late.info["remarks"])
    assert holds(late.groups["all"], "noise", TRUE["noise"])


def test_a_closing_barrier_and_a_motor_delay_are_found_and_mend_the_misfit():
    true = {"urgency": 0.45, "motor_delay": 0.25, "noise": 0.016}
    table = person(200, **true)
    plain = fit("addm", table, **QUICK)
    assert "scatter in reaction time" in plain.warnings[-1]
    (advised,) = re.findall(r"with free=(\[.*?\])", plain.warnings[-1])
    entry = fit("addm", table, free=ast.literal_eval(advised), **QUICK).groups["all"]
    assert all(holds(entry, name, value) for name, value in true.items())
    assert entry["misfits"] == []


@pytest.mark.slow
def test_vary_finds_a_difference_and_no_other(cli):
    two_blocks(0.1, 0.8).to_csv("blocks.csv", index=False)
    options = f"--vary {DISCOUNT}=block --backend equations --out fit".split()
    assert cli("fit", "addm", "blocks.csv", *options)[0] == 0
    fitted = Fit.load("fit")
    (gap,) = fitted.scores.query("kind == 'difference'").itertuples()
    assert gap.name == f"{DISCOUNT}[hard] - {DISCOUNT}[$easy$]"
    assert gap.low > 0
    assert abs(gap.value - 0.7) < 0.75 * (gap.high - gap.low)  # three standard errors
    assert fitted.posterior["posterior"][DISCOUNT].dims == ("chain", "draw", f"{DISCOUNT}_level")
    hard = fitted.params_of(condition="hard")
    assert (
        simulate("addm", params="fit/params.json:hard", backend="equations").info["parameters"]
        == hard
    )
    assert "params.json:" in cli("run", "addm", "--params", "fit/params.json")[2]

    alike = fit("addm", two_blocks(0.4, 0.4), vary={DISCOUNT: "block"}, **QUICK)
    ((_, low, high),) = alike.groups["all"]["differences"].values()
    assert low < 0 < high


@pytest.mark.slow
def test_pool_finds_a_population_and_goes_on_after_a_stop(tmp_path, monkeypatch):
    discounts = stats.norm(0.5, 0.2).ppf((np.arange(12) + 0.5) / 12)
    table = pd.concat(
        person(150, n, unfixated_discount=each).assign(subject=n)
        for n, each in enumerate(discounts)
    )
    options = {"by": "subject", "pool": True, "params": {"noise": TRUE["noise"]}, **QUICK}
    calls, run = [], Method.fit

    def counted(*job):
        calls.append(job)
        if len(calls) == 4:
            raise KeyboardInterrupt
        return run(*job)

    monkeypatch.setattr(Method, "fit", counted)
    with pytest.raises(KeyboardInterrupt):
        fit("addm", table, out=tmp_path, **options)
    fitted = fit("addm", table, out=tmp_path, **options)
    assert len(calls) == 14
    assert fitted.posterior["log_likelihood"]["response"].sizes["trial"] == 12 * 150
    population = fitted.groups["population"]
    assert holds(population, DISCOUNT, 0.5)
    assert holds(population, f"{DISCOUNT}_sd", 0.2)
    assert population["intervals"]["drift_gain_sd"][1] < TRUE["drift_gain"] / 3
    assert Fit.load(tmp_path).posterior["posterior"][DISCOUNT].sizes["group"] == 12


class Normal(LogLikelihood):
    """One measurement of the score, with an error of 0.5."""

    def __init__(self, seen):
        self.seen = seen

    def __call__(self, scores):
        return stats.norm.logpdf(scores[:, 0], self.seen, 0.5)

    def of_trials(self, scores):
        return self(scores)[:, None]


class TwoPeaks(Normal):
    """Narrow and far apart. A quarter of the posterior is on the one below zero."""

    def __call__(self, scores):
        return np.log(stats.norm.pdf(scores, [-self.seen, self.seen], 0.05) @ [1, 3] + 1e-300)


def target(seen, kind=Normal):
    about = Description("ours", "", "", -np.inf, np.inf, ())
    space = Space({"x": Prior.given("x", "normal:0,1", about)}, {ONLY: {}})
    return Posterior(space, lambda _: kind(seen), TrialData(pd.DataFrame([0]), pd.DataFrame([0])))


def test_the_sampler_gives_a_known_posterior():
    draws = sample(target(1.0), seed=0)
    assert draws.has_converged
    assert (draws.flat.mean(), draws.flat.std()) == pytest.approx((0.8, 0.2**0.5), abs=0.03)


def test_chains_start_apart_and_find_a_second_peak():
    draws = sample(target(0.7, TwoPeaks), seed=101)
    assert draws.has_converged
    assert (draws.flat < 0).mean() == pytest.approx(0.25, abs=0.04)


def test_medians_that_lie_between_the_draws_are_not_the_point_that_is_simulated():
    class Ring(Normal):
        def __call__(self, scores):
            return stats.norm.logpdf(np.hypot(*scores.T), self.seen, 0.15)

    prior = target(0).space.priors["x"]
    space, trial = Space({"x": prior, "y": prior}, {ONLY: {}}), pd.DataFrame([0])
    draws = sample(Posterior(space, lambda _: Ring(1.0), TrialData(trial, trial)), seed=101)
    assert np.hypot(*np.median(draws.flat, axis=0)) < 0.5
    assert np.hypot(*draws.centre) == pytest.approx(1, abs=0.15)
    assert "medians fit poorly when they are used together" in list(cautions.of_sampler(draws))[-1]


def test_chains_that_disagree_have_not_converged():
    rng = np.random.default_rng(0)
    apart = np.array([0, 0, 0, 1.0])[:, None, None]
    assert not until_converged(lambda n: rng.normal(apart, 1, (4, n, 1)), 400, 1).has_converged


@pytest.mark.slow
def test_the_population_sampler_agrees_with_quadrature():
    seen = np.array([-0.3, 0.4, 0.9, 1.1, 1.9])
    mean, spread = np.meshgrid(np.linspace(-3, 4, 300), np.linspace(0.002, 6, 600))
    weights = stats.norm.pdf(mean) * stats.t.pdf(spread, 2, scale=0.5)
    weights *= stats.norm.pdf(seen[:, None, None], mean, np.hypot(spread, 0.5)).prod(axis=0)
    found = sample_population(target(0).space, {n: target(x) for n, x in enumerate(seen)}, seed=0)
    assert found.mean.flat.mean() == pytest.approx(np.average(mean, weights=weights), abs=0.04)
    assert found.spreads.mean() == pytest.approx(np.average(spread, weights=weights), abs=0.04)


def test_a_prior_is_stated_and_moves_the_estimate():
    table = person(40)
    usual = fit("addm", table, **QUICK).groups["all"]
    assert usual["priors"][DISCOUNT] == "uniform:0,1"
    for prior in ("beta:90,10", stats.norm(0.9, 0.03)):
        assert fit("addm", table, prior={DISCOUNT: prior}, **QUICK).params[DISCOUNT] > 0.8
    assert usual["estimates"][DISCOUNT] < 0.6


@pytest.fixture(scope="module")
def rivals():
    table, options = person(800, unfixated_discount=0.1), {"backend": "equations"}
    return {
        "discount": fit("addm", table, **options),
        "none": fit("addm", table, params={DISCOUNT: 1}, **options),
        "again": fit("addm", table, seed=1, **options),
    }


def test_compare_picks_the_true_model_or_says_that_it_cannot(rivals, cli):
    for name, fitted in rivals.items():
        fitted.save(name)
    assert compare("none", "discount").best == "discount"
    status, printed, _ = cli("compare", *rivals)
    assert status == 0
    assert "do not show whether" in printed
    assert compare(rivals).table["fit"].iloc[-1] == "none"


def test_the_pointwise_likelihood_gives_arviz_the_score_of_trials_left_out(rivals, tmp_path):
    fitted = rivals["discount"]
    fitted.save(tmp_path)
    found = arviz_stats.loo(Fit.load(tmp_path).posterior, pointwise=True)
    assert found.p == pytest.approx(len(TRUE), abs=1)
    assert set(found.elpd_i["trial"].to_numpy()) == set(range(800)) - set(fitted.held_out["trial"])
    scores = fitted.held_out["exact"]
    assert found.elpd == pytest.approx(scores.sum(), abs=3 * scores.std() * 800**0.5)


def test_compare_refuses_other_trials_and_fitted_ones(rivals):
    with pytest.raises(InputError, match="different trials: they differ in left_value"):
        compare(rivals["none"], fit("addm", person(800, 1), free="noise", backend="equations"))
    with pytest.raises(InputError, match="held no trials out"):
        compare(rivals["none"], fit("addm", person(20), **QUICK))
    with pytest.raises(InputError, match="Fit it again"):
        compare(rivals["none"], Path(__file__).parents[1] / "stored" / "fit-1")


def test_scores_weigh_trials_and_stand_beside_peoples_halves(rivals):
    fitted, name = rivals["discount"], "Share choosing left"
    points = fitted.curves.set_index("measure").loc[name].pivot(index="x", columns="source")
    squares = (points["y", "people"] - points["y", "equations"]) ** 2
    error, halves = fitted.scores.set_index("name").loc[name, "value"]
    assert error**2 == pytest.approx(np.average(squares, weights=points["n", "people"]), rel=1e-3)
    assert error < halves < 3 * error


def test_the_spikes_are_tuned_to_behave_as_the_equations_do():
    table, lesion = person(300), {"DRIFT": 0.4}
    entry = fit("addm", table, lesion=lesion, hold_out=False).groups["all"]
    assert holds(entry, "drift_gain", TRUE["drift_gain"])
    assert entry["parameters"]["drift_gain"] == entry["tuned"]["drift_gain"]
    assert entry["tuned"]["drift_gain"] / entry["estimates"]["drift_gain"] > 1.3


def test_a_fit_tunes_lifelike_cells_if_asked(monkeypatch):
    firings = set()

    class Noted(trials.Simulation):
        def __init__(self, kind, options):
            firings.add((options.backend, options.firing))
            super().__init__(kind, trials.on_equations(options))

    monkeypatch.setattr(trials, "Simulation", Noted)
    fitted = fit("addm", person(60), free="noise", firing="lifelike", hold_out=False)
    assert fitted.info["firing"] == "lifelike"
    assert firings == {("fast", "lifelike"), ("equations", "regular")}


def test_a_stored_posterior_opens_whole():
    folder = Path(__file__).parents[1] / "stored" / "fit-2"
    stored, written = Fit.load(folder), pd.read_csv(folder / "scores.csv")
    assert json.loads((folder / "params.json").read_text())["format_version"] == 2
    np.testing.assert_allclose(stored.scores["value"], written["value"], atol=1e-9)
    median = stored.posterior["posterior"]["noise"].median().item()
    assert median == pytest.approx(stored.groups["all"]["estimates"]["noise"], rel=1e-4)
    assert len(stored.held_out) == stored.groups["all"]["n_scored"]
    assert stored.plot_posterior().axes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "exact"}, "unknown method"),
        ({"method": "likelihood", "free": "left_first"}, "does not depend on left_first"),
        ({"method": "counts", "vary": {"noise": "half"}}, "needs a posterior"),
        ({"vary": {"noise": "blok"}}, "^vary: unknown column"),
        ({"vary": {"noise": "subject"}}, "1 level"),
        ({"vary": {"noise": "parity"}}, "held out"),
        ({"vary": {"variant": "half"}}, "not a continuous quantity"),
        ({"vary": "noise"}, "mapping"),
        ({"pool": True}, "3 or more groups"),
        ({"prior": {"noise": "gauss:0,1"}}, "unknown distribution"),
        ({"prior": {"noise": "normal"}}, "one of the forms"),
        ({"prior": {"noise": "uniform:3,2"}}, "not a valid distribution"),
        ({"prior": {DISCOUNT: "uniform:2,3"}}, "from 0 to 1"),
    ],
)
def test_bad_input_is_named(options, message):
    table = person(30)
    table = table.assign(subject="a", half=table["trial"] // 15, parity=table["trial"] % 2)
    with pytest.raises(InputError, match=message):
        fit("addm", table, backend="equations", **options)


@pytest.mark.slow
def test_a_worker_s_warning_spells_an_option_as_its_user_would(cli):
    pytest.importorskip("distributed")
    person(40, deadline_ms=1200).drop(columns="deadline_ms").assign(who="a").to_csv("t.csv")
    options = ["--by", "who", "--free", "noise", "--backend", "equations", "--scheduler", "local"]
    assert "with --column deadline_ms=MS." in cli("fit", "addm", "t.csv", *options)[1]
