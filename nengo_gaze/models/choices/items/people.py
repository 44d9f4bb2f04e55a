"""Summary figures of two studies' odd-numbered trials, and designs like theirs.

Three snacks are from Krajbich and Rangel (2011), and nine from Thomas, Molter and Krajbich (2021).
We computed the figures from the trials as distributed with Callaway's code.
"""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.models.choices.items.columns import lead_of_best, names
from nengo_gaze.models.choices.items.plan import measures
from nengo_gaze.models.parts.claims import Claim, Source

OF_THREE = Source(
    "people", "Krajbich and Rangel (2011); their trials, and not the paper, were seen"
)
OF_NINE = Source(
    "people", "Thomas, Molter and Krajbich (2021); their trials with nine items, and the abstract"
)

THREE = pd.DataFrame(
    {
        "Share choosing a best item": [0.58, 0.63, 0.71, 0.82, 0.87, 0.95],
        "Reaction time (ms)": [2631, 2861, 2473, 2296, 2112, 1662],
        "Fixations": [4.59, 4.66, 4.32, 4.11, 3.69, 3.33],
    },
    index=range(2, 8),
)
"""By the best value less the others' mean, rounded half up."""

NINE = {
    "Share choosing a best item": 0.821,
    "Reaction time (ms)": 4081.0,
    "Fixations": 11.2,
    "Items seen": 7.46,
}

_LIMITS = (0.06, 300, 0.6)
_RATINGS_OF_THREE = pd.Series([573, 738, 721, 561, 500, 420, 317, 274, 196, 152], range(1, 11))
_RATINGS_OF_NINE = pd.Series([1200, 1141, 1220, 1505, 2555, 1771, 1183], range(-3, 4))


def triples(per_bin: int) -> pd.DataFrame:
    """Three different ratings, each about as often as people saw it, for each bin of `THREE`."""
    drawn = _drawn(_RATINGS_OF_THREE, 100 * per_bin, 3)
    drawn = drawn[drawn.nunique(axis=1) == 3]
    return drawn.groupby(bins(drawn)).head(per_bin).reset_index(drop=True)


def shelves(n_trials: int, n_items: int) -> pd.DataFrame:
    """Ratings that are drawn as often as the people with nine items saw them."""
    return _drawn(_RATINGS_OF_NINE, n_trials, n_items)


def _drawn(counts: pd.Series, n_trials: int, n_items: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    ratings = rng.choice(counts.index, (n_trials, n_items), p=counts / counts.sum())
    return pd.DataFrame(ratings, columns=names(n_items, "value"))


def bins(trials: pd.DataFrame, low: int = 2, high: int = 7) -> np.ndarray:
    """The best value less the others' mean, rounded half up and clipped."""
    return np.floor(lead_of_best(trials) + 0.5).clip(low, high)


def against_three(trials: pd.DataFrame) -> tuple[list[Claim], Figure]:
    """A claim and a panel for each curve of `THREE`."""
    model, claims = pd.DataFrame(measures(trials, trials)), []
    figure, axes = style.panels(1, THREE.shape[1])
    for ax, (label, people), limit in zip(axes, THREE.items(), _LIMITS, strict=True):
        gaps = model[label].groupby(bins(trials)).mean() - people
        claim = Claim.at_most(f"{label}: RMS error", limit, np.sqrt((gaps**2).mean())).of_number()
        claims.append(claim)
        style.plot_means(ax, bins(trials), model[label], color=style.MODEL, label="model")
        ax.plot(people, "s--", color=style.PEOPLE, markersize=4, label="people")
        ax.set(xlabel="Best value less the others' mean", ylabel=label)
        style.legend_above(ax)
    return claims, figure
