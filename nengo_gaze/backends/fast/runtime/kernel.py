"""The compiled interpreter of a program. It is the same for every network, so it is cached once.

Trials run in blocks of `LANES`. A block holds its signals as double-precision rows, and
its neurons' state as single-precision rows. Every lane does the same arithmetic in the
same order, so a trial's result does not depend on its place or its neighbours.
"""

from typing import Any

from nengo_gaze.backends.fast.routines.base import call_routine
from nengo_gaze.backends.fast.runtime import neurons
from nengo_gaze.backends.fast.runtime.random_numbers import next_centred, normal_pair, stream_start
from nengo_gaze.process import Array
from nengo_gaze.steps import simd
from nengo_gaze.steps.cache import cached
from nengo_gaze.steps.calling import call_step
from nengo_gaze.steps.simd import (
    LANES,
    absolute,
    double,
    everywhere,
    fma,
    inlined,
    item,
    load,
    maximum,
    single,
    store,
    where,
    whole,
)

SUM, DELAY, NOISE, FUSED_LIF, POPULATION, IMPORT, EXPORT, FEED, RECORD, CALL = range(10)
DECODE, ROUTINE = range(10, 12)
CODE_WIDTH = 10

ONE, KEY, OTHER_KEY, STEP, FAULT, SPARE = range(6)
"""Rows at fixed places. ``SPARE`` takes the results that padding makes. ``FAULT`` is 0 until
something overflows, and then 1 more than the place in the index of what did so first."""

GROUP = 4
"""Inputs, or decoders, that one pass over a population handles."""

NEGLIGIBLE = 1e-30
"""A decaying filter is set to zero here, before it reaches the slow subnormal numbers."""


_LARGEST_INPUT, LARGEST_STATE = 1e30, 1e300
"""Just short of overflow in single and in double precision. Neurons would turn what lies
beyond, and NaN, into ordinary spikes."""


@inlined
def blame(rows: Array, sound: Any, at: int) -> None:
    """Note a fault in the lanes that are not ``sound``, unless they have one."""
    if not everywhere(sound):
        fault = load(rows, FAULT)
        store(rows, FAULT, where(sound, fault, where(fault > 0.0, fault, double(at + 1))))


@inlined
def _has_fault(rows: Array, n_lanes: int) -> bool:
    total = 0.0
    for lane in range(n_lanes):
        total += rows[FAULT, lane]
    return total > 0


@inlined
def _delay(count: int, index: Array, at: int, rows: Array) -> None:
    largest = double(0)
    for i in range(count):
        value = load(rows, item(index, at + count + i))
        largest = maximum(absolute(value), largest)
        store(rows, item(index, at + i), where(absolute(value) < NEGLIGIBLE, 0.0, value))
    if not everywhere(largest < LARGEST_STATE):
        for i in range(count):
            size = maximum(absolute(load(rows, item(index, at + i))), 0.0)  # a node may pass NaN
            blame(rows, size < LARGEST_STATE, at + i)


@inlined
def _sum(count: int, index: Array, at: int, weights: Array, weight_at: int, rows: Array) -> None:
    """``index`` lists, for each sum, its row, its number of terms and their rows."""
    for _ in range(count):
        target, n_terms = item(index, at), item(index, at + 1)
        at += 2
        total, other = double(0), double(0)  # two chains hide the latency of addition
        for k in range(0, n_terms - 1, 2):
            total = fma(load(rows, item(index, at + k)), item(weights, weight_at + k), total)
            other = fma(
                load(rows, item(index, at + k + 1)), item(weights, weight_at + k + 1), other
            )
        at, weight_at = at + n_terms, weight_at + n_terms
        if n_terms & 1:
            total = fma(load(rows, item(index, at - 1)), item(weights, weight_at - 1), total)
        store(rows, target, total + other)


@inlined
def _seed(op: Any, rows: Array) -> Any:
    key, other_key = whole(load(rows, KEY)), whole(load(rows, OTHER_KEY))
    return stream_start(key, other_key, whole(load(rows, STEP)), op[9])


