"""Read a .kmx file: first its registers and bits, and then its instructions in order."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

from netgen.errors import NetgenError
from netgen.formats import conditions
from netgen.formats.assembly import Assembler
from netgen.formats.collector import Collector
from netgen.formats.conditions import Bit
from netgen.formats.gate_lists import scanner
from netgen.formats.kickmix import bit_values
from netgen.formats.kickmix.bit_values import ONE, ZERO, Value
from netgen.formats.kickmix.instructions import GATES, Instruction, parsed
from netgen.formats.kickmix.registers import buses_of, declared_qubits
from netgen.netlist import Gate, Gates, Kind, Netlist, Wire
from netgen.netlist.classical_bits import without_unused_bits
from netgen.netlist.gates import flip, one_qubit, turn
from netgen.textfile import TextFile

MINUS_ONE = (Kind.Z, Kind.X, Kind.Z, Kind.X)
"""`NEG` as gates on any one qubit. kickmix's own test of phases fails if it is dropped."""

_parsed = lru_cache(maxsize=1 << 16)(parsed)  # Lines repeat, and this many take a few megabytes.


def read(path: Path) -> Netlist:
    """Read a .kmx file. Raises `FileError` with the line and the cause."""
    collector = Collector(TextFile.load(path))
    with collector.placing_errors():
        machine = _Machine(collector, _Declarations(collector))
        for item in _contents(collector, lambda: machine.is_unconditional):
            if isinstance(item, str):
                collector.comment(item, is_leading=not machine.has_started)
            elif isinstance(item, Gates):
                collector.extend(item)
            else:
                machine.run(item)
        return machine.netlist()


def _contents(
    collector: Collector, takes_runs: Callable[[], bool]
) -> Iterator[Instruction | Gates | str]:
    """Yield each instruction and each line of comment.

    In a large file, plain gates come in whole runs from the scanner while `takes_runs` allows.
    """
    file, place = collector.file, 0
    is_large = len(file.data) >= scanner.SCANNED_FROM_BYTES
    fast = scanner.Scanner(file.data, commas=False) if is_large else None
    while place < len(file.data):
        collector.place = place
        if fast and takes_runs():
            place, gates = fast.scan(place)
            if gates is not None:
                yield gates
                continue
        line, place = file.line_at(place)
        code, mark, comment = line.partition("#")
        if code.strip():
            instruction = _parsed(code.strip())
            is_plain = instruction.name in GATES and instruction.condition is None
            if fast and is_plain and not mark and not instruction.text and line.isascii():
                fast.learn(collector.place, _gate_of(instruction))
            yield instruction
        elif mark:
            yield comment


def _gate_of(instruction: Instruction) -> Gate:
    kind, controls = GATES[instruction.name]
    return Gate(kind, instruction.qubits[:controls], instruction.qubits[controls:])


class _Declarations:
    """What must be known of the whole file before its first gate."""

    def __init__(self, collector: Collector) -> None:
        self.qubits = 0
        self.names: dict[int, str] = {}
        self.members: dict[int, list[Instruction]] = {}
        self.measured, self.stored, self.tested = set[int](), set[int](), set[int]()
        # A run from the scanner names only qubits that an earlier instruction has named.
        for item in _contents(collector, lambda: True):
            if isinstance(item, Instruction) and item.name != "DEBUG_PRINT":
                self._note(item)
        appended = (each.bit for members in self.members.values() for each in members)
        self.in_registers = {bit for bit in appended if bit is not None}

    def _note(self, instruction: Instruction) -> None:
        name, qubits, bit, register, condition, text = instruction
        self.qubits = max(self.qubits, max(qubits, default=-1) + 1)
        if condition is not None:
            self.tested.add(condition)
        if register is not None:
            members = self.members.setdefault(register, [])
            if name == "APPEND_TO_REGISTER":
                members.append(instruction)
            elif text:
                self.names[register] = text
        elif bit is not None:
            (self.measured if name == "HMR" else self.stored).add(bit)


