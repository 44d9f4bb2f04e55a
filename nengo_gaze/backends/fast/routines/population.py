"""The way into any population of neurons, and the way out. The buffer holds what lies between."""

from nengo_gaze.backends.fast.routines.line import (
    LARGEST_INPUT,
    Line,
    blame,
    entry,
    gather,
    numbers,
    write,
)
from nengo_gaze.steps.simd import absolute, double, fma, load, single, store

GROUP = 4
"""Inputs, or decoders, that one pass over a population handles."""


def encode(line: Line) -> None:
    """Fill the buffer with currents.

    The arguments count the inputs that the neurons share, and say whether each neuron has one of
    its own too. The entries are those rows, and the numbers are the biases and the encoders.
    """
    size, buffer, n_inputs = line.size, line.buffer, line.arguments[0]
    for i in range(size):
        store(buffer, i, numbers(line, i))
    drive = single(0)
    for at in range(0, n_inputs, GROUP):
        x0, x1 = single(gather(line, at)), single(gather(line, at + 1))
        x2, x3 = single(gather(line, at + 2)), single(gather(line, at + 3))
        drive = drive + (absolute(x0) + absolute(x1) + absolute(x2) + absolute(x3))
        for i in range(size):
            e = size * (1 + at) + i * GROUP
            current = fma(x1, numbers(line, e + 1), fma(x0, numbers(line, e), load(buffer, i)))
            current = fma(x3, numbers(line, e + 3), fma(x2, numbers(line, e + 2), current))
            store(buffer, i, current)
    for i in range(size * line.arguments[1]):
        current = single(gather(line, n_inputs + i))
        drive = drive + absolute(current)
        store(buffer, i, load(buffer, i) + current)
    blame(line, drive < LARGEST_INPUT, 0)


def decode(line: Line) -> None:
    """Apply a few decoders to the outputs of a block of trials. The argument counts them."""
    size = line.size
    for at in range(0, line.arguments[0], GROUP):
        y0 = y1 = y2 = y3 = single(0)
        for i in range(size):
            output, d = load(line.buffer, i), size * at + i * GROUP
            y0, y1 = fma(output, numbers(line, d), y0), fma(output, numbers(line, d + 1), y1)
            y2, y3 = fma(output, numbers(line, d + 2), y2), fma(output, numbers(line, d + 3), y3)
        write(line, at, double(y0))
        write(line, at + 1, double(y1))
        write(line, at + 2, double(y2))
        write(line, at + 3, double(y3))


def give_out(line: Line) -> None:
    """Copy outputs to rows. The entries list places in the buffer, and then the rows."""
    for i in range(line.size):
        write(line, line.size + i, double(load(line.buffer, entry(line, i))))