@inlined
def _fused_lif(
    n_inputs: int,
    n_decoders: int,
    is_noisy: bool,
    keeps_spikes: bool,
    op: Any,
    index: Array,
    numbers: Array,
    rows: Array,
    states: Array,
    buffer: Array,
) -> None:
    """Encode, step and decode in one pass. The two counts are constants: 1, 2 or 4."""
    size, at, number_at, first = op[1], op[2], op[3], op[4]
    constants = neurons.lif_constants(numbers, number_at)
    biases = number_at + neurons.N_CONSTANTS
    encoders = biases + size
    decoders = encoders + size * n_inputs
    x0 = single(load(rows, item(index, at)))
    x1 = single(load(rows, item(index, at + min(1, n_inputs - 1))))
    x2 = single(load(rows, item(index, at + min(2, n_inputs - 1))))
    x3 = single(load(rows, item(index, at + min(3, n_inputs - 1))))
    blame(rows, absolute(x0) + absolute(x1) + absolute(x2) + absolute(x3) < _LARGEST_INPUT, at)
    y0 = y1 = y2 = y3 = single(0)
    seed, width = _seed(op, rows) if is_noisy else whole(0), single(item(numbers, number_at + 5))
    for i in range(size):
        e, d = encoders + i * n_inputs, decoders + i * n_decoders
        current = fma(x0, item(numbers, e), item(numbers, biases + i))
        if n_inputs > 1:
            current = fma(x1, item(numbers, e + 1), current)
        if n_inputs > 2:
            current = fma(x3, item(numbers, e + 3), fma(x2, item(numbers, e + 2), current))
        if is_noisy:
            seed, jitter = next_centred(seed)
            current = fma(jitter, width, current)
        state, quiet = neurons.step_lif(load(states, first + i), current, constants)
        store(states, first + i, state)
        if keeps_spikes:
            store(buffer, i, where(quiet, 0.0, single(1)))
        y0 = y0 + where(quiet, 0.0, single(item(numbers, d)))
        if n_decoders > 1:
            y1 = y1 + where(quiet, 0.0, single(item(numbers, d + 1)))
        if n_decoders > 2:
            y2 = y2 + where(quiet, 0.0, single(item(numbers, d + 2)))
            y3 = y3 + where(quiet, 0.0, single(item(numbers, d + 3)))
    at += n_inputs
    store(rows, item(index, at), double(y0))
    if n_decoders > 1:
        store(rows, item(index, at + 1), double(y1))
    if n_decoders > 2:
        store(rows, item(index, at + 2), double(y2))
        store(rows, item(index, at + 3), double(y3))


@inlined
def _fused_lif_by_decoders(
    n_inputs: int, op: Any, index: Array, numbers: Array, rows: Array, states: Array
) -> None:
    if op[6] == 1:
        _fused_lif(n_inputs, 1, False, False, op, index, numbers, rows, states, states)
    elif op[6] == 2:
        _fused_lif(n_inputs, 2, False, False, op, index, numbers, rows, states, states)
    else:
        _fused_lif(n_inputs, GROUP, False, False, op, index, numbers, rows, states, states)


@inlined
def _fused_lif_with_extras(
    op: Any, index: Array, numbers: Array, rows: Array, states: Array, buffer: Array
) -> None:
    """With noise, or spikes left in ``buffer``. One count for both keeps the kernel small."""
    is_noisy, keeps = op[7] == neurons.NOISY_LIF, op[8] > 0
    if op[5] == 1:
        _fused_lif(1, 1, is_noisy, keeps, op, index, numbers, rows, states, buffer)
    elif op[5] == 2:
        _fused_lif(2, 2, is_noisy, keeps, op, index, numbers, rows, states, buffer)
    else:
        _fused_lif(GROUP, GROUP, is_noisy, keeps, op, index, numbers, rows, states, buffer)


