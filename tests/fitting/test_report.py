"""A fit's page, its predictive bands, and what it says of misfits."""

import html
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import walkers
from scipy import stats

from nengo_gaze import Fit, InputError, fit
from nengo_gaze.fitting.checks import cautions, predictive
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.models.parts.fit_plan import Curve

ODD_NAME = "<b>$a$ & b</b>"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Fitted with no discount, which suits only the first of its two people."""
    values = np.random.default_rng(0).integers(0, 11, (300, 2))
    design = pd.DataFrame(values, columns=["left_value", "right_value"])
    table = pd.concat(
        walkers.fixations(design, 1, 0.0003, discount, 0.028).assign(subject=name)
        for name, discount in [("plain", 1), (ODD_NAME, 0)]
    )
    out, held = tmp_path_factory.mktemp("fit"), {"unfixated_discount": 1}
    fit("addm", table, by="subject", params=held, backend="equations", out=out)
    return out


def test_a_misfit_is_named_sized_drawn_and_advised_on(folder):
    fitted = Fit.load(folder)
    assert fitted.groups["plain"]["misfits"] == []
    (warning,) = (each for each in fitted.warnings if "cannot produce" in each)
    assert "share choosing the last look" in warning
    details = {each["measure"]: each for each in fitted.groups[ODD_NAME]["misfit_details"]}
    last_look = details["Share choosing the last look"]
    assert "unfixated_discount too" in last_look["advice"]
    size = f"The model is {last_look['people'] - last_look['model']:.2g} too low"
    axes = {ax.get_ylabel(): ax for ax in fitted.plot_bands(ODD_NAME).axes}
    assert axes["Share choosing the last look"].get_title() == size
    ring = axes["Share choosing the last look"].collections[-1].get_offsets()
    np.testing.assert_allclose(ring, [[last_look["x"], last_look["people"]]], rtol=1e-4)
    assert size in (folder / "report.html").read_text("utf-8")


def test_the_page_has_its_figures_as_files_and_keeps_names_as_text(folder):
    page = (folder / "report.html").read_text("utf-8")
    images = re.findall(r'<img src="(.*?)"', page)
    assert len(images) == 4
    assert all((folder / each).stat().st_size > 10_000 for each in images)
    assert set(re.findall(r'href="#(.*?)"', page)) <= set(re.findall(r'id="(.*?)"', page))
    assert ODD_NAME not in page
    assert html.escape(ODD_NAME) in page
    labels = Fit.load(folder).plot_posterior().axes[0].get_yticklabels()
    assert [each.get_text() for each in labels] == ["plain", ODD_NAME.replace("$", r"\$")]


def test_the_methods_say_what_was_done(folder):
    (methods,) = re.findall("<blockquote>(.*)</blockquote>", (folder / "report.html").read_text())
    for fact in [
        "Krajbich, Armel and Rangel (2010)",
        f"NumPy {np.__version__}",
        "300 trials, in 2 groups by subject",
        "free parameters were drift_gain and noise.",
        "We set unfixated_discount = 1",
    ]:
        assert fact in methods


def test_a_forced_fit_leaves_no_figure_of_the_last(folder, tmp_path):
    fitted = Fit.load(folder)
    (tmp_path / "report-figures").mkdir()
    (tmp_path / "report-figures" / "gone.png").touch()
    Fit(fitted.info, {"plain": fitted.groups["plain"]}).save(tmp_path, force=True)
    assert [each.name for each in (tmp_path / "report-figures").iterdir()] == ["plain.png"]


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_fit_gets_a_page_without_bands(version, tmp_path):
    fitted = Fit.load(Path(__file__).parents[1] / "stored" / f"fit-{version}")
    fitted.save(tmp_path)
    assert "Fit again to see them" in (tmp_path / "report.html").read_text("utf-8")
    with pytest.raises(InputError, match="no predictive bands"):
        fitted.plot_bands()


def test_a_population_carries_its_members_warnings(folder):
    members = Fit.load(folder).groups
    for name, place in zip(members, (0.25, 1.5e-05), strict=True):
        members[name]["warnings"].append(f"noise is at its lower bound, near {place}.")
    said = "\n".join(cautions.of_members(members))
    assert "cannot produce the trials of 1 of its 2 members" in said
    assert "share choosing the last look in 1" in said
    assert (
        "2 of its 2 members have a warning of the same kind. This is the warning for plain: noise "
        "is at" in said
    )


class Timed:
    needs = ()

    def curves(self, rows, outputs):
        return {"Reaction time (ms)": Curve("Level", rows["level"], outputs["rt_ms"])}


@pytest.mark.parametrize("unsure_ms", [0, 8])
def test_a_band_is_as_wide_as_sampling_and_the_posterior_make_it(unsure_ms):
    rng = np.random.default_rng(0)

    def trials(count):
        times = pd.DataFrame({"rt_ms": rng.normal(500, 50, count)})
        return TrialData(pd.DataFrame({"level": np.ones(count)}), times)

    sources = {"people": trials(100), "model": trials(20_000)}
    shifts = unsure_ms * stats.norm.ppf((np.arange(25) + 0.5) / 25)
    log_ratios = np.outer(shifts, sources["model"].outputs["rt_ms"] - 500) / 50**2
    means, quantiles = predictive.panels(Timed(), sources, log_ratios, ())
    for point, error_ms in [(means["points"][0], 5), (quantiles["points"][2], 1.253 * 5)]:
        width = 2 * 1.96 * np.hypot(error_ms, unsure_ms)
        assert point["high"] - point["low"] == pytest.approx(width, rel=0.15)
        assert (point["high"] + point["low"]) / 2 == pytest.approx(500, abs=3)
    assert quantiles["points"][0]["model"] == pytest.approx(500 - 1.282 * 50, abs=2)
