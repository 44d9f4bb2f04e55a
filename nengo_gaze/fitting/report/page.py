"""``report.html``: what a fit found, where it fails, and how to describe it."""

from collections.abc import Iterator, Mapping
from html import escape
from typing import Any

import pandas as pd

from nengo_gaze import markup
from nengo_gaze.fitting.checks.adequacy import Misfit
from nengo_gaze.fitting.checks.cautions import CANNOT_PRODUCE
from nengo_gaze.fitting.report.methods_text import methods

_STYLE = """
blockquote { margin: 1rem 0; padding: 0.6rem 1rem; background: #f3f6f8; }
.wide { overflow-x: auto; } .parameters td + td { white-space: nowrap; }
.misfit { color: #b33c00; }
"""
_SIDE_BY_SIDE = 4
_BANDS = (
    "The squares show your data, from both the fitted and the held-out trials. Each band holds "
    "95% of the results that the fitted model gives for the same number of trials{}. So about one "
    "square in twenty lies outside its band by chance. A red title marks a misfit, and a ring "
    "marks its worst point."
)


def render(
    info: Mapping[str, Any],
    people: Mapping[str, Any],
    population: Mapping[str, Any] | None,
    scores: pd.DataFrame,
    figures: Mapping[str, str],
    headline: str,
) -> str:
    """``people`` has each group's entry, and ``figures`` the path of its picture, if it has one."""
    has_posterior = any("priors" in entry for entry in people.values())
    text, references = methods(info, list(people.values()), population)
    sections = {
        "Parameters": _parameters(info, scores)
        + _image("posterior.png", "The parameters' posteriors") * has_posterior,
        "Misfits": _misfits(info, people),
        "Warnings": _warnings(info, people, population),
        "Scores": (
            "<p>This figure compares your data with the fitted model, in the trials that were "
            "used to score the fit.</p>"
        )
        + _image("fit.png", "People beside the model"),
        "Predictive checks": _checks(info, figures, has_posterior),
        "Methods": f"<blockquote>{escape(text)}</blockquote>\n{_list(references)}",
    }
    links = " · ".join(f'<a href="#{title.split()[0]}">{title}</a>' for title in sections)
    body = "".join(
        f'<h2 id="{title.split()[0]}">{title}</h2>\n{part}\n' for title, part in sections.items()
    )
    n_missed = sum(bool(entry.get("misfits")) for entry in people.values())
    verdict = "No misfit was found." * all("misfits" in entry for entry in people.values())
    if n_missed:
        whose = (
            f"the trials of {n_missed} of {len(people)} groups" if info["by"] else "these trials"
        )
        verdict = f'<b class="misfit">The model cannot produce {whose}.</b>'
    top = f"<p>{verdict} {escape(' '.join(info['remarks']))}</p>\n<p>{links}</p>\n"
    return markup.page(f"Fit of {headline}", top + body, _STYLE)


def group_name(info: Mapping[str, Any], group: str) -> str:
    """As a reader knows it, such as "subject 7"."""
    return f"{info['by']} {group}" if info["by"] else "all trials"


def _anchor(group: str) -> str:
    return f"group-{group.encode().hex()}"


def _image(path: str, description: str) -> str:
    return f'<img src="{escape(path)}" alt="{escape(description)}" loading="lazy">\n'


def _list(items: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(each)}</li>' for each in items)}</ul>"


