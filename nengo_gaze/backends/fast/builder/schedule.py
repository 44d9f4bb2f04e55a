"""Sorts a step's instructions into levels, so that those of one level can share a vector."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from nengo_gaze.backends.fast.builder.instructions import (
    CompiledStep,
    Delay,
    Instruction,
    Noise,
    Population,
    Sum,
    Transfer,
)
from nengo_gaze.backends.fast.routines.base import Routine
from nengo_gaze.backends.fast.runtime import kernel


def levels(instructions: Iterable[Instruction]) -> Iterator[list[Instruction]]:
    """Each level needs only what the levels before it wrote. A delay comes last."""
    ready: dict[int, int] = {}
    by_level: dict[int, list[Instruction]] = defaultdict(list)
    delays: list[Instruction] = []
    for each in instructions:
        if isinstance(each, Delay):
            delays.append(each)
            continue
        level = max((ready.get(row, 0) for row in rows_read(each)), default=0)
        ready.update(dict.fromkeys(_rows_written(each), level + 1))
        by_level[level].append(each)
    yield from (by_level[level] for level in sorted(by_level))
    yield delays


def rows_read(instruction: Instruction) -> Iterable[int]:
    """The rows that must be ready before an instruction."""
    match instruction:
        case Sum(_, form):
            return form
        case Delay(sources):
            return sources.values()
        case Transfer(kind, rows) if kind != kernel.IMPORT:  # a feed replaces what was computed
            return rows
        case Population():
            return [*instruction.inputs, *instruction.currents]
        case CompiledStep():
            return [instruction.time, *instruction.inputs]
        case Routine():
            return instruction.reads
    return ()


def _rows_written(instruction: Instruction) -> Sequence[int]:
    match instruction:
        case Sum(row):
            return [row]
        case Noise(rows) | Transfer(kernel.IMPORT | kernel.FEED, rows):
            return rows
        case Population():
            return [*instruction.outputs, *instruction.decoders, *instruction.state_rows]
        case CompiledStep():
            return instruction.outputs
        case Routine():
            return instruction.writes
    return ()
