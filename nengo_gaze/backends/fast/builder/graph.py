"""What a built model's operators read and write, and in which order they can run."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

from nengo.builder import Operator, Signal
from nengo.exceptions import BuildError
from nengo.utils.simulator import operator_dependency_graph


class Graph:
    """Operators with the links between them. ``given`` signals are written from outside."""

    def __init__(self, ops: Sequence[Operator], given: Sequence[Signal]) -> None:
        for op in ops:
            if not type(op).__module__.startswith("nengo.builder."):
                raise BuildError(
                    f"The fast backend cannot run the operator {type(op).__name__}. "
                    "Use the nengo backend (nengo.Simulator) for this network."
                )
        self.ops = ops
        self._given = set(given)
        self.readers: dict[Signal, list[Operator]] = defaultdict(list)
        self.writers: dict[Signal, list[Operator]] = defaultdict(list)
        for op in ops:
            for signal in op.reads:
                self.readers[signal.base].append(op)
            for signal in op.sets + op.incs + op.updates:
                self.writers[signal.base].append(op)

    def is_constant(self, signal: Signal) -> bool:
        """Whether a signal keeps its initial value."""
        return not self.writers[signal.base] and signal.base not in self._given

    def is_changing_matrix(self, signal: Signal) -> bool:
        """Whether a signal, such as learned weights, stays in Python."""
        return signal.base.ndim > 1 and not self.is_constant(signal)

    def waves(
        self, in_python: Callable[[Operator], bool]
    ) -> Iterator[tuple[list[Operator], list[Operator]]]:
        """All that the kernel can do, then all that Python can, in turn, to switch seldom."""
        followers = operator_dependency_graph(self.ops)
        position = {op: index for index, op in enumerate(self.ops)}
        waiting = Counter(op for later in followers.values() for op in later)
        free = [op for op in self.ops if not waiting[op]]

        def freed_by(op: Operator) -> list[Operator]:
            waiting.subtract(list(followers[op]))
            # Sums round by their order, so it must not depend on how Python hashes operators.
            return sorted((op for op in followers[op] if not waiting[op]), key=position.__getitem__)

        remaining = len(self.ops)
        while free:
            compiled: list[Operator] = []
            python: list[Operator] = []
            for op in free:
                if in_python(op):
                    python.append(op)
                else:
                    compiled.append(op)
                    free.extend(freed_by(op))
            yield compiled, python
            remaining -= len(free)
            free = [later for op in python for later in freed_by(op)]
        if remaining:
            raise BuildError("Input graph has cycles. Give a synapse to a connection in each loop.")