@inlined
def _population(
    op: Any, index: Array, numbers: Array, rows: Array, states: Array, buffer: Array
) -> None:
    """Encode any inputs into ``buffer``, and step the neurons unless a routine does that next."""
    size, at, constants, first, n_inputs = op[1], op[2], op[3], op[4], op[5]
    kind, has_currents = op[7], op[8]
    number_at = constants + neurons.N_CONSTANTS
    for i in range(size):
        store(buffer, i, single(item(numbers, number_at + i)))
    number_at += size
    drive = single(0)
    for _ in range(n_inputs // GROUP):
        x0, x1 = single(load(rows, item(index, at))), single(load(rows, item(index, at + 1)))
        x2, x3 = single(load(rows, item(index, at + 2))), single(load(rows, item(index, at + 3)))
        drive = drive + (absolute(x0) + absolute(x1) + absolute(x2) + absolute(x3))
        for i in range(size):
            e = number_at + i * GROUP
            current = fma(x1, item(numbers, e + 1), fma(x0, item(numbers, e), load(buffer, i)))
            current = fma(x3, item(numbers, e + 3), fma(x2, item(numbers, e + 2), current))
            store(buffer, i, current)
        at, number_at = at + GROUP, number_at + size * GROUP
    if has_currents:
        for i in range(size):
            current = single(load(rows, item(index, at + i)))
            drive = drive + absolute(current)
            store(buffer, i, load(buffer, i) + current)
    blame(rows, drive < _LARGEST_INPUT, op[2])
    if kind == neurons.NOISY_LIF:
        seed, width = _seed(op, rows), single(item(numbers, constants + 5))
        for i in range(size):
            seed, jitter = next_centred(seed)
            store(buffer, i, fma(jitter, width, load(buffer, i)))

    neurons.step_buffer(kind, size, buffer, states, first, numbers, constants)


@inlined
def _decode(op: Any, index: Array, numbers: Array, rows: Array, buffer: Array) -> None:
    """Decode the outputs in ``buffer``, and copy those that are read to their rows."""
    size, at, number_at, n_decoders, n_outputs = op[1], op[2], op[3], op[4], op[5]
    for _ in range(n_decoders // GROUP):
        y0 = y1 = y2 = y3 = single(0)
        for i in range(size):
            output, d = load(buffer, i), number_at + i * GROUP
            y0, y1 = fma(output, item(numbers, d), y0), fma(output, item(numbers, d + 1), y1)
            y2, y3 = fma(output, item(numbers, d + 2), y2), fma(output, item(numbers, d + 3), y3)
        store(rows, item(index, at), double(y0))
        store(rows, item(index, at + 1), double(y1))
        store(rows, item(index, at + 2), double(y2))
        store(rows, item(index, at + 3), double(y3))
        at, number_at = at + GROUP, number_at + size * GROUP
    for i in range(n_outputs):
        store(rows, item(index, at + i), double(load(buffer, item(index, at + n_outputs + i))))


@inlined
def _noise(count: int, index: Array, at: int, position: int, rows: Array) -> None:
    key, other_key = whole(load(rows, KEY)), whole(load(rows, OTHER_KEY))
    step = whole(load(rows, STEP))
    for i in range(0, count, 2):
        first, second = normal_pair(key, other_key, step, position + i)
        store(rows, item(index, at + i), double(first))
        store(rows, item(index, at + i + 1), double(second))


@inlined
def _copy_in(op: Any, index: Array, rows: Array, tape: Array, step: int, slot: int) -> None:
    for lane in range(len(tape)):
        for i in range(op[1]):
            rows[item(index, op[2] + i), lane] = tape[lane, step, slot + i]


@inlined
def _copy_out(op: Any, index: Array, rows: Array, tape: Array, step: int) -> None:
    for lane in range(len(tape)):
        for i in range(op[1]):
            tape[lane, step, op[3] + i] = rows[item(index, op[2] + i), lane]


@inlined
def _call(
    op: Any, index: Array, rows: Array, steps: tuple[Array, Array, float], memory: Array
) -> None:
    """Take a compiled step for each trial, once its inputs are in adjacent rows."""
    n_inputs, at, first, n_outputs, slot = op[1], op[2], op[3], op[4], op[5]
    addresses, constants, dt = steps
    for i in range(op[9]):
        store(rows, first + i, load(rows, item(index, at + 1 + i)))
    inputs, outputs = rows[first : first + n_inputs], rows[op[8] : op[8] + n_outputs]
    time = rows[item(index, at)]
    arguments = (constants[op[7] :], time, inputs, memory, slot, outputs, len(memory), dt)
    call_step(item(addresses, op[6]), arguments)


@inlined
def _is_any_over(rows: Array, done: int, n_lanes: int) -> bool:
    over = False
    for lane in range(n_lanes):
        over |= rows[done, lane] > 0.5
    return over


@cached(also=simd.SOURCE, nogil=True, _nrt=False, error_model="numpy")
def run(
    code: Array,
    index: Array,
    weights: Array,
    numbers: Array,
    steps: tuple[Array, Array, float],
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
    """Run ``code`` for the first ``n_trials`` lanes, ``n_steps`` times over.

    ``ports`` is (trials, slots); ``feeds`` and ``records`` are (trials, steps, slots).
    ``feed_slots`` says where in ``feeds`` each node's values start, or is negative for one
    not fed. Steps beyond the length of ``records`` overwrite its last.
    ``until_over`` stops a single block early, once any trial's first record passes a half.
    Returns the number of steps taken, or 0 if any of the trials has a fault.
    """
    faulty = False
    for block in range((n_trials + LANES - 1) // LANES):
        rows, states = all_rows[block], all_states[block]
        start, stop = block * LANES, min((block + 1) * LANES, n_trials)
        for step in range(n_steps):
            kept, is_over = min(step, records.shape[1] - 1), False
            for line in range(len(code)):
                op = code[line]
                kind, count, at = op[0], op[1], op[2]
                if kind == SUM:
                    _sum(count, index, at, weights, op[3], rows)
                elif kind == FUSED_LIF and (op[7] == neurons.NOISY_LIF or op[8]):
                    _fused_lif_with_extras(op, index, numbers, rows, states, buffer)
                elif kind == FUSED_LIF and op[5] == 1:
                    _fused_lif_by_decoders(1, op, index, numbers, rows, states)
                elif kind == FUSED_LIF and op[5] == 2:
                    _fused_lif_by_decoders(2, op, index, numbers, rows, states)
                elif kind == FUSED_LIF:
                    _fused_lif_by_decoders(GROUP, op, index, numbers, rows, states)
                elif kind == POPULATION:
                    _population(op, index, numbers, rows, states, buffer)
                elif kind == DECODE:
                    _decode(op, index, numbers, rows, buffer)
                elif kind == ROUTINE:
                    memory = ports[start:stop]
                    call_routine(op[5], (op, index, weights, numbers, rows, buffer, memory))
                elif kind == DELAY:
                    _delay(count, index, at, rows)
                elif kind == NOISE:
                    _noise(count, index, at, op[3], rows)
                elif kind == CALL:
                    _call(op, index, rows, steps, ports[start:stop])
                elif kind == IMPORT:
                    _copy_in(op, index, rows, ports[start:stop, None], 0, op[3])
                elif kind == EXPORT:
                    _copy_out(op, index, rows, ports[start:stop, None], 0)
                elif kind == RECORD:
                    is_over = until_over and _is_any_over(rows, item(index, at), stop - start)
                    # A report can hold a long log, so it is not copied only to be overwritten.
                    if is_over or step == n_steps - 1 or kept < records.shape[1] - 1:
                        _copy_out(op, index, rows, records[start:stop], kept)
                elif kind == FEED and feed_slots[op[3]] >= 0:
                    _copy_in(op, index, rows, feeds[start:stop], step, feed_slots[op[3]])
            if is_over:
                n_steps = step + 1
                break
        faulty |= _has_fault(rows, stop - start)
    return 0 if faulty else n_steps
