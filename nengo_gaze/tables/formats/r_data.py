"""From R's ``.rds`` and ``.RData`` files to a sheet."""

import pandas as pd

from nengo_gaze.tables import limits
from nengo_gaze.tables.formats.damage import optional, read_apart
from nengo_gaze.tables.formats.parts import choose_part
from nengo_gaze.tables.sheet import Knows, NoTrialsError, Sheet, frame_sheet

R_START = rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]|A\r?\n[23]\r?\n\d{6}\r?\n"


def read_r(data: bytes, name: str, knows: Knows, title: str | None) -> Sheet:
    """Read the data frame called ``title``, or else the only one that holds trials."""
    rdata = optional("rdata", name, "an R file")

    def read() -> pd.DataFrame:
        is_workspace = data.startswith(b"RD")
        parsed = rdata.parser.parse_data(data, extension=".rda" if is_workspace else ".rds")
        stored = rdata.conversion.convert(parsed, default_encoding="utf_8")
        named = stored if isinstance(stored, dict) else {"": stored}
        frames = {str(key): each for key, each in named.items() if isinstance(each, pd.DataFrame)}
        if not frames:
            raise NoTrialsError(f"{name} is an R file with no data frame. Save the trials as one.")
        known = {key: sum(map(knows, map(str, frame))) for key, frame in frames.items()}
        frame = frames[choose_part(known, name, title, "data frame")]
        limits.check_shape(name, *frame.shape)
        factors = dict.fromkeys(frame.select_dtypes("category"), object)
        return frame.astype(factors).rename(columns=str).reset_index(drop=True)

    frame = read_apart(read, name, "an R file", len(data))
    return frame_sheet(frame, name, range(1, len(frame) + 1)).noting("R")
