"""The table's columns."""

from nengo_gaze.models.choices.columns import SIDES
from nengo_gaze.tables import Column

_LONGEST_MS = 60_000


def _timing(name: str, thing: str) -> tuple[Column, Column]:
    return (
        Column(f"{name}_onset_ms", f"when {thing} appears", default=0.0, low=0, high=_LONGEST_MS),
        Column(
            f"{name}_duration_ms",
            "how long the stimulus stays on; if empty, it stays until the trial ends",
            may_be_empty=True,
            low=0,
            high=_LONGEST_MS,
        ),
    )


INPUTS = (
    *(Column(f"{side}_value", f"what the {side} option is worth") for side in SIDES),
    Column(
        "duration_ms",
        "the length of the trial; the choice is read at its end",
        default=1000.0,
        low=10,
        high=_LONGEST_MS,
    ),
    *(column for side in SIDES for column in _timing(f"{side}_offer", f"the {side} option")),
    *(
        Column(
            f"{side}_distractor_drive",
            f"how strongly a distractor pulls gaze {side}; for comparison, a decision "
            "population's pull is about 1",
            default=0.0,
            low=0,
            high=10,
        )
        for side in SIDES
    ),
    *_timing("distractor", "the distractor"),
)
OUTPUTS = (
    Column(
        "choice",
        "the side whose decision population leads at the end; empty if both are silent",
        "category",
        choices=SIDES,
    ),
    Column("n_shifts", "the number of times that gaze moved from one side to the other", "count"),
    *(Column(f"{side}_dwell_ms", f"the total time spent looking {side}") for side in SIDES),
    Column("first_fixation", "the side that gaze is on at the start", "category", choices=SIDES),
    Column("last_fixation", "the side that gaze is on at the end", "category", choices=SIDES),
    Column("last_shift_ms", "when gaze last changed sides; empty if it never did"),
    Column(
        "commit_ms",
        "the reaction time: when one decision population first led by commit_level; empty if "
        "neither did",
    ),
)
