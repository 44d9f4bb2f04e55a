"""The compiled interpreter of a program. It is the same for every network, so it is cached once.

It moves values in and out, and leaves the arithmetic to routines and to the nodes' own steps.
"""

from nengo_gaze.backends.fast.routines.base import call_routine
from nengo_gaze.backends.fast.routines.line import FAULT, STEP, Line
from nengo_gaze.process import Array
from nengo_gaze.steps.cache import cached
from nengo_gaze.steps.calling import call_step

ROUTINE, CALL, TICK, IMPORT, EXPORT, FEED, RECORD = range(7)
"""The kinds of line. After its kind, a line has its size, where its entries, weights and numbers
start, an address or a slot, and its arguments."""

CODE_WIDTH = 10


@cached(nogil=True, _nrt=False, error_model="numpy", no_cfunc_wrapper=True)
def run(
    code: Array,
    entries: Array,
    weights: Array,
    numbers: Array,
    dt: float,
    all_rows: Array,
    all_states: Array,
    buffer: Array,
    ports: Array,
    feeds: Array,
    feed_slots: Array,
    records: Array,
    n_trials: int,
    n_steps: int,
    until_over: bool,
) -> int:
    """Run ``code`` for the first ``n_trials`` trials, ``n_steps`` times over.

    ``all_rows`` and ``all_states`` are (blocks, places, trials), and ``ports`` is (trials, slots).
    ``feeds`` and ``records`` are (trials, steps, slots). ``feed_slots`` says where in ``feeds``
    each node's values start, or is negative for one not fed. Steps beyond the length of
    ``records`` overwrite its last.
    ``until_over`` stops a single block early, once any trial's first record passes a half.
    Returns the number of steps taken, or 0 if any of the trials has a fault.
    """
    width, faults, last_kept = all_rows.shape[2], 0.0, records.shape[1] - 1
    for start in range(0, n_trials, width):
        rows, states = all_rows[start // width], all_states[start // width]
        memory = ports[start : min(start + width, n_trials)]
        n_lanes, step = len(memory), 0
        while step < n_steps:
            for number in range(len(code)):
                op = code[number]
                kind, size, at, slot = op[0], op[1], op[2], op[5]
                if kind == ROUTINE:
                    own, doubles, singles = entries[at:], weights[op[3] :], numbers[op[4] :]
                    line = Line(
                        size, at, op[6:], own, doubles, singles, rows, states, buffer, memory
                    )
                    call_routine(op[5], (line,))
                elif kind == CALL:
                    inputs, outputs = rows[op[6] : op[6] + size], rows[op[7] : op[7] + op[8]]
                    doubles, time = weights[op[3] :], rows[entries[at]]
                    call_step(op[5], (doubles, time, inputs, memory, op[9], outputs, n_lanes, dt))
                elif kind == TICK:
                    for lane in range(width):
                        rows[STEP, lane] += 1
                elif kind == IMPORT:
                    for lane in range(n_lanes):
                        for i in range(size):
                            rows[entries[at + i], lane] = memory[lane, slot + i]
                elif kind == EXPORT:
                    for lane in range(n_lanes):
                        for i in range(size):
                            memory[lane, slot + i] = rows[entries[at + i], lane]
                elif kind == FEED:
                    slot = feed_slots[slot]
                    for lane in range(n_lanes if slot >= 0 else 0):
                        for i in range(size):
                            rows[entries[at + i], lane] = feeds[start + lane, step, slot + i]
                else:
                    for lane in range(n_lanes if until_over else 0):
                        if rows[entries[at], lane] > 0.5:
                            n_steps = step + 1
                    # A report can hold a long log, so it is not copied only to be overwritten.
                    kept = min(step, last_kept)
                    for lane in range(n_lanes if step == n_steps - 1 or kept < last_kept else 0):
                        for i in range(size):
                            records[start + lane, kept, i] = rows[entries[at + i], lane]
            step += 1
        for lane in range(n_lanes):
            faults += rows[FAULT, lane]
    return 0 if faults else n_steps
