"""Which files of a folder or an archive may be tables, and what their names say."""

import itertools
import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePosixPath

from nengo_gaze.errors import InputError
from nengo_gaze.tables import limits

_TABLE = re.compile(
    r"(.*)\.(csv|tsv|tab|txt|dat|asc|json|jsonl|ndjson|xls[xmb]?|ods|parquet|dta|z?sav|mat|rds|"
    r"rda|rdata|zip|tar|tgz)(\.(gz|bz2|xz))?",
    re.IGNORECASE,
)
_HIDDEN = re.compile(r"\.[^.].*|~\$.*|__MACOSX|__pycache__")
_PROSE = re.compile(r"(read_?me|changes|licen[cs]e|notes|requirements)\b.*", re.IGNORECASE)
_BIDS_TRIALS = re.compile(r"sub-.*_(events|beh)\.tsv(\.gz)?")
_BIDS_COPIES = {"derivatives", "sourcedata"}
_BIDS_COLUMNS = {"sub": "subject", "ses": "session", "task": "bids_task", "run": "run"}
_RESULTS = {"run.json", "params.json"}


def files_under(folder: Path) -> list[str]:
    """Each file's path from the folder, but for hidden folders and those of our own results."""

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: {error.strerror}. Check the path.")

    paths: list[str] = []
    for root, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if not _HIDDEN.fullmatch(name)]
        is_result = _RESULTS & set(files) and {"trials.csv", "scores.csv"} & set(files)
        if is_result and Path(root) != folder:
            continue
        names = [name for name in files if is_table_name(name) and not Path(root, name).is_fifo()]
        paths += [Path(root, name).relative_to(folder).as_posix() for name in names]
        limits.check_size(str(folder), len(paths), limits.MAX_FILES, "files")
    return paths


def is_table_name(path: str) -> bool:
    """Whether a file has a table's suffix, and is neither hidden nor a README."""
    parts = PurePosixPath(path).parts
    hidden = any(map(_HIDDEN.fullmatch, parts))
    return bool(_TABLE.fullmatch(path)) and not hidden and not _PROSE.fullmatch(parts[-1])


def tables_among(paths: Iterable[str]) -> list[str]:
    """The paths that may be tables, with p2 before p10. Of BIDS, only the raw events."""
    tables = sorted(filter(is_table_name, paths), key=_natural)
    bids = [path for path in tables if _BIDS_TRIALS.fullmatch(PurePosixPath(path).name)]
    raw = [path for path in bids if _BIDS_COPIES.isdisjoint(PurePosixPath(path).parts)]
    return raw or bids or tables


def bids_columns(path: str) -> dict[str, str]:
    """What a name such as ``sub-01_ses-2_events.tsv`` says of every row in the file."""
    name = PurePosixPath(path.replace("\\", "/")).name
    if not name.startswith("sub-"):
        return {}
    entities = dict(re.findall(r"(?:^|_)([a-z]+)-([A-Za-z0-9+]+)(?=[_.]|$)", name))
    return {column: entities[key] for key, column in _BIDS_COLUMNS.items() if key in entities}


def made_unique(names: Sequence[str]) -> list[str]:
    """The names, with ``(2)`` after one that comes a second time, and so on."""
    counts: Counter[str] = Counter()
    distinct = []
    for name in names:
        counts[name] += 1
        distinct.append(f"{name} ({counts[name]})" if counts[name] > 1 else name)
    return distinct


def short_names(paths: Sequence[str]) -> list[str]:
    """A different label for each file: its name, or its folder where files share a name."""
    files = [PurePosixPath(re.sub(r" \(\d+\)$", "", path)) for path in paths]
    stems = [found[1] if (found := _TABLE.fullmatch(f.name)) else f.name for f in files]
    counts = Counter(stems)
    shared = {n: files[n].parent.parts for n, stem in enumerate(stems) if counts[stem] > 1}
    levels = zip(*shared.values(), strict=False)
    n_common = len(list(itertools.takewhile(lambda names: len(set(names)) == 1, levels)))
    is_alone = len(set(shared.values())) == len(shared)
    for index, parts in shared.items():
        own = parts[n_common:]
        stems[index] = "/".join(own if own and is_alone else (*own, stems[index]))
    return made_unique(stems)


def _natural(path: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path), path
