"""From a Parquet file to a sheet."""

import io
from dataclasses import replace

from nengo_gaze.errors import InputError
from nengo_gaze.tables import limits
from nengo_gaze.tables.sheet import Sheet, frame_sheet


def read_parquet(data: bytes, name: str) -> Sheet:
    """Read the file, unless its own description puts it beyond the limits."""
    import pyarrow.parquet  # slow to import, and most tables are text

    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(data))
        about = file.metadata
        limits.check_shape(name, about.num_rows, about.num_columns)
        size = sum(about.row_group(index).total_byte_size for index in range(about.num_row_groups))
        limits.check_size(name, size, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
        frame = file.read(use_threads=False).to_pandas(use_threads=False)
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(
            f"{name} is not a Parquet file that can be read ({error}). Save it again."
        ) from None
    return replace(frame_sheet(frame, name, range(1, len(frame) + 1)), notes=["Parquet"])
