"""Read OpenQASM 2, and the static part of OpenQASM 3, by running its statements in order.

Constants are evaluated, loops are unrolled and definitions are expanded. Once a file has expanded
far beyond its own length, it is run again from the start only to count its gates. So a file past
a limit is refused before its gates are made.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from netgen.errors import NetgenError, TooLarge
from netgen.formats import conditions
from netgen.formats.assembly import Assembler
from netgen.formats.collector import Collector
from netgen.formats.conditions import Word
from netgen.formats.qasm.reading import statements as syntax
from netgen.formats.qasm.reading.definitions import Definitions
from netgen.formats.qasm.reading.evaluation import Evaluator, Value, Wires
from netgen.formats.qasm.reading.fast_path.similar_lines import SimilarLines
from netgen.formats.qasm.reading.parser import Parser
from netgen.formats.qasm.reading.tokens import ABSENT, Node, Tokens
from netgen.formats.qasm.reading.variables import Variables
from netgen.limits import MAX_LOOP_STEPS, require_gates_fit, require_operands_fit
from netgen.netlist import Netlist
from netgen.textfile import TextFile

_BLANKS_OR_COMMENT = re.compile(rb"\s*+(?://([^\n]*+)|/\*(.*?)\*/)?", re.DOTALL)
_GATES_BEFORE_COUNTING, _STEPS_BEFORE_COUNTING = 100_000, 10_000
_SAMPLED_ITERATIONS = 3


def read(path: Path) -> Netlist:
    """Read an OpenQASM file of either version. Raises `FileError` with the line and the cause."""
    reader = _Reader(TextFile.load(path))
    collector = reader.collector
    with collector.placing_errors():
        reader.read_all()
        return reader.assembler.netlist(lambda wires, gates: collector.netlist(wires, (), gates))


def line_of_gate(path: Path, index: int) -> int | None:
    """Return the line of the statement that makes gate `index` of a file that `read` accepts."""
    locator = _Locator(TextFile.load(path), index)
    with suppress(_Found):
        locator.read_all(uses_fast_path=False)
        return None
    return locator.collector.file.error(locator.collector.place, "").line


class _Reader:
    def __init__(self, file: TextFile) -> None:
        self.collector = Collector(file)
        self.assembler = Assembler(self.collector, self.collector.warn)
        is_old = b"qreg" in file.data and file.path.suffix.lower() != ".qasm3"
        self._tokens = Tokens(file.data, version=2 if is_old else 3)  # Until a header says.
        self._evaluator = Evaluator(self._tokens, self.assembler, self.collector.warn)
        self._definitions = Definitions(self._evaluator)
        self._variables = Variables(self._evaluator, self.assembler)
        self._names = self._variables.values
        self._loop_steps, self._has_counted = 0.0, False

    def read_all(self, uses_fast_path: bool = True) -> None:
        tokens, collector, is_leading, changes = self._tokens, self.collector, True, 0
        parser = Parser(tokens, self._definitions)
        similar = SimilarLines(
            tokens, collector, self.assembler, self._evaluator, self._definitions, self._names
        )
        while True:
            if uses_fast_path:
                similar.take_lines()
            gap = _BLANKS_OR_COMMENT.match(tokens.data, tokens.place)
            assert gap is not None
            collector.place = tokens.place = gap.end()
            if gap.lastindex:
                self._comment(gap[gap.lastindex].decode(), gap.lastindex == 2, is_leading)
            elif tokens.place == len(tokens.data):
                return
            elif not tokens.skip_directive():
                try:
                    statement = self._parsed(parser)
                    self._run(statement)
                except RecursionError:
                    raise NetgenError("the expression is too deeply nested; simplify it") from None
                is_leading &= isinstance(statement, syntax.Idle) and statement.is_header
                if self._variables.changes != changes:
                    changes = self._variables.changes
                    similar.forget()

    def _parsed(self, parser: Parser) -> syntax.Statement:
        try:
            return parser.statement()
        except NetgenError:
            if self._tokens.start < len(self._tokens.data):
                self.collector.place = self._tokens.start
            raise

    def _comment(self, text: str, is_block: bool, is_leading: bool) -> None:
        if not is_block:
            self.collector.comment(text, is_leading)
        elif is_leading:
            for line in text.strip("*").strip().splitlines():
                self.collector.comment(line.strip().removeprefix("*"), is_leading)

    def _run(self, statement: syntax.Statement) -> None:
        self.collector.place = statement.place
        match statement:
            case syntax.Call():
                self._call(statement)
            case syntax.Measurement():
                self._measure(statement)
            case syntax.If(_, condition, body, otherwise):
                formula = self._evaluator.condition(condition, self._names)
                self._run_if(formula, body)
                self._run_if(conditions.negation(formula), otherwise)
            case syntax.Declaration():
                self._variables.declare(statement)
            case syntax.Idle():
                for operand in statement.operands:
                    self._require_register(operand)
            case syntax.Definition():
                self._variables.require_top_level("a gate")
                self._definitions.define(statement, self._names)
                self._variables.changes += 1
            case syntax.For():
                self._loop(statement)
            case syntax.Switch():
                self._switch(statement)
            case syntax.Assignment(_, target, value):
                self._variables.assign(target, value)
            case syntax.Group(_, body, True):
                self._run_if(True, body)
            case syntax.Group(_, body, False):
                for each in body:
                    self._run(each)

    def _require_register(self, operand: Node) -> None:
        """pytket's barriers also name classical bits."""
        if not isinstance(self._evaluator.value(operand, self._names), Wires | Word):
            raise NetgenError("a barrier or a delay applies to qubits, not to numbers")

    def _run_if(self, formula: conditions.Formula, body: syntax.Body) -> None:
        if body:
            with self.assembler.condition(formula) as can_hold, self._variables.scope():
                for statement in body if can_hold else ():
                    self._run(statement)

    def _call(self, call: syntax.Call) -> None:
        callee = self._definitions.callee(call, self._names)
        operands = [self._evaluator.wires(operand, self._names) for operand in call.operands]
        sizes = set(map(len, operands)) - {1}
        if len(sizes) > 1:
            raise NetgenError(f"{call.name} is applied to registers of different sizes")
        gates = max(sizes, default=1) * self._definitions.size(call, callee, self._names)
        if self._should_make(gates, len(operands) if call.modifiers else 1):
            operation = self._definitions.operation(call, callee, self._names)
            self.assembler.perform(operation, operands)

    def _measure(self, measurement: syntax.Measurement) -> None:
        qubits = self._evaluator.wires(measurement.qubits, self._names)
        bits: Sequence[int]
        if measurement.bits is ABSENT:
            self.collector.warn("the outcome is stored nowhere, so it goes into an added register")
            bits = self.assembler.declare("", len(qubits), classical=True)
        else:
            bits = self._evaluator.wires(measurement.bits, self._names, classical=True)
        if len(qubits) != len(bits):
            raise NetgenError(f"{len(qubits)} qubit(s) cannot be measured into {len(bits)} bit(s)")
        if self._should_make(len(qubits), 2):
            for qubit, bit in zip(qubits, bits, strict=True):
                self.assembler.measure(qubit, bit)

    def _switch(self, switch: syntax.Switch) -> None:
        evaluator = self._evaluator
        word = evaluator.word(evaluator.value(switch.value, self._names))
        matches = [
            conditions.any_of(
                conditions.binary("==", word, evaluator.integer(value, self._names)).is_nonzero()
                for value in values
            )
            for values, _ in switch.cases
        ]
        labels = [evaluator.integer(v, self._names) for values, _ in switch.cases for v in values]
        if len(set(labels)) != len(labels):
            raise NetgenError("two cases of this switch have the same value; remove one")
        for (values, body), is_match in zip(switch.cases, matches, strict=True):
            self._run_if(
                is_match if values else conditions.negation(conditions.any_of(matches)), body
            )

    def _loop(self, loop: syntax.For) -> None:
        for value in self._iterations(self._evaluator.sequence(loop.values, self._names), loop):
            with self._variables.scope():
                self._variables.bind(loop.variable, value)
                for statement in loop.body:
                    self._run(statement)

    def _iterations(self, values: Sequence[Value], loop: syntax.For) -> Iterator[Value]:
        self._count_steps(values, loop, 1.0)
        if self._loop_steps > _STEPS_BEFORE_COUNTING:
            self._count_whole_file()
        return iter(values)

    def _count_steps(self, values: Sequence[Value], loop: syntax.For, weight: float) -> None:
        self._loop_steps += weight * len(values[: MAX_LOOP_STEPS + 1]) * max(len(loop.body), 1)
        if self._loop_steps > MAX_LOOP_STEPS:
            raise TooLarge(
                f"the file's loops would run past the limit of {MAX_LOOP_STEPS:,} statements; "
                "use a smaller circuit"
            )

    def _should_make(self, gates: int, width: int) -> bool:
        """Take note of a statement's size, and return whether its gates are wanted."""
        gates *= sum(1 + (width + len(cube)) // 8 for cube in self.assembler.cubes)
        if self.collector.count + gates > _GATES_BEFORE_COUNTING + len(self._tokens.data):
            self._count_whole_file()
        return True

    def _count_whole_file(self) -> None:
        if self._has_counted:
            return
        self._has_counted, counter = True, _Counter(self.collector.file)
        try:
            counter.read_all()
        except TooLarge:
            self.collector.place = counter.collector.place
            raise
        except NetgenError:  # The real run will report it, if it is real.
            return


class _Counter(_Reader):
    """Runs a file without making its gates. A long loop is estimated from a few iterations."""

    def __init__(self, file: TextFile) -> None:
        super().__init__(file)
        self.collector.is_quiet = True
        self._weight, self._gates, self._operands = 1.0, 0.0, 0.0

    def _iterations(self, values: Sequence[Value], loop: syntax.For) -> Iterator[Value]:
        outer = self._weight
        self._count_steps(values, loop, outer)
        if len(values) > _SAMPLED_ITERATIONS:
            self._weight *= len(values) / _SAMPLED_ITERATIONS
            parts = 2 * _SAMPLED_ITERATIONS
            values = [values[len(values) * part // parts] for part in range(1, parts, 2)]
        yield from values
        self._weight = outer

    def _should_make(self, gates: int, width: int) -> bool:
        cubes = self.assembler.cubes
        self._gates += self._weight * gates * len(cubes)
        self._operands += self._weight * gates * sum(width + len(cube) for cube in cubes)
        require_gates_fit(self.collector.count + int(self._gates), "the circuit")
        require_operands_fit(int(self._operands), "the circuit")
        return False


class _Found(Exception):
    """The awaited gate has been made."""


class _Locator(_Reader):
    """Runs a file up to the statement that makes one gate."""

    def __init__(self, file: TextFile, index: int) -> None:
        super().__init__(file)
        self.collector.is_quiet, self._index = True, index

    def _run(self, statement: syntax.Statement) -> None:
        super()._run(statement)
        if self.collector.count > self._index:
            raise _Found