def _parameters(info: Mapping[str, Any], scores: pd.DataFrame) -> str:
    """A row for each parameter or, with many groups, for each group."""
    rows = scores[scores["kind"].isin(["parameter", "difference"])]
    tuned = scores[scores["kind"] == "tuned"].set_index(["group", "name"])["value"]
    cells: dict[str, dict[str, list[str]]] = {}
    for row in rows.itertuples():
        in_spikes = f"{tuned[row.group, row.name]:.3g}" if (row.group, row.name) in tuned else ""
        numbers = [f"{row.value:.3g}", f"{row.low:.3g} to {row.high:.3g}", in_spikes]
        cells.setdefault(row.group, {})[row.name] = numbers
    meanings, names = info.get("meanings", {}), list(dict.fromkeys(rows["name"]))
    about = {name: markup.noted(name, meanings.get(name.partition("[")[0], "")) for name in names}
    if len(cells) == 1:
        (own,) = cells.values()
        titles = [
            "Parameter",
            "Estimate",
            "95% interval",
            "Value for the spiking network" * bool(len(tuned)),
        ]
        lines = [[about[name], *own[name]] for name in names]
        return markup.table("parameters", titles, lines)

    def cell(value: str = "", interval: str = "", in_spikes: str = "") -> str:
        return markup.noted(value, interval, in_spikes and f"spikes: {in_spikes}")

    legend = "<p>Each estimate has its 95% interval under it.</p>"
    if len(cells) <= _SIDE_BY_SIDE:
        lines = [[about[n], *(cell(*own.get(n, ())) for own in cells.values())] for n in names]
        return legend + markup.table("parameters", map(escape, ["Parameter", *cells]), lines)
    order = list(cells)[-1:] + list(cells)[:-1] if info.get("pool") else cells
    lines = [[escape(g), *(cell(*cells[g].get(name, ())) for name in names)] for g in order]
    table = markup.table("parameters", map(escape, [info["by"], *names]), lines)
    return (
        _list([f"{name}: {meaning}" for name, meaning in meanings.items()])
        + f'{legend}<div class="wide">{table}</div>'
    )


def _misfits(info: Mapping[str, Any], people: Mapping[str, Any]) -> str:
    by_feature: dict[str, list[tuple[str, Misfit]]] = {}
    for group, entry in people.items():
        for stored in entry.get("misfit_details", ()):
            misfit = Misfit(**stored)
            by_feature.setdefault(misfit.feature, []).append((group, misfit))
    if not by_feature:
        older = [each for entry in people.values() for each in entry.get("misfits", ())]
        return _list(older) if older else "<p>No misfit was found.</p>"
    parts = [
        "<p>In the measures below, your data differ from the fitted model by more than chance "
        "would explain.</p>"
    ]
    for feature, found in sorted(by_feature.items(), key=lambda each: -len(each[1])):
        count = f", in {len({g for g, _ in found})} of {len(people)} groups" * bool(info["by"])
        advice = " ".join(dict.fromkeys(misfit.advice for _, misfit in found))
        rows = (
            [
                f'<a href="#{_anchor(group)}">{escape(group_name(info, group))}</a>',
                escape(misfit.place),
                f"{misfit.people:.4g}",
                f"{misfit.model:.4g}",
                escape(misfit.size),
            ]
            for group, misfit in found
        )
        parts += [
            f"<h3>{escape(feature[0].upper() + feature[1:])}{count}</h3><p>{escape(advice)}</p>",
            markup.table("misfits", ["Figure", "Worst point", "People", "Model", "Size"], rows),
        ]
    return "\n".join(parts)


def _warnings(
    info: Mapping[str, Any], people: Mapping[str, Any], population: Mapping[str, Any] | None
) -> str:
    """Misfits have their own section."""

    def lines() -> Iterator[str]:
        yield from (f"Population: {each}" for each in (population or {}).get("warnings", ()))
        for group, entry in people.items():
            for warning in (w for w in entry["warnings"] if not w.startswith(CANNOT_PRODUCE)):
                yield f"{group_name(info, group)}: {warning}" if info["by"] else warning

    return (
        _list(found)
        if (found := list(lines()))
        else "<p>There are no warnings, apart from any misfits above.</p>"
    )


def _checks(info: Mapping[str, Any], figures: Mapping[str, str], has_posterior: bool) -> str:
    if not figures:
        return "<p>This fit was stored without its predictive bands. Fit again to see them.</p>"
    parts = [_BANDS.format(", allowing for the uncertainty of its parameters" * has_posterior)]
    for group, path in figures.items():
        name = group_name(info, group)
        parts.append(f'<span id="{_anchor(group)}"></span>{_image(path, f"Bands for {name}")}')
    return "".join(f"<p>{part}</p>\n" for part in parts)