class _Machine:
    """Turns instructions into gates, and follows the bits and the stack of conditions."""

    def __init__(self, collector: Collector, declared: _Declarations) -> None:
        self._collector, self._declared = collector, declared
        self._assembler = assembler = Assembler(collector, collector.warn)
        self._register_bits = declared.in_registers
        inputs = sorted(self._register_bits - declared.measured)
        if inputs:
            collector.place = 0
            collector.warn(
                "a netlist has no classical inputs, so the bits of classical registers are read as "
                "further qubits, and conditions on them count as controls"
            )
        self._qubits = declared.qubits + len(inputs)
        assembler.declare("q", self._qubits, classical=False)
        self._inputs = {bit: declared.qubits + index for index, bit in enumerate(inputs)}
        outcomes = declared.measured | (declared.tested - declared.stored - self._register_bits)
        self._wires = self._inputs | {
            bit: assembler.declare(f"b{bit}", 1, classical=True)[0] for bit in sorted(outcomes)
        }
        self._values = {
            bit: self._on_wire(bit)
            for bit in self._wires
            if bit in self._inputs or bit not in self._register_bits
        }
        self._copied = set[int]()
        """The wires on which the value of another bit may depend."""
        self._stack: list[Value] = []
        self._subroutines: list[str] = []
        self._last_measured, self.has_started = 0, False

    @property
    def is_unconditional(self) -> bool:
        return not self._stack

    def run(self, instruction: Instruction) -> None:
        name, qubits, bit, _, condition, text = instruction
        self.has_started = True
        tests = self._stack if condition is None else [*self._stack, self._value(condition)]
        if name in GATES:
            self._apply_involution([_gate_of(instruction)], tests)
        elif name == "NEG":
            sign = [one_qubit(kind, self._last_measured) for kind in MINUS_ONE]
            self._apply_involution(sign, tests)
        elif name == "Z_POW":
            self._apply(self._power_of_z(qubits[0], Fraction(text)), tests)
        elif name == "R":
            self._require_no_input(tests)
            self._apply([one_qubit(Kind.RESET, qubits[0])], tests)
        elif name == "HMR" and bit is not None:
            self._measure(qubits[0], bit, tests)
        elif name == "BIT_INVERT" and bit is not None:
            self._store(bit, self._value(bit) ^ ONE, tests)
        elif name.startswith("BIT_STORE") and bit is not None:
            self._store(bit, ONE if name.endswith("1") else ZERO, tests)
        elif name == "PUSH_CONDITION":
            self._stack = tests
        elif name == "POP_CONDITION":
            self._stack = self._stack[:-1]
        elif name == "INFO_TAG":
            self._follow_tag(text)

    def netlist(self) -> Netlist:
        for bit in sorted(self._register_bits):
            if self._value(bit) != self._on_wire(bit):
                raise NetgenError(
                    f"b{bit} is in a register and ends with a computed value, which a netlist "
                    "cannot hold; restore the bit, or take it out of the register"
                )
        registers = [
            (self._declared.names.get(number, f"r{number}"), self._qubits_of(members))
            for number, members in sorted(self._declared.members.items())
        ]

        def made(wires: tuple[Wire, ...], gates: Gates) -> Netlist:
            qubits = declared_qubits(registers, self._qubits)
            return self._collector.netlist([*qubits, *wires[self._qubits :]], (), gates)

        netlist = without_unused_bits(self._assembler.netlist(made))
        return netlist if netlist.buses else replace(netlist, buses=buses_of(registers))

    def _qubits_of(self, members: list[Instruction]) -> list[int]:
        """Bits that receive outcomes stay classical, and so belong to no bus."""
        return [
            each.qubits[0] if each.bit is None else self._inputs[each.bit]
            for each in members
            if each.bit is None or each.bit in self._inputs
        ]

    def _apply_involution(self, gates: list[Gate], tests: Sequence[Value]) -> None:
        """What is its own inverse is repeated for each term of an XOR, and needs no cases."""
        literals = [test for test in tests if bit_values.is_literal(test)]
        others = [test for test in tests if not bit_values.is_literal(test)]
        if not others:
            self._apply(gates, literals)
            return
        for term in bit_values.terms_of(bit_values.product(others)):
            with self._assembler.condition(term):
                self._apply(gates, literals)

    def _apply(self, gates: list[Gate], tests: Sequence[Value]) -> None:
        if not tests and self._assembler.cubes == [{}]:
            for gate in gates:
                self._collector.add(gate)
            return
        with self._assembler.condition(conditions.all_of(map(bit_values.formula_of, tests))):
            for gate in gates:
                self._assembler.apply([_on_own_operands(gate)], [[wire] for wire in gate.wires])

    def _measure(self, qubit: int, bit: int, tests: Sequence[Value]) -> None:
        self._require_no_input(tests)
        was_on_wire = self._values.get(bit) == self._on_wire(bit)
        needed = _wires_in([*tests, self._value(bit)] if tests and not was_on_wire else tests)
        if self._wires[bit] in needed or self._wires[bit] in self._copied:
            # The last outcome is still in use, so the new one gets a wire of its own.
            name, was_on_wire = f"b{bit}_{self._collector.count}", False
            self._wires[bit] = self._assembler.declare(name, 1, classical=True)[0]
        holds = conditions.all_of(map(bit_values.formula_of, tests))
        for case in conditions.cubes_of(holds, True, [{}]):
            with self._assembler.condition(conditions.formula_of(case)):
                self._apply([one_qubit(Kind.H, qubit)], ())
                self._assembler.measure(qubit, self._wires[bit])
                self._apply([flip(qubit)], [self._on_wire(bit)])
        # A skipped measurement leaves its wire as it was.
        self._store(bit, self._on_wire(bit), () if was_on_wire else tests)
        self._last_measured = qubit

    def _store(self, bit: int, value: Value, tests: Sequence[Value]) -> None:
        if tests:
            self._copied |= _wires_in(tests)
            value = bit_values.chosen(bit_values.product(tests), value, self._value(bit))
        self._values[bit] = value

    def _power_of_z(self, qubit: int, exponent: Fraction) -> list[Gate]:
        if (4 * exponent).denominator != 1:
            self._collector.warn("exponents that are no multiple of 0.25 are kept to 13 digits")
        return turn(qubit, math.pi * float((exponent + 1) % 2 - 1))

    def _follow_tag(self, tag: str) -> None:
        if tag.startswith("@enter:"):
            self._subroutines.append(tag.removeprefix("@enter:"))
        elif tag.startswith("@exit:") and self._subroutines:
            self._subroutines.pop()
        else:
            return
        self._collector.start_block(tuple(self._subroutines))

    def _value(self, bit: int) -> Value:
        if bit in self._register_bits and bit not in self._values:
            raise NetgenError(
                f"b{bit} is an input and also receives an outcome, which a netlist cannot hold; "
                "measure into another bit"
            )
        return self._values.get(bit, ZERO)

    def _on_wire(self, bit: int) -> Value:
        (present,) = self._assembler.word([self._wires[bit]]).bits
        assert isinstance(present, Bit)
        return bit_values.value_of(present)

    def _require_no_input(self, tests: Sequence[Value]) -> None:
        if any(wire < self._qubits for wire in _wires_in(tests)):
            raise NetgenError(
                "a measurement or reset depends on a classical input, which a netlist cannot "
                "hold; build the circuit for one value of that register"
            )


def _wires_in(values: Sequence[Value]) -> set[int]:
    return {bit.wire for value in values for term in value for bit in term}


def _on_own_operands(gate: Gate) -> Gate:
    slots = tuple(range(len(gate.wires)))
    return gate._replace(controls=slots[: len(gate.controls)], targets=slots[len(gate.controls) :])
