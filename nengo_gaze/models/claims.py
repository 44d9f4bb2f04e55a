"""A paper's claims, and the experiments that check them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze.process import Array
from nengo_gaze.recording import Recording


@dataclass(frozen=True)
class Claim:
    """One statement of a paper beside what was measured.

    ``known_miss`` is the reason why the claim is expected to fail, if it is.
    ``backend`` is the one that measured it, if that may differ from the user's choice.
    """

    claim: str
    paper: float | str
    tolerance: float | str
    measured: float | str
    holds: bool
    known_miss: str = ""
    backend: str = ""

    @classmethod
    def near(
        cls, claim: str, paper: float, tolerance: float, measured: float, known_miss: str = ""
    ) -> "Claim":
        """The claim that a number lies within ``tolerance`` of the paper's."""
        holds = bool(abs(measured - paper) <= tolerance)
        return cls(claim, paper, tolerance, float(measured), holds, known_miss)

    @classmethod
    def at_least(cls, claim: str, least: float, measured: float, known_miss: str = "") -> "Claim":
        """A floor of ours under something that the paper states without a number."""
        holds = bool(measured >= least)
        return cls(claim, "no number", f"at least {least:g}", float(measured), holds, known_miss)

    @classmethod
    def at_most(cls, claim: str, most: float, measured: float, known_miss: str = "") -> "Claim":
        """Like `at_least`, with a ceiling."""
        holds = bool(measured <= most)
        return cls(claim, "no number", f"at most {most:g}", float(measured), holds, known_miss)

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


@dataclass(frozen=True)
class Finding:
    """One of a paper's figures, redrawn, with the claims made about it."""

    name: str
    caption: str
    figure: Figure
    claims: Sequence[Claim]


class Run(Protocol):
    """The part of a `nengo_gaze.Result` that an experiment reads."""

    trials: pd.DataFrame
    recording: Recording
    info: dict[str, Any]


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
    ) -> Run:
        """Simulate a table. ``params`` are the changes that the paper makes for this figure.

        ``equations`` is for a variant that has no network. Its claims must give their `backend`.
        A run that records nothing is kept for other figures, so leave its trials unchanged.
        """

    def bench(self, kind: Any) -> Bench:
        """Another form of the model, as a `Model` subclass with the same parameters."""


Experiment = Callable[[Lab], Finding]
