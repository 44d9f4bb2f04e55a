"""Keeps the studies that are finished, so that a stopped plan can go on."""

import contextlib
import hashlib
import json
from pathlib import Path
from typing import Any

from nengo_gaze.errors import InputError, option
from nengo_gaze.fitting.study import Study
from nengo_gaze.machine.files import staged

KEPT = "finished-studies"
_DAMAGED = (OSError, ValueError, LookupError, TypeError)


class Store:
    """The finished studies' rows, each in a file that names the plan it belongs to."""

    def __init__(self, out: Path | None, info: dict, pilot: Study, force: bool) -> None:
        trials = pilot.people.rows.to_csv() + pilot.people.outputs.to_csv()
        plain = {key: value for key, value in info.items() if key != "remarks"}
        described = repr([plain, trials, pilot.asked.method])
        self._digest = hashlib.sha256(described.encode()).hexdigest()[:16]
        self._folder, self.rows = out and out / KEPT, dict[int, list[dict[str, Any]]]()
        paths = sorted(self._folder.glob("study-*.json")) if self._folder else []
        for path in paths:
            if self._digest in path.name:
                with contextlib.suppress(*_DAMAGED):  # run it again
                    rows = json.loads(path.read_text("utf-8"))
                    self.rows[rows[0]["study"]] = rows
            elif force:
                path.unlink()
            else:
                raise InputError(
                    f"{option('out', out)} holds the finished studies of another plan. Choose "
                    f"another folder, or use {option('force', True)} to replace them."
                )

    def add(self, number: int, rows: list[dict[str, Any]]) -> None:
        """Keep one study."""
        self.rows[number] = rows
        if self._folder:
            name = f"study-{number}-{self._digest}.json"
            with staged(self._folder, [name], force=True) as scratch:
                (scratch / name).write_text(json.dumps(rows), "utf-8")
