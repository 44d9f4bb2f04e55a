"""The page that ``reproduce`` writes: each claim, its verdict and the redrawn figure."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from nengo_gaze.models import Model
from nengo_gaze.models.parts.claims import KINDS, MEANINGS, Claim, Finding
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
.claims td:first-child { width: 40%; }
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

    @property
    def claims(self) -> list[Claim]:
        """Those of all findings."""
        return [claim for finding in self.findings.values() for claim in finding.claims]


def render(sections: Sequence[Section]) -> str:
    """The whole page."""
    claims = [claim for section in sections for claim in section.claims]
    lead = headline((claim.kind, claim.holds) for claim in claims)
    head = "".join(
        f"<th>{kind.capitalize()}s<small>{MEANINGS[kind]}</small></th>" for kind in KINDS
    )
    contents = "".join(map(_tally, sections))
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>The papers' claims, checked</title><style>{_STYLE}</style></head><body>\n"
        f"<h1>The papers' claims, checked</h1>\n<p><strong>{lead}</strong></p>\n"
        f"<p>Made by nengo_gaze {__version__}. "
        'The same rows are in <a href="claims.csv">claims.csv</a>.</p>\n'
        f"<table><tr><th>Model</th>{head}<th>Known misses</th><th>Failures</th></tr>\n"
        f"{contents}</table>\n{''.join(map(_section, sections))}</body></html>\n"
    )


def headline(claims: Iterable[tuple[str, bool]]) -> str:
    """How many of each kind hold, predictions first, from each claim's kind and truth."""
    counts = Counter(claims)
    first, *others = (f"{_share(counts, kind)} {kind}s" for kind in KINDS)
    return f"{first} hold. So do {', '.join(others[:-1])} and {others[-1]}."


def known_range(claim: Claim) -> str:
    """Where a known miss lies, in words, or nothing."""
    return " to ".join(map(shown, claim.known_range or ()))


def shown(value: float | str) -> str:
    """A claim's value at the precision that is worth reading."""
    return value if isinstance(value, str) else f"{value:.4g}"


def _share(counts: Counter[tuple[Any, bool]], kind: str) -> str:
    return f"{counts[kind, True]} of {counts[kind, True] + counts[kind, False]}"


def _tally(section: Section) -> str:
    counts = Counter((claim.kind, bool(claim.holds)) for claim in section.claims)
    verdicts, name = Counter(claim.verdict for claim in section.claims), escape(section.model.name)
    cells = [f'<a href="#{name}">{name}</a>', *(_share(counts, kind) for kind in KINDS)]
    cells += [str(verdicts["known miss"]), str(verdicts["fails"])]
    return f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>\n"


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
    titles = ("Claim", "Kind", "Paper", "Tolerance", "Measured", "Verdict")
    head = "".join(f"<th>{title}</th>" for title in titles)
    rows = "".join(map(_row, sorted(finding.claims, key=lambda claim: KINDS.index(claim.kind))))
    return (
        f"<h3>{escape(finding.name)}</h3>\n<p>{escape(finding.caption)}</p>\n"
        f'<img src="{escape(image)}" alt="{escape(finding.name)}, redrawn">\n'
        + (f'<table class="claims"><tr>{head}</tr>\n{rows}</table>\n' if rows else "")
    )


def _row(claim: Claim) -> str:
    verdict, reason = claim.verdict, ""
    if claim.known_miss and not claim.holds:
        where = f" Known to lie from {known_range(claim)}." if claim.known_range else ""
        reason = f"<small>{escape(claim.known_miss)}{where}</small>"
    backend = f"<small>Backend {escape(claim.backend)}.</small>" if claim.backend else ""
    values = (claim.kind, claim.paper, claim.tolerance, claim.measured)
    return (
        f"<tr><td>{escape(claim.claim)}{backend}{reason}</td>"
        + "".join(f"<td>{escape(shown(value))}</td>" for value in values)
        + f'<td class="{verdict.replace(" ", "-")}">{verdict}</td></tr>\n'
    )
