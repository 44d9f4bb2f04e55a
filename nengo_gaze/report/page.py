"""The page that ``reproduce`` writes: each claim, its verdict and the redrawn figure."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

from nengo_gaze.models import Model
from nengo_gaze.models.claims import Claim, Finding
from nengo_gaze.running.options import Options
from nengo_gaze.version import __version__

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 3rem; border-bottom: 2px solid #0072B2; }
h3 { margin: 2.5rem 0 0; }
img { max-width: 100%; }
table { border-collapse: collapse; width: 100%; font-size: 0.92rem; }
th, td { text-align: left; vertical-align: top; padding: 0.3rem 0.6rem;
         border-bottom: 1px solid #ddd; }
td:first-child { width: 40%; }
small { display: block; color: #555; }
.holds, .fails, .known-miss { font-weight: 600; white-space: nowrap; }
.holds { color: #00704f; } .fails { color: #b33c00; } .known-miss { color: #7a5c00; }
"""


@dataclass(frozen=True)
class Section:
    """One model's findings, by the file name of their figure."""

    model: type[Model]
    options: Options
    quick: bool
    findings: Mapping[str, Finding]


def render(sections: Sequence[Section]) -> str:
    """The whole page."""
    contents = "".join(
        f'<li><a href="#{escape(s.model.name)}">{escape(s.model.name)}</a>: {_tally(s)}</li>'
        for s in sections
    )
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>The papers' claims, checked</title><style>{_STYLE}</style></head><body>\n"
        f"<h1>The papers' claims, checked</h1>\n<p>Made by nengo_gaze {__version__}. "
        'The same rows are in <a href="claims.csv">claims.csv</a>.</p>\n'
        f"<ul>{contents}</ul>\n{''.join(map(_section, sections))}</body></html>\n"
    )


def shown(value: float | str) -> str:
    """A claim's value at the precision that is worth reading."""
    return value if isinstance(value, str) else f"{value:.4g}"


def _verdict(claim: Claim) -> str:
    return "holds" if claim.holds else "known miss" if claim.known_miss else "fails"


def _tally(section: Section) -> str:
    counts = Counter(_verdict(c) for finding in section.findings.values() for c in finding.claims)
    return (
        f"{counts['holds']} of {counts.total()} claims hold; "
        f"known misses: {counts['known miss']}; failures: {counts['fails']}"
    )


def _section(section: Section) -> str:
    model, options = section.model, section.options
    setup = [f"Backend {options.backend}", f"seed {options.seed}"]
    setup += [f"network seed {options.network_seed}"] * options.spiking
    setup += [f"neurons scaled by {options.neurons:g}"] * (options.neurons != 1)
    setup += [f"{share:.0%} of {unit} silenced" for unit, share in options.lesion.items()]
    setup += [f"{name} = {value}" for name, value in options.params.items()]
    setup += ["quick run"] * section.quick
    return (
        f'<h2 id="{escape(model.name)}">{escape(model.name)}: {escape(model.title)}</h2>\n'
        f"<p>{escape(model.citation)}<small>{escape(', '.join(setup))}.</small></p>\n"
        + "".join(_finding(image, finding) for image, finding in section.findings.items())
    )


def _finding(image: str, finding: Finding) -> str:
    head = "".join(f"<th>{h}</th>" for h in ("Claim", "Paper", "Tolerance", "Measured", "Verdict"))
    rows = "".join(map(_row, finding.claims))
    return (
        f"<h3>{escape(finding.name)}</h3>\n<p>{escape(finding.caption)}</p>\n"
        f'<img src="{escape(image)}" alt="{escape(finding.name)}, redrawn">\n'
        + (f"<table><tr>{head}</tr>\n{rows}</table>\n" if rows else "")
    )


def _row(claim: Claim) -> str:
    verdict = _verdict(claim)
    reason = f"<small>{escape(claim.known_miss)}</small>" if verdict == "known miss" else ""
    backend = f"<small>Backend {escape(claim.backend)}.</small>" if claim.backend else ""
    values = (claim.paper, claim.tolerance, claim.measured)
    return (
        f"<tr><td>{escape(claim.claim)}{backend}{reason}</td>"
        + "".join(f"<td>{escape(shown(value))}</td>" for value in values)
        + f'<td class="{verdict.replace(" ", "-")}">{verdict}</td></tr>\n'
    )
