"""The reader's fast path: evaluate many lines at once when they differ only in their numbers.

A stretch of the file is reduced with numpy to each line's *pattern*, in which placeholders stand
for the numbers: `rz(0.25) q[7];` has the pattern `rz(#) q[#];`. Each common pattern is parsed once
by the ordinary parser, and evaluated with an array in place of each number. The ordinary reader
gets every other line, and any pattern whose evaluation fails, so it reports all errors.
A line with several statements counts as a line for each.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netgen.errors import NetgenError
from netgen.formats.assembly import Assembler
from netgen.formats.collector import Collector
from netgen.formats.operations import Operation
from netgen.formats.qasm.reading import statements as syntax
from netgen.formats.qasm.reading.definitions import Definitions
from netgen.formats.qasm.reading.evaluation import Evaluator, Names
from netgen.formats.qasm.reading.fast_path.joined_registers import JoinedRegisters
from netgen.formats.qasm.reading.fast_path.line_patterns import (
    Patterns,
    one_statement_a_line,
    patterns_of,
)
from netgen.formats.qasm.reading.parser import Parser
from netgen.formats.qasm.reading.tokens import FLOAT_COLUMN, INTEGER_COLUMN, Node, Tokens
from netgen.limits import MAX_WIRES
from netgen.netlist import Gate, Gates, Kind
from netgen.netlist.arrays import Indices, offsets_of

STATEMENTS_BEFORE_START = 16
"""How many ordinary statements must follow a declaration before the fast path is tried."""

_FIRST_BYTES, _MOST_BYTES = 1 << 12, 1 << 19
"""A stretch starts small, since a declaration discards it, and grows to about a cache's size."""
_FEWEST_LINES = 5
"""Evaluating a pattern costs about as much as reading this many lines in the ordinary way."""
_MOST_GATES_A_LINE, _WIDEST_CONDITION = 64, 128
"""Each gate and each bit is a numpy call here, so larger statements gain nothing."""


class _Unsuitable(NetgenError):
    """The pattern needs the ordinary reader."""


class _Stretch(NamedTuple):
    """The gates of the lines that could be evaluated, among some consecutive lines."""

    line_starts: Sequence[int]
    """Byte offsets in the file, and then the end of the last line."""
    first_gates: Indices
    stops: list[int]
    """The lines that are left to the ordinary reader, and then the number of lines."""
    gates: Gates
    phases: NDArray[np.float64]
    """The global phase of each line."""


class _Group(NamedTuple):
    """Lines of one pattern. Operands and angles of the gates may be arrays, an entry a line."""

    lines: Indices
    gates: Sequence[Gate]


