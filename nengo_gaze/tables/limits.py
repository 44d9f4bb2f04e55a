"""How large a table may be. Each limit is far above what a lab records."""

from nengo_gaze.errors import InputError

MAX_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 2_000_000
MAX_CELLS = 50_000_000
MAX_TIME_MS = 3_600_000


def check_size(name: str, count: int, limit: int, what: str) -> None:
    """Refuse a file that has more than ``limit`` of something."""
    if count > limit:
        raise InputError(
            f"{name} has more than {limit:,} {what}, which is the limit. "
            "Split it, or leave out what the model does not need."
        )


def check_shape(name: str, n_rows: int, n_columns: int = 1) -> None:
    """Refuse too many rows or cells."""
    check_size(name, n_rows, MAX_ROWS, "rows")
    check_size(name, n_rows * n_columns, MAX_CELLS, "cells")
