"""Assemble a netlist from registers, gates, measurements and `if` blocks, in program order.

The OpenQASM reader and the importers of Qiskit and Cirq circuits all work through this module.

A netlist has neither blocks nor variables: every gate tests measured bits itself. That differs
from the program only when a bit is overwritten while an open `if` or a variable still depends on
it. The bit's earlier value is then kept in an added bit, by repeating the measurements that wrote
it, and later gates test that.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from netgen.errors import NetgenError, TooLarge
from netgen.formats.collector import GateStore
from netgen.formats.conditions import (
    Bit,
    Cube,
    Formula,
    Word,
    any_of,
    chosen,
    cubes_of,
    formula_of,
    require_short,
)
from netgen.formats.operations import Operation
from netgen.limits import MAX_WIRES, require_gates_fit, require_operands_fit
from netgen.netlist import Gate, Gates, Kind, Netlist, Wire
from netgen.netlist.arrays import offsets_of
from netgen.netlist.registers import PHYSICAL, Register, unused_name, wires_of
from netgen.netlist.substitute import splice

FIRST_BIT = MAX_WIRES
"""Classical bits are numbered from here until the number of qubits is known."""

_WORTH_ARRAYS = 32


class Assembler:
    """Takes a program's statements, and puts their gates into `store`."""

    def __init__(self, store: GateStore, warn: Callable[[str], None]) -> None:
        self.store, self._warn = store, warn
        self.cubes: list[Cube] = [{}]
        """The cases in which the present statement runs. At most one of them holds."""
        self.has_physical_qubits = False
        self.has_variables = False
        """Whether a variable holds measured bits. Every measurement must then use `measure`."""
        self._registers: list[Register] = []
        self._qubits = self._bits = 0
        self._overwritten_at: dict[int, list[int]] = {}
        self._saved: dict[Bit, int] = {}
        self._last_pattern: tuple[Sequence[Gate], Gates] = (), Gates.of(())

    def declare(self, name: str, size: int, classical: bool) -> range:
        """Add a register and return its wires. Raises `TooLarge` past the limit on wires."""
        sort, so_far = ("classical bits", self._bits) if classical else ("qubits", self._qubits)
        if so_far + size > MAX_WIRES:
            raise TooLarge(
                f"register {name} brings the number of {sort} to {so_far + size:,}, past the "
                f"limit of {MAX_WIRES:,}; make it smaller"
            )
        if self.has_physical_qubits and not classical:
            raise _mixed_qubits()
        wires = range(start := so_far + FIRST_BIT * classical, start + size)
        self._bits += size * classical
        self._qubits += size * (not classical)
        if size:
            self._registers.append(Register(name, wires, classical))
        return wires

    def physical(self, index: int) -> range:
        """Return the wire of the physical qubit `$index`, which needs no declaration."""
        if self._qubits and not self.has_physical_qubits:
            raise _mixed_qubits()
        if index >= MAX_WIRES:
            raise TooLarge(f"qubit ${index} is past the limit of {MAX_WIRES:,} qubits")
        self.has_physical_qubits, self._qubits = True, max(self._qubits, index + 1)
        return range(index, index + 1)

    def word(self, bits: Sequence[int]) -> Word:
        """Return the present value of classical wires, lowest bit first."""
        return Word(tuple(Bit(bit, len(self._overwritten_at.get(bit, ()))) for bit in bits))

    def assigned(self, new: Word, old: Word | None) -> Word:
        """Return a variable's value after an assignment, which the present condition may skip."""
        if old is not None and self.cubes != [{}]:
            new = chosen(any_of(map(formula_of, self.cubes)), new, old)
        for formula in new.bits:
            require_short(formula)
        self.has_variables = True
        return new

    @contextmanager
    def condition(self, formula: Formula, wanted: bool = True) -> Iterator[bool]:
        """Make the body's gates run only if `formula` is `wanted`. Yields whether it can be."""
        outer = self.cubes
        self.cubes = cubes_of(formula, wanted, outer)
        try:
            yield bool(self.cubes)
        finally:
            self.cubes = outer

    def apply(self, gates: Sequence[Gate], operands: Sequence[Sequence[int]]) -> None:
        """Add `gates` with wire k standing for `operands[k]`, once for each qubit of a register.

        Operands are single qubits or registers of one size. Raises `NetgenError` if they overlap.
        """
        times = max(map(len, operands), default=1)
        require_gates_fit(self.store.count + times * len(gates) * len(self.cubes), "the circuit")
        for cube in self.cubes:
            require_operands_fit(times * len(gates) * len(cube), "the circuit")
            literals = self._literals(cube) if cube else ()
            if times * len(gates) >= _WORTH_ARRAYS:
                self._apply_as_arrays(gates, operands, times, literals)
                continue
            for index in range(times if gates else 1):
                wires = [each[index % len(each)] for each in operands]
                if len(set(wires)) != len(wires):
                    raise _repeated_qubit()
                for gate in gates:
                    controls = [wires[c] if c >= 0 else ~wires[~c] for c in gate.controls]
                    targets = [wires[target] for target in gate.targets]
                    self.store.append(gate.kind, [*literals, *controls, *targets], gate.angles)

    def perform(self, operation: Operation, operands: Sequence[Sequence[int]]) -> None:
        """Add an operation's gates as `apply` does, and its phase unless it is conditional."""
        self.apply(operation.gates, operands)
        if operation.phase and self.cubes == [{}]:
            self.store.global_phase += operation.phase * max(map(len, operands), default=1)

    def measure(self, qubit: int, bit: int) -> None:
        """Add a measurement of a qubit into a classical wire."""
        for cube in self.cubes:
            operands = [*self._literals(cube), qubit, bit]
            self._overwritten_at.setdefault(bit, []).append(self.store.count)
            self.store.append(Kind.MEASURE, operands)

    def netlist(self, make: Callable[[tuple[Wire, ...], Gates], Netlist] = Netlist) -> Netlist:
        """Return the circuit, which `make` builds from its wires and gates."""
        gates, registers = self.store.gates(), self._registers
        if self.has_physical_qubits:
            wires = gates.wires()
            self._qubits = max(self._qubits, int(wires[wires < FIRST_BIT].max(initial=0)) + 1)
            registers = [Register(PHYSICAL, range(self._qubits)), *registers]
        if not self._qubits:
            raise NetgenError("the circuit declares no qubits; add a quantum register")
        shift, taken = self._qubits - FIRST_BIT, {register.name for register in registers}
        if self._bits:
            places = np.arange(FIRST_BIT + self._bits)
            places[FIRST_BIT:] += shift
            gates = gates.on_wires(places)
        named = (
            each._replace(name=each.name or unused_name(f"saved{each.wires[0] - FIRST_BIT}", taken))
            for each in sorted(registers, key=lambda register: register.classical)
        )
        phase = math.remainder(self.store.global_phase, math.tau)
        netlist = replace(make(tuple(wires_of(named)), gates), global_phase=phase)
        return self._with_saved_bits(netlist, shift)

    def _literals(self, cube: Cube) -> tuple[int, ...]:
        literals = []
        for bit, value in cube.items():
            wire = bit.wire
            if bit.version != len(self._overwritten_at.get(wire, ())):
                if bit not in self._saved:
                    self._saved[bit] = self.declare("", 1, classical=True)[0]
                    self._warn(
                        "a bit is overwritten while a condition still depends on it, so its "
                        "earlier value is kept in an added one-bit register"
                    )
                wire = self._saved[bit]
            literals.append(wire if value else ~wire)
        return tuple(literals)

    def _apply_as_arrays(
        self,
        gates: Sequence[Gate],
        operands: Sequence[Sequence[int]],
        times: int,
        literals: tuple[int, ...],
    ) -> None:
        wires = np.empty((times, len(operands) + len(literals)), dtype=np.int32)
        for slot, each in enumerate([*operands, *([literal] for literal in literals)]):
            wires[:, slot] = (
                np.arange(each.start, each.stop, each.step) if isinstance(each, range) else each
            )
        if (np.diff(np.sort(wires, axis=1), axis=1) == 0).any():
            raise _repeated_qubit()
        if gates is not self._last_pattern[0]:  # A long definition is often called many times.
            self._last_pattern = gates, Gates.of(gates)
        pattern = self._last_pattern[1].with_controls(range(len(operands), wires.shape[1]))
        placed = wires[:, pattern.wires()] ^ (pattern.operands >> 31)
        kinds, angles = np.tile(pattern.kinds, times), np.tile(pattern.angles, (times, 1))
        offsets = offsets_of(np.tile(pattern.sizes(), times))
        self.store.extend(Gates(kinds, offsets, placed.reshape(-1), angles))

    def _with_saved_bits(self, netlist: Netlist, shift: int) -> Netlist:
        if not self._saved:
            return netlist
        gates, copies = netlist.gates, dict[int, list[int]]()
        measurements = np.flatnonzero(gates.kinds == Kind.MEASURE)
        written = gates.last_operands()[measurements]
        for (wire, version), copy in self._saved.items():
            is_earlier = measurements < self._overwritten_at[wire][version]
            for index in measurements[is_earlier & (written == wire + shift)][::-1].tolist():
                copies.setdefault(index, []).append(copy + shift)
                if not gates[index].controls:
                    break
        indices = np.array(sorted(copies), dtype=np.int64)
        replacements = (
            [*(gate._replace(targets=(gate.targets[0], copy)) for copy in copies[index]), gate]
            for index, gate in zip(indices.tolist(), gates.take(indices), strict=True)
        )
        return splice(netlist, indices, replacements)


def _mixed_qubits() -> NetgenError:
    return NetgenError(
        "physical qubits such as $0 cannot be mixed with declared ones; use one sort"
    )


def _repeated_qubit() -> NetgenError:
    return NetgenError("the gate uses a qubit twice; its operands must differ")
