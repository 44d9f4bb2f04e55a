"""From a Parquet file to a sheet."""

import io

from nengo_gaze.tables import limits
from nengo_gaze.tables.formats.damage import damage_reported
from nengo_gaze.tables.sheet import Sheet, frame_sheet


def read_parquet(data: bytes, name: str) -> Sheet:
    """Read the file, unless its own description puts it beyond the limits."""
    import pyarrow.parquet  # slow to import, and most tables are text

    with damage_reported(name, "a Parquet file"):
        file = pyarrow.parquet.ParquetFile(io.BytesIO(data))
        about = file.metadata
        limits.check_shape(name, about.num_rows, about.num_columns)
        size = sum(about.row_group(index).total_byte_size for index in range(about.num_row_groups))
        limits.check_size(name, size, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
        # As floats, long identifiers beside an empty entry would lose their last digits.
        frame = file.read(use_threads=False).to_pandas(use_threads=False, integer_object_nulls=True)
    return frame_sheet(frame, name, range(1, len(frame) + 1)).noting("Parquet")
