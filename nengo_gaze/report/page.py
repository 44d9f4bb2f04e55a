"""The page that ``reproduce`` writes: the score, then each claim and its redrawn figure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd

from nengo_gaze.markup import noted, page, table
from nengo_gaze.models import Model
from nengo_gaze.models.parts.claims import KINDS, MEANINGS, Finding
from nengo_gaze.report.score import caveats, counts, shown
from nengo_gaze.running.options import REGULAR, Options
from nengo_gaze.version import __version__

_STYLE = """
.claims td:first-child { width: 44%; }
.counts td:nth-child(2) { font-size: 1.3rem; font-weight: 600; white-space: nowrap; }
.counts { font-size: 1rem; }
dt { font-weight: 600; float: left; width: 8rem; } dd { margin-left: 8rem; }
.holds, .fails, .known-miss { font-weight: 600; white-space: nowrap; }
.holds { color: #00704f; } .fails { color: #b33c00; } .known-miss { color: #7a5c00; }
"""


@dataclass(frozen=True)
class Section:
    """One model's findings, by the file name of their figure, and its rows of ``claims.csv``."""

    model: type[Model]
    options: Options
    quick: bool
    seeds: int
    findings: Mapping[str, Finding]
    claims: pd.DataFrame


def render(sections: Sequence[Section], claims: pd.DataFrame) -> str:
    """The whole page. ``claims`` are those of all sections."""
    score = table(
        "counts",
        ("", "Hold", "Match a number", "Match a sign only"),
        (
            (escape(c.title), f"{c.numbers + c.signs} of {c.total}", c.numbers, c.signs)
            for c in counts(claims)
        ),
    )
    titles = ("Model", *(kind.capitalize() for kind in KINDS), "Known misses", "Failures")
    kinds = "".join(f"<dt>{kind}</dt><dd>{escape(MEANINGS[kind])}</dd>" for kind in KINDS)
    body = (
        f"{score}<p>{caveats(claims)} A figure is replicated if every claim about it holds. "
        "Findings about cells include the behaviour of animals whose cells were stimulated or "
        "silenced.</p>\n<h2>Claims that hold, by "
        f"kind</h2>\n{table('kinds', titles, map(_tally, sections))}<dl>{kinds}</dl>\n<p>Made by "
        f"nengo_gaze {__version__}. The same rows are in <a "
        f'href="claims.csv">claims.csv</a>.</p>\n{"".join(map(_section, sections))}'
    )
    return page("The papers' claims, checked", body, _STYLE)


def _tally(section: Section) -> list[object]:
    claims, name = section.claims, escape(section.model.name)
    shares = (claims["holds"][claims["kind"] == kind] for kind in KINDS)
    excused = claims["known_miss"][~claims["holds"]] != ""
    return [
        f'<a href="#{name}">{name}</a>',
        *(f"{holds.sum()} of {len(holds)}" if len(holds) else "" for holds in shares),
        excused.sum(),
        (~excused).sum(),
    ]


def _section(section: Section) -> str:
    model, options = section.model, section.options

    def seeds(name: str, first: int) -> str:
        last = first + section.seeds - 1
        return f"{name} {first}" if last == first else f"{name}s {first} to {last}"

    setup = [f"Backend {options.backend}", seeds("seed", options.seed)]
    setup += [seeds("network seed", options.network_seed)] * options.spiking
    setup += [f"neurons scaled by {options.neurons:g}"] * (options.neurons != 1)
    setup += [f"{options.firing} firing"] * (options.firing != REGULAR)
    setup += [f"{share:.0%} of {unit} silenced" for unit, share in options.lesion.items()]
    setup += [f"{name} = {value}" for name, value in options.params.items()]
    setup += ["quick run"] * section.quick
    return (
        f'<h2 id="{escape(model.name)}">{escape(model.name)}: {escape(model.title)}</h2>\n'
        f"<p>{escape(model.citation)}<small>{escape(', '.join(setup))}.</small></p>\n"
        + "".join(_finding(image, each, section) for image, each in section.findings.items())
    )


def _finding(image: str, finding: Finding, section: Section) -> str:
    titles = ("Claim", "Kind", "Paper", "Tolerance", "Measured", "Verdict")
    claims = section.claims[section.claims["figure"] == finding.name].itertuples()
    rows = [
        _row(claim, section.options.backend)
        for claim in sorted(claims, key=lambda claim: KINDS.index(claim.kind))
    ]
    return (
        f"<h3>{escape(finding.name)}</h3>\n<p>{escape(finding.caption)}</p>\n"
        f'<img src="{escape(image)}" alt="{escape(finding.name)}, redrawn">\n'
        + (table("claims", titles, rows) if rows else "")
    )


def _row(claim: Any, backend: str) -> list[str]:
    verdict = "holds" if claim.holds else "known miss" if claim.known_miss else "fails"
    known = f"Known to lie from {claim.known_range}." if claim.known_range else ""
    spread = f"{shown(claim.measured_min)} to {shown(claim.measured_max)}"
    return [
        noted(
            claim.claim,
            claim.source,
            _null(claim),
            f"Backend {claim.backend}." * (claim.backend != backend),
            f"{claim.known_miss} {known}".strip() * (not claim.holds),
        ),
        noted(claim.kind, f"against {claim.against}" * (claim.against != "none")),
        noted(shown(claim.paper)),
        noted(shown(claim.tolerance)),
        noted(shown(claim.measured), spread * (claim.measured_min < claim.measured_max)),
        f'<span class="{verdict.replace(" ", "-")}">{verdict}</span>'
        + noted("", f"passes {claim.passes} of {claim.seeds}" * (claim.seeds > 1)),
    ]


def _null(claim: Any) -> str:
    if not claim.null:
        return ""
    if pd.isna(claim.null_fails):
        return f"Null model, {claim.null}: not run."
    outcome = "fails" if claim.null_fails else "passes"
    return f"Null model, {claim.null}: {outcome}, with {shown(claim.null_measured)}."
