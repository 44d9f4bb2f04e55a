"""The table's columns."""

from nengo_gaze.models.choices.columns import SIDES
from nengo_gaze.tables import Column

_LONGEST_MS = 60_000


def _timing(name: str, thing: str) -> tuple[Column, Column]:
    return (
        Column(f"{name}_onset_ms", f"when {thing} appears", default=0.0, low=0, high=_LONGEST_MS),
        Column(
            f"{name}_duration_ms",
            "how long it stays; empty for to the end",
            may_be_empty=True,
            low=0,
            high=_LONGEST_MS,
        ),
    )


INPUTS = (
    *(Column(f"{side}_value", f"what the {side} option is worth") for side in SIDES),
    Column("duration_ms", "when the choice is read", default=1000.0, low=10, high=_LONGEST_MS),
    *(column for side in SIDES for column in _timing(f"{side}_offer", f"the {side} option")),
    *(
        Column(
            f"{side}_distractor_drive",
            f"how hard a distractor pulls gaze {side}; a decision population gives about 1",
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
        "the decision population that leads at the end; empty if both are silent",
        "category",
        choices=SIDES,
    ),
    Column("n_shifts", "changes of gaze from one side to the other", "count"),
    *(Column(f"{side}_dwell_ms", f"time spent looking {side}") for side in SIDES),
    Column("first_fixation", "where gaze is at the start", "category", choices=SIDES),
    Column("last_fixation", "where gaze is at the end", "category", choices=SIDES),
    Column("last_shift_ms", "when gaze last changed sides; empty if it never did"),
    Column("commit_ms", "the reaction time: when a side first led by commit_level, if one did"),
)
