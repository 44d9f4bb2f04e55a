"""What is believed of each parameter before the trials are seen.

A fit works on scores: a parameter's score is the standard normal number at the same quantile of
its prior. Every prior is then a standard normal, and no search meets a bound.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from scipy import stats
from scipy.special import ndtr

from nengo_gaze.errors import InputError, option, unknown_name
from nengo_gaze.models.parts.fit_plan import Range
from nengo_gaze.parameters import Description
from nengo_gaze.process import Array

_SCORES = np.linspace(-5, 5, 1001)

_FAMILIES: dict[str, tuple[str, Callable[[float, float], Any]]] = {
    "uniform": ("LOW,HIGH", lambda low, high: stats.uniform(low, high - low)),
    "loguniform": ("LOW,HIGH", stats.loguniform),
    "normal": ("MEAN,SD", stats.norm),
    "lognormal": ("MEDIAN,SD_OF_LOG", lambda median, spread: stats.lognorm(spread, scale=median)),
    "beta": ("A,B", stats.beta),
}
_WRITTEN = re.compile(r"\s*([a-z-]+)\s*[:(]\s*([-+.\de]+)\s*,\s*([-+.\de]+)\s*\)?\s*")


@dataclass(frozen=True)
class Prior:
    """A distribution as a user writes it, and its value at each of a grid of scores."""

    text: str
    _values: Array = field(repr=False, compare=False)

    @classmethod
    def over(cls, span: Range) -> Self:
        """Even on the range's own scale."""
        family = "loguniform" if span.low > 0 else "uniform"
        values = _FAMILIES[family][1](span.low, span.high).ppf(ndtr(_SCORES))
        return cls(f"{family}:{span.low:.4g},{span.high:.4g}", values)

    @classmethod
    def given(cls, name: str, prior: Any, about: Description) -> Self:
        """From text such as ``beta:2,2`` or a SciPy distribution, cut to the valid values."""
        if hasattr(prior, "ppf") and hasattr(prior, "dist"):
            numbers = [*map(str, prior.args), *(f"{k}={v}" for k, v in prior.kwds.items())]
            text, distribution = f"scipy.stats.{prior.dist.name}({', '.join(numbers)})", prior
        else:
            text, distribution = str(prior).strip(), _parsed(name, str(prior))
        low, high = distribution.cdf([about.low, about.high])
        if not high - low > 1e-6:
            raise InputError(
                f"{option('prior', {name: text})} is not a valid distribution over the values "
                f"that {name} can take, from {about.low:g} to {about.high:g}. Check its numbers "
                "and their order."
            )
        values = distribution.ppf(low + (high - low) * ndtr(_SCORES))
        return cls(text, np.clip(values, about.low, about.high))

    def value(self, score: Any) -> Array:
        """The parameter at each score."""
        return np.interp(score, _SCORES, self._values)

    def score(self, value: Any) -> Array:
        """The inverse of `value`."""
        return np.interp(value, self._values, _SCORES)


def _parsed(name: str, text: str) -> Any:
    found = _WRITTEN.fullmatch(text.lower())
    if found and (family := found[1].replace("-", "")) not in _FAMILIES:
        unknown = unknown_name("distribution", found[1], _FAMILIES)
        raise InputError(f"{option('prior')} {name}: {unknown}")
    try:
        if found:
            return _FAMILIES[family][1](float(found[2]), float(found[3]))
    except ValueError:
        pass
    forms = ", ".join(f"{family}:{numbers}" for family, (numbers, _) in _FAMILIES.items())
    raise InputError(f"{option('prior', {name: text})} must have one of the forms {forms}.")