class SimilarLines:
    """Takes runs of simple lines from `tokens`, between the ordinary reader's statements."""

    def __init__(
        self,
        tokens: Tokens,
        collector: Collector,
        assembler: Assembler,
        evaluator: Evaluator,
        definitions: Definitions,
        names: Names,
    ) -> None:
        self._tokens, self._collector, self._assembler = tokens, collector, assembler
        self._evaluator, self._definitions, self._names = evaluator, definitions, names
        self._has_else = b"else" in tokens.data  # It may follow an `if` on a later line.
        self.forget()

    def forget(self) -> None:
        """Drop what was evaluated in advance, because a name has taken on a new meaning."""
        self._stretch: _Stretch | None = None
        self._registers = JoinedRegisters(self._names)
        self._wait, self._bytes = STATEMENTS_BEFORE_START, _FIRST_BYTES

    def take_lines(self) -> None:
        """Add the gates of the simple lines that follow the last statement."""
        tokens = self._tokens
        self._wait -= 1
        while self._wait < 0:
            start = tokens.place + tokens.data.startswith(b"\n", tokens.place)
            if self._stretch is None or start >= self._stretch.line_starts[-1]:
                end = _end_of_stretch(tokens.data, start, start + self._bytes)
                if not end:
                    return
                self._stretch = self._evaluated(start, end)
                self._bytes = min(4 * self._bytes, _MOST_BYTES)
            line_starts, first_gates, stops, gates, phases = self._stretch
            line = bisect_left(line_starts, start)
            stop = stops[bisect_left(stops, line)]
            if stop == line or line_starts[line] != start:
                return
            self._collector.place = start
            if first_gates[stop] > first_gates[line]:
                self._collector.extend(gates.slice(first_gates[line], first_gates[stop]))
            self._collector.global_phase += float(phases[line:stop].sum())
            tokens.place = line_starts[stop]

    def _evaluated(self, start: int, end: int) -> _Stretch:
        text, offsets = one_statement_a_line(self._tokens.data[start:end])
        line_starts = start + offsets
        patterns = patterns_of(self._registers.joined_in(text))
        choices = patterns.choices.astype(np.min_scalar_type(len(patterns.distinct)))
        by_pattern = np.argsort(choices, kind="stable")  # A radix sort, for so narrow a type.
        firsts, groups = offsets_of(np.bincount(patterns.choices)).tolist(), []
        is_left, phases = np.ones(len(choices), dtype=bool), np.zeros(len(choices))
        for pattern, (first, last) in zip(patterns.distinct, pairwise(firsts), strict=True):
            has_no_gate = pattern.lstrip()[:2] in (b"", b"//")
            if b"netgen:" in pattern or not (has_no_gate or last - first >= _FEWEST_LINES):
                continue
            lines = by_pattern[first:last]
            if not has_no_gate:
                self._collector.place = int(line_starts[lines[0]])
                if (operation := self._operation_of(pattern, patterns, lines)) is None:
                    continue
                groups.append(_Group(lines, operation.gates))
                phases[lines] = operation.phase
            is_left[lines] = False
        stops = [*np.flatnonzero(is_left).tolist(), len(choices)]
        first_gates, joined = _in_file_order(groups, len(choices))
        return _Stretch(line_starts.data, first_gates, stops, joined, phases)

    def _operation_of(self, pattern: bytes, patterns: Patterns, lines: Indices) -> Operation | None:
        first_numbers = patterns.first_numbers[lines]

        def column(node: Node) -> NDArray[Any]:
            numbers = patterns.numbers[first_numbers + int(node.number)]
            return numbers.astype(np.int64) if node.text == INTEGER_COLUMN else numbers

        tokens = Tokens(pattern + b"\n", self._tokens.version)
        self._evaluator.columns = column
        try:
            if b"/*" in pattern or b"pragma" in pattern or pattern.lstrip()[:1] == b"@":
                return None
            statement = Parser(tokens, self._definitions).statement()
            if tokens.after_gap() <= len(pattern) or tokens.columns != _placeholders(pattern):
                return None
            with np.errstate(all="raise", under="ignore"):
                return self._operation(statement)
        except (NetgenError, RecursionError, FloatingPointError):
            return None
        finally:
            self._evaluator.columns = None

    def _operation(self, statement: syntax.Statement) -> Operation:
        if isinstance(statement, syntax.Measurement) and not self._assembler.has_variables:
            targets = self._wire(statement.qubits), self._wire(statement.bits, classical=True)
            return Operation([Gate(Kind.MEASURE, (), targets)])
        if isinstance(statement, syntax.If) and len(statement.body) == 1 and not self._has_else:
            if isinstance(statement.body[0], syntax.If):
                raise _Unsuitable
            literals, body = self._literals(statement.condition), self._operation(statement.body[0])
            return Operation([g._replace(controls=(*literals, *g.controls)) for g in body.gates])
        if isinstance(statement, syntax.Idle) and not statement.is_header:
            for operand in statement.operands:
                self._wire(operand)
            return Operation([])
        if not isinstance(statement, syntax.Call):
            raise _Unsuitable
        callee = self._definitions.callee(statement, self._names)
        if self._definitions.size(statement, callee, self._names) > _MOST_GATES_A_LINE:
            raise _Unsuitable
        wires = [self._wire(operand) for operand in statement.operands]
        if any(np.any(wire == other) for i, wire in enumerate(wires) for other in wires[:i]):
            raise _Unsuitable
        operation = self._definitions.operation(statement, callee, self._names)
        gates = [
            gate._replace(
                controls=tuple(wires[c] if c >= 0 else ~wires[~c] for c in gate.controls),
                targets=tuple(wires[target] for target in gate.targets),
            )
            for gate in operation.gates
        ]
        return Operation(gates, operation.phase)

    def _wire(self, node: Node, classical: bool = False) -> Any:
        """Return one wire for each line."""
        if node.sort == "physical" and self._assembler.has_physical_qubits and not classical:
            register: Sequence[int] = range(MAX_WIRES)
        elif node.sort == "index" and (joined := self._registers.named(node.parts[0], classical)):
            register = joined
        elif node.sort == "index" and node.parts[0].sort == "name":
            register = self._evaluator.wires(node.parts[0], self._names, classical)
        elif node.sort == "name":
            (*others, wire) = self._evaluator.wires(node, self._names, classical)[:2]
            if others:
                raise _Unsuitable
            return wire
        else:
            raise _Unsuitable
        indices = self._integers(node.parts[-1], len(register))
        if isinstance(register, range):
            return register.start + register.step * indices
        return np.array(register)[indices]

    def _literals(self, condition: Node) -> list[Any]:
        if condition.sort == "unary" and condition.text == "!":
            return [~self._wire(condition.parts[0], classical=True)]
        if condition.sort != "binary" or condition.text != "==":
            return [self._wire(condition, classical=True)]
        tested, value = condition.parts
        if tested.sort == "name":
            bits = self._evaluator.wires(tested, self._names, classical=True)
        else:
            bits = [self._wire(tested, classical=True)]
        if len(bits) > _WIDEST_CONDITION:
            raise _Unsuitable
        values = self._integers(value, 1 << min(len(bits), 62))
        return [bit ^ (values >> min(i, 62) & 1) - 1 for i, bit in enumerate(bits)]

    def _integers(self, node: Node, limit: int) -> Any:
        if node.sort != "column" or node.text != INTEGER_COLUMN:
            raise _Unsuitable
        values = self._evaluator.value(node, self._names)
        if values.max() >= limit:
            raise _Unsuitable
        return values


