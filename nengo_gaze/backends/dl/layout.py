"""Keeps ensembles of different sizes in different tensors.

nengo-dl stores all signals that merged operators touch in one tensor, and TensorFlow
copies a tensor for each write to a part of it. With many unlike ensembles, every small
write would copy the state of all neurons. Import this module only after `import_nengo_dl`.
"""

from collections import defaultdict

from nengo.builder import Operator, Signal
from nengo_dl import graph_optimizer

Plan = list[tuple[Operator, ...]]

_SMALL = 32
"""Signals with fewer rows are cheap to copy, and all share a class."""


def planner(operators: list[Operator]) -> Plan:
    """nengo-dl's plan, with operators merged only if their signals are of the same classes."""
    plan: Plan = []
    for merged in graph_optimizer.tree_planner(operators):
        alike = defaultdict(list)
        for operator in merged:
            alike[tuple(map(_size_class, operator.all_signals))].append(operator)
        plan += map(tuple, alike.values())
    return plan


def sorter(plan: Plan, n_passes: int) -> tuple[list[Signal], Plan]:
    """nengo-dl's order of signals, class by class, so that it starts a new tensor for each."""
    signals, plan = graph_optimizer.order_signals(plan, n_passes)
    return sorted(signals, key=_size_class), plan


def _size_class(signal: Signal) -> int:
    rows = (*signal.base.shape, 1)[0]
    return rows if rows >= _SMALL else 0
