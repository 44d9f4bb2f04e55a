"""A task as plain data, and that as TOML."""

import dataclasses
import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomli_w

from nengo_gaze.errors import InputError, check_count, unknown_name
from nengo_gaze.machine.files import check_file, staged
from nengo_gaze.tables.text import read_text
from nengo_gaze.tasks.stimuli import KINDS, Part, Picture, Value

FORMAT_VERSION = 1

_LONGEST_QUOTE = 60


def as_data(parts: Sequence[Part], end_ms: Value) -> dict[str, Any]:
    """A list of tables for each kind of part, without the fields that have their defaults.

    A picture always states its width, since that differs from lab to lab.
    """
    data: dict[str, Any] = {"format_version": FORMAT_VERSION, "end_ms": end_ms}
    for part in parts:
        shown = {"width_deg": part.width_deg} if isinstance(part, Picture) else {}
        data.setdefault(part.kind, []).append({"name": part.name, **part.given(), **shown})
    return data


def from_data(data: Any) -> tuple[list[Part], dict[str, Any]]:
    """The parts, and the task's keywords."""
    if not isinstance(data, Mapping):
        raise InputError(f"a task must be a table of keys and values, not {data!r}.")
    version = data.get("format_version", FORMAT_VERSION)
    check_count("format_version", version, 1)
    if version > FORMAT_VERSION:
        raise InputError("it comes from a newer nengo_gaze. Upgrade to open it.")
    for key in data:
        if key not in (known := ["end_ms", *KINDS, "format_version"]):
            raise unknown_name("key", key, known)
    parts = []
    for kind in KINDS:
        entries = data.get(kind, [])
        if not (isinstance(entries, list) and all(isinstance(each, Mapping) for each in entries)):
            raise InputError(f"begin each {kind} with a line [[{kind}]], and give it a name.")
        parts += [_part(kind, number, entry) for number, entry in enumerate(entries, 1)]
    return parts, {"end_ms": data["end_ms"]} if "end_ms" in data else {}


def _part(kind: str, number: int, entry: Mapping[str, Any]) -> Part:
    fields = {each.name: each.default for each in dataclasses.fields(KINDS[kind])}
    title = f"{kind} {entry.get('name', number)!r}"
    for key in entry:
        if key == "end_ms":
            raise InputError(
                f"{title}, end_ms: this key belongs to the whole task. Move it to the top of the "
                "file."
            )
        if key not in fields:
            raise InputError(f"{title}: {unknown_name('key', key, fields)}")
    for key, default in fields.items():
        if default is dataclasses.MISSING and key not in entry:
            raise InputError(f"{title}, {key}: it is missing, and every {kind} needs one.")
    return KINDS[kind](**entry)


def as_toml(data: Mapping[str, Any]) -> str:
    """Each part has its own paragraph, however short, which is the easiest form to edit."""
    paragraphs = [tomli_w.dumps({key: each for key, each in data.items() if key not in KINDS})]
    for kind in KINDS:
        paragraphs += [f"[[{kind}]]\n{tomli_w.dumps(entry)}" for entry in data.get(kind, ())]
    return "\n".join(paragraphs)


def write(text: str, path: Path, force: bool) -> None:
    """Write the file whole, or not at all."""
    check_file(path, force)
    with staged(path.parent, [path.name], force) as scratch:
        (scratch / path.name).write_text(text, "utf-8")


def read(path: Path) -> dict[str, Any]:
    """The data in a TOML file, in any encoding that an editor may have saved it in."""
    text = re.sub(r"\r\n?", "\n", read_text(path, "TOML"))
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path} is nested too deeply to be a task.") from None
    except ValueError as error:
        raise InputError(f"{path}{_place(text, str(error))} is not valid TOML: {error}.") from None


def _place(text: str, message: str) -> str:
    """The part in which TOML is broken, and the line itself."""
    found = re.search(r"at line (\d+)", message)
    lines = text.rstrip().split("\n")[: int(found[1]) if found else None]
    header, *own = ("\n" + "\n".join(lines)).rsplit("\n[[", 1)[-1].split("\n")
    kind = header.partition("]")[0].strip()
    name = re.search(r"""^\s*name\s*=\s*["'](.+?)["']""", "\n".join(own), re.MULTILINE)
    part = f" {kind} {name[1]!r}:" if name and kind in KINDS else ""
    return f":{part} the line {lines[-1].strip()[:_LONGEST_QUOTE]!r}"
