"""How large a table may be. Each limit is far above what a lab records."""

from nengo_gaze.errors import InputError

MAX_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_SAMPLE_BYTES = 5_000_000_000
"""Of an eye tracker's samples, which are never held whole."""
MAX_LINE_BYTES = 10_000_000
MAX_FILES = 10_000
MAX_ARCHIVE_DEPTH = 3
MAX_DEPTH = 20
"""Of structures within structures, as JSON and MATLAB have them."""
MAX_JSON_VALUES = 10_000_000
MAX_AREAS = 1_000
MAX_TIMED_AREAS = 100_000
"""An area that moves is written anew for each frame."""
MAX_ROWS = 2_000_000
MAX_COLUMNS = 20_000
MAX_ENTRIES = 50_000_000
MAX_TIME_MS = 3_600_000


def check_size(name: str, count: int, limit: int, what: str) -> None:
    """Refuse a file that has more than ``limit`` of something."""
    if count > limit:
        raise beyond(name, limit, what)


def beyond(name: str, limit: int, what: str) -> InputError:
    """The error of `check_size`."""
    return InputError(
        f"{name} has more than {limit:,} {what}, which is the limit. "
        "Split it, or leave out what the model does not need."
    )


def check_shape(name: str, n_rows: int, n_columns: int = 1) -> None:
    """Refuse too many rows, columns or entries."""
    check_size(name, n_rows, MAX_ROWS, "rows")
    check_size(name, n_columns, MAX_COLUMNS, "columns")
    check_size(name, n_rows * n_columns, MAX_ENTRIES, "cells")