def _end_of_stretch(data: bytes, start: int, limit: int) -> int:
    """Return the offset after the last whole line, or else the last whole statement, or 0."""
    if end := data.rfind(b"\n", start, limit) + 1:
        return end
    comment = data.find(b"//", start, limit)
    return data.rfind(b";", start, limit if comment < 0 else comment) + 1


def _placeholders(pattern: bytes) -> int:
    code = pattern.partition(b"//")[0].decode()
    return code.count(INTEGER_COLUMN) + code.count(FLOAT_COLUMN)


def _in_file_order(groups: list[_Group], total: int) -> tuple[Indices, Gates]:
    """Return each line's first gate, and all the gates."""
    counts, widths = np.zeros(total, dtype=np.int64), np.zeros(total, dtype=np.int64)
    for lines, gates in groups:
        counts[lines] = len(gates)
        widths[lines] = sum(len(gate.controls) + len(gate.targets) for gate in gates)
    first_gates, first_operands = offsets_of(counts), offsets_of(widths)
    kinds = np.empty(first_gates[-1], dtype=np.uint8)
    offsets = np.full(len(kinds) + 1, first_operands[-1])
    operands = np.empty(first_operands[-1], dtype=np.int32)
    has_angles = any(gate.kind is Kind.U for group in groups for gate in group.gates)
    angles = np.zeros((len(kinds) if has_angles else 0, 3))
    for lines, gates in groups:
        rows, slots = first_gates[lines], first_operands[lines]
        for gate in gates:
            kinds[rows], offsets[rows] = gate.kind, slots
            for operand in (*gate.controls, *gate.targets):
                operands[slots] = operand
                slots += 1
            for index, angle in enumerate(gate.angles if gate.kind is Kind.U else ()):
                angles[rows, index] = angle
            rows += 1
    return first_gates, Gates(kinds, offsets, operands, angles)
