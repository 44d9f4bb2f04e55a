"""A paper's claims, and the experiments that check them."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol, get_args

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.process import Array
from nengo_gaze.recording import Recording

Kind = Literal["prediction", "replication", "calibration", "weak", "construction", "check"]
KINDS: tuple[Kind, ...] = get_args(Kind)

MEANINGS = {
    "prediction": (
        "A published result from people or real cells. Nothing in the model was tuned to it, and "
        "a null model (one without the mechanism being tested) fails to give it."
    ),
    "replication": "A result of the paper's own simulation. Nothing in the model was tuned to it.",
    "calibration": "A published result that part of the model was tuned to, or may have been.",
    "weak": (
        "A published result that a null model gives too, or that is already counted under another "
        "claim."
    ),
    "construction": (
        "A result that follows from how the model is wired. It cannot fail unless the code is "
        "broken."
    ),
    "check": "Our own test, or an experiment that a paper proposes and gives no result for.",
}

Against = Literal["people", "cells", "simulation", "none"]

STANDARD_ERRORS = 3.0
"""How far sampling may move a measure. A true claim then fails about once in 370 runs."""


@dataclass(frozen=True)
class Source:
    """Where a result is published, and what it was measured in.

    ``against`` is ``people``, ``cells`` (animals, with their behaviour), ``simulation`` (a paper's
    own model) or ``none``. ``text`` names the paper with its figure, table or page, and says so
    if only the abstract was seen.
    """

    against: Against
    text: str

    def __post_init__(self) -> None:
        if self.against not in get_args(Against):
            raise unknown_name("against", self.against, get_args(Against))


@dataclass(frozen=True)
class Null:
    """The model without the mechanism that a claim credits, which should fail that claim.

    The claim's experiment is run again with these ``params``, which override its own, and this
    ``lesion``. The null must still do the task: one that never responds fails everything.
    """

    name: str
    params: Mapping[str, Any] = dataclasses.field(default_factory=dict, hash=False)
    lesion: Mapping[str, float] = dataclasses.field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Claim:
    """One statement of a paper beside what was measured.

    Set ``kind``, one of `KINDS`, with `of_kind`, and ``source`` and ``null`` with it.
    ``known_miss`` is the reason why the claim is expected to fail, if it is, and ``known_range``
    where its measure then lies; set both with `missed`. ``limits`` are where it holds. ``test``
    says whether it matches a published ``number``, or only a ``sign``. ``backend`` is the one
    that measured it, if that may differ from the user's choice. ``reproduce`` fills in
    ``null_fails``, ``null_measured``, ``seeds`` and ``passes``.
    """

    claim: str
    paper: float | str
    tolerance: float | str
    measured: float | str
    holds: bool
    known_miss: str = ""
    backend: str = ""
    kind: Kind = "calibration"
    known_range: tuple[float, float] | None = None
    limits: tuple[float, float] | None = None
    test: Literal["number", "sign"] = "sign"
    source: Source | None = None
    null: Null | None = None
    null_fails: bool | None = None
    null_measured: float | str = ""
    seeds: int = 1
    passes: int | None = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"a claim's kind is one of {', '.join(KINDS)}, not {self.kind!r}.")
        if self.known_range and isinstance(self.measured, str):
            raise InputError(f"{self.claim!r} needs a measured number to have a known range.")

    @property
    def verdict(self) -> str:
        """``holds``, ``known miss`` or ``fails``. A miss outside its known range fails."""
        if self.holds:
            return "holds"
        if self.known_range and not (
            self.known_range[0] <= float(self.measured) <= self.known_range[1]
        ):
            return "fails"
        return "known miss" if self.known_miss else "fails"

    def missed(self, reason: str, low: float, high: float) -> "Claim":
        """The same claim, known to miss with a measure from ``low`` to ``high``.

        Leave a gap between that range and the claim's limits, or no result could count against it.
        """
        return dataclasses.replace(self, known_miss=reason, known_range=(low, high))

    def beside(self, null: Null, rival: "Claim") -> "Claim":
        """The same claim, with the outcome of ``rival``, which is it measured on a null model."""
        return dataclasses.replace(
            self, null=null, null_fails=not rival.holds, null_measured=rival.measured
        )

    def of_number(self) -> "Claim":
        """The same claim, marked as a match to published numbers, as a limit on an error is."""
        return dataclasses.replace(self, test="number")

    @classmethod
    def sampled(
        cls, claim: str, paper: float, measured: float, error: float, precision: float
    ) -> "Claim":
        """The claim that an estimate with the standard error ``error`` is the paper's number.

        ``precision`` is how well the paper gives that: half its last digit, how finely its figure
        can be read, or its own stated error.
        """
        tolerance = float(f"{STANDARD_ERRORS * error + precision:.2g}")
        return cls.near(claim, paper, tolerance, measured)

    @classmethod
    def effect(
        cls,
        claim: str,
        sign: Literal["positive", "negative"],
        measured: float,
        error: float,
        least: float = 0.0,
    ) -> "Claim":
        """The claim that an effect has this sign, and is too large to come from sampling.

        ``least`` is the smallest size that would matter to an experimenter.
        """
        margin = max(float(f"{STANDARD_ERRORS * error:.2g}"), least)
        paper = f"{sign}, by {least:g} or more" if least else sign
        if sign == "positive":
            words, holds, limits = f"over {margin:g}", measured > margin, (margin, np.inf)
        else:
            words, holds, limits = f"under {-margin:g}", measured < -margin, (-np.inf, -margin)
        return cls(claim, paper, words, float(measured), bool(holds), limits=limits)

    @classmethod
    def near(
        cls, claim: str, paper: float, tolerance: float, measured: float, known_miss: str = ""
    ) -> "Claim":
        """The claim that a number lies within ``tolerance`` of the paper's."""
        holds = bool(abs(measured - paper) <= tolerance)
        made = cls(claim, paper, tolerance, float(measured), holds, known_miss, test="number")
        return dataclasses.replace(made, limits=(paper - tolerance, paper + tolerance))

    @classmethod
    def at_least(cls, claim: str, least: float, measured: float, known_miss: str = "") -> "Claim":
        """A floor of ours under something that the paper states without a number."""
        return cls._within(claim, f"at least {least:g}", (least, np.inf), measured, known_miss)

    @classmethod
    def at_most(cls, claim: str, most: float, measured: float, known_miss: str = "") -> "Claim":
        """Like `at_least`, with a ceiling."""
        return cls._within(claim, f"at most {most:g}", (-np.inf, most), measured, known_miss)

    @classmethod
    def _within(
        cls, claim: str, words: str, limits: tuple[float, float], measured: float, known_miss: str
    ) -> "Claim":
        holds = bool(limits[0] <= measured <= limits[1])
        return cls(claim, "no number", words, float(measured), holds, known_miss, limits=limits)

    @classmethod
    def trend(
        cls,
        claim: str,
        direction: Literal["rises", "falls"],
        values: ArrayLike,
        known_miss: str = "",
    ) -> "Claim":
        """The claim that each of ``values`` lies above, or below, the one before."""
        series = np.asarray(values, dtype=float)
        holds = bool(np.all(np.diff(series) * (1 if direction == "rises" else -1) > 0))
        measured = ", ".join(
            f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}" for value in series
        )
        return cls(claim, direction, "at every step", measured, holds, known_miss)


