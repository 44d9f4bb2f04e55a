"""How the command line spells the keywords that messages name."""

import shlex
from collections.abc import Mapping

_FLAGS = {"bin_ms": "bin", "columns": "column", "hold_out": "all-trials", "output folder": "out"}
"""Those that are not the keyword with dashes."""


def as_flag(keyword: str, value: object) -> str:
    """``columns={"rt_ms": "RT"}`` becomes ``--column rt_ms=RT``. With no value, give ``...``."""
    is_set = keyword == "params" and isinstance(value, Mapping)
    flag = "--" + ("set" if is_set else _FLAGS.get(keyword, keyword.replace("_", "-")))
    if value is ... or isinstance(value, bool):
        return flag
    if isinstance(value, Mapping):
        return " ".join(f"{flag} {name}={_word(each)}" for name, each in value.items())
    if keyword == "where" and isinstance(value, list):
        return " ".join(f"{flag} {_word(each)}" for each in value)
    return f"{flag} {_word(value)}"


def _word(value: object) -> str:
    if isinstance(value, list | tuple):
        value = ",".join(map(str, value))
    return shlex.quote(str(value).lower() if isinstance(value, bool) else str(value))
