"""The sides of a question that are not circuits: logic, and functions that Python computes.

A truth table is logic, and f and a list of cases are computed functions.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from netgen.budget import SECOND, Budget, check_time
from netgen.logic.from_netlist import run_on_literals
from netgen.logic.graph import FALSE, TRUE, LogicGraph
from netgen.logic.sat.parity_graph import instantiate
from netgen.logic.sat.patterns import aimed_patterns
from netgen.netlist import Netlist
from netgen.simulation.bitsliced import (
    Slices,
    States,
    Words,
    from_words,
    run_slices,
    slices_to_words,
    to_slices,
)

if TYPE_CHECKING:
    from netgen.verify.methods.findings import Attempt, Finding
    from netgen.verify.question import Question

_MOST_BITS_HELD = 1 << 31
"""The values of all nodes on one batch of inputs take at most 256 MB."""
_MOST_WORDS_PER_BATCH = 512
"""Longer integers no longer fit in the processor's cache."""
_NODES_PER_UNIT_OF_WORK = 100
"""Python's long integers take about 1e10 nodes times inputs a second."""
_AIMING_WORK = SECOND // 2
_CALLS_BETWEEN_POLLS = 256


class Ends(NamedTuple):
    """What a side gives on some inputs, as bit slices with a row for each wire."""

    values: Slices
    unspecified: Slices | None = None
    """Where a value is a don't-care, or for the side under test, unknown."""


class Function(ABC):
    """A side that is known by the basis state that it gives for each basis state."""

    fixes_phases: bool
    """Whether a circuit must give all the inputs the same phase."""
    work_per_input: float

    @property
    def is_classical(self) -> bool:
        """Whether it asks for no change of sign."""
        return True

    @abstractmethod
    def ends(self, starts: Slices) -> Ends:
        """Return the outputs for some inputs."""

    @abstractmethod
    def samples(self, question: Question, most: int) -> list[States]:
        """Return sets of inputs that tell more than random ones, of about `most` each."""


@dataclass(frozen=True)
class LogicSide(Function):
    """A graph whose input k is wire k. A wire that has no output may end with any value."""

    graph: LogicGraph
    outputs: dict[int, tuple[int, int]]
    """For a wire, the literal of its final value, and one that is true where that is left open."""
    qubits: int
    fixes_phases: bool = True
    telling_inputs: Callable[[], list[States]] = list
    """Makes sets of samples that are known from elsewhere, such as the cubes of a table."""

    @staticmethod
    def of(graph: LogicGraph) -> LogicSide:
        """Return logic with its input k and its output k on wire k."""
        outputs = {wire: (port.literal, port.dont_care) for wire, port in enumerate(graph.outputs)}
        return LogicSide(graph, outputs, max(len(graph.inputs), len(outputs)))

    @property
    def work_per_input(self) -> float:  # type: ignore[override]
        """The work of simulating one input."""
        return len(self.graph.nodes) / _NODES_PER_UNIT_OF_WORK

    def literals(self) -> list[int]:
        """Return the two literals of each wire in turn."""
        pairs = (self.outputs.get(wire, (FALSE, TRUE)) for wire in range(self.qubits))
        return [literal for pair in pairs for literal in pair]

    def ends(self, starts: Slices) -> Ends:
        """Return the outputs for some inputs."""
        graph, literals = self.graph, self.literals()
        step = min(max(_MOST_BITS_HELD // 64 // len(graph.nodes), 1), _MOST_WORDS_PER_BATCH)
        rows = np.zeros((2 * len(starts), starts.shape[1]), dtype=np.uint64)
        rows[len(literals) + 1 :: 2] = ~np.uint64(0)
        for first in range(0, starts.shape[1], step):
            check_time()
            columns = starts[: len(graph.inputs), first : first + step]
            size = 8 * columns.shape[1]
            values = graph.evaluate(from_words(columns), (1 << 8 * size) - 1, literals)
            packed = np.frombuffer(b"".join(v.to_bytes(size, "little") for v in values), np.uint64)
            rows[: len(literals), first : first + step] = packed.reshape(len(literals), -1)
        return Ends(rows[::2], rows[1::2])

    def samples(self, question: Question, most: int) -> list[States]:
        """Return the telling inputs, and inputs that make the widest ANDs true."""
        return [*self.telling_inputs(), aimed_patterns(self.graph, Budget(_AIMING_WORK))[:most]]


@dataclass(frozen=True)
class Computed(Function):
    """A function on the first `width` qubits. All other qubits must end at 0."""

    width: int
    value: Callable[[int], int]
    work_per_input: float
    telling_inputs: Callable[[Question, int], list[States]] | None = None
    table: Callable[[], Words] | None = None
    """Returns all the values at once, where that is faster than a call for each."""
    sign: Callable[[int], bool] | None = None
    """Says whether an input's amplitude is negated."""
    proof: Callable[[Question, Attempt], Finding | None] | None = None
    """An argument of the function's own. It is given only questions about classical sides."""
    fixes_phases: bool = True

    @property
    def is_classical(self) -> bool:
        """Whether it asks for no change of sign."""
        return self.sign is None

    def ends(self, starts: Slices) -> Ends:
        """Return the outputs for some inputs."""
        inputs = slices_to_words(starts[: self.width], 64 * starts.shape[1])
        values: States = self.table()[inputs[:, 0]] if self.table else self._values(inputs)
        ends = np.zeros_like(starts)
        ends[: self.width] = to_slices(values, self.width)
        return Ends(ends)

    def samples(self, question: Question, most: int) -> list[States]:
        """Return the telling inputs."""
        return self.telling_inputs(question, most) if self.telling_inputs else []

    def _values(self, inputs: Words) -> list[int]:
        values = []
        for index, state in enumerate(from_words(inputs)):
            if index % _CALLS_BETWEEN_POLLS == 0:
                check_time()
            values.append(self.value(state))
        return values


def ends_of(side: Netlist | Function, starts: Slices) -> Ends:
    """Simulate a function, or a circuit of classical gates."""
    return Ends(run_slices(side, starts)) if isinstance(side, Netlist) else side.ends(starts)


def add_logic(
    side: Netlist | LogicSide, graph: LogicGraph, starts: Sequence[int]
) -> list[tuple[int, int]]:
    """Build a classical side in a graph, on these literals. Return each wire's two literals."""
    if isinstance(side, Netlist):
        bits = [FALSE] * (len(side.wires) - side.qubits)
        ends = run_on_literals(side.gates, graph, [*starts[: side.qubits], *bits])
        return [(literal, FALSE) for literal in ends[: side.qubits]]
    copied = instantiate(side.graph, starts[: len(side.graph.inputs)], side.literals(), graph)
    return list(zip(copied[::2], copied[1::2], strict=True))