def of_kind(
    kind: Kind, claims: Iterable[Claim], source: Source | None = None, null: Null | None = None
) -> list[Claim]:
    """The claims, each marked as of this kind, and with this source and null model if given."""
    return [
        dataclasses.replace(c, kind=kind, source=source or c.source, null=null or c.null)
        for c in claims
    ]


def standard_error(*samples: ArrayLike) -> float:
    """Of one sample's mean, or of the difference between independent means. NaN is left out."""
    errors = [pd.Series(np.asarray(sample, dtype=float).ravel()).sem() for sample in samples]
    return float(np.linalg.norm(errors))


@dataclass(frozen=True)
class Finding:
    """One of a paper's figures, redrawn, with the claims made about it.

    ``source`` is that of each claim that has none of its own and is no check.
    """

    name: str
    caption: str
    figure: Figure
    claims: Sequence[Claim]
    source: Source | None = None

    def __post_init__(self) -> None:
        claims = [
            c if c.source or c.kind == "check" else dataclasses.replace(c, source=self.source)
            for c in self.claims
        ]
        object.__setattr__(self, "claims", claims)


class Run(Protocol):
    """The part of a `nengo_gaze.Result` that an experiment reads."""

    trials: pd.DataFrame
    fixations: pd.DataFrame
    gaze: pd.DataFrame
    recording: Recording
    info: dict[str, Any]

    def response_times(self) -> pd.Series:
        """When each response came on the recording's clock, in ms."""

    def spike_times(self, cells: str) -> pd.DataFrame:
        """A row for each spike of ``UNIT`` or ``UNIT:SITE``."""

    def trial_rates(self, cells: str, align: str = ..., bin_ms: int = ...) -> pd.DataFrame:
        """Those cells' mean rate, with a row for each trial and a column for each bin."""


class Bench(Protocol):
    """A built model whose trials are run a batch at a time, as learning needs."""

    model: Any
    options: Any

    def reports(self, model: Any, rows: pd.DataFrame, keys: Array) -> Array:
        """Each trial's last report, with the settings that ``model`` gives."""


class Lab(Protocol):
    """Runs an experiment's trials with the backend, seeds and lesions that the user chose."""

    quick: bool

    @property
    def parameters(self) -> Any:
        """The model's parameters, with the user's changes."""

    def run(
        self,
        table: pd.DataFrame,
        repeats: int = 1,
        params: Mapping[str, Any] | None = None,
        record: Sequence[str] = (),
        equations: bool = False,
        **options: Any,
    ) -> Run:
        """Simulate a table. ``params`` are the changes that the paper makes for this figure.

        ``equations`` is for a variant that has no network. Its claims must give their `backend`.
        ``options`` are those of `nengo_gaze.simulate`, such as ``electrode`` or ``firing``.
        A run that records nothing is kept for other figures, so leave its trials unchanged.
        """

    def bench(self, kind: Any) -> Bench:
        """Another form of the model, as a `Model` subclass with the same parameters."""


Experiment = Callable[[Lab], Finding | Sequence[Finding]]
"""It gives several findings if they share a recording."""
