"""Build a netlist from a Cirq circuit.

Controlled gates are taken as they are, so a multi-controlled NOT stays one gate. A small gate is
known by its matrix. Any other is decomposed by Cirq, and checked against its matrix if it has a
small one, which also restores a global phase that the decomposition dropped.
"""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import cirq
import numpy as np
import sympy

from netgen.errors import NetgenError, NetgenWarning, TooLarge
from netgen.formats import conditions
from netgen.formats.assembly import Assembler
from netgen.formats.collector import GateStore
from netgen.formats.conditions import Word
from netgen.formats.operations import Operation, finite_angle, moved
from netgen.formats.qasm.library import RESET
from netgen.limits import MAX_LOOP_STEPS, require_gates_fit
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.kinds import Matrix
from netgen.netlist.matrices import gates_of_matrix, gates_of_one_target, matrix_of
from netgen.netlist.registers import unused_name
from netgen.textfile import quoted

BitsOf = Mapping[str, Sequence[int]]

_INDEXED = re.compile(r"(.+)_(0|[1-9][0-9]{0,3})")
_WIDEST_MATRIX = 6
_LARGEST_ERROR = 1e-12
_LARGEST_DECOMPOSITION_ERROR = 1e-9


def imported(circuit: Any) -> Netlist:
    """Return a Cirq circuit as a netlist. Raises `NetgenError` for what is not supported."""
    if not isinstance(circuit, cirq.AbstractCircuit):
        raise NetgenError(f"expected a cirq.Circuit, not a {type(circuit).__name__}")
    if cirq.is_parameterized(circuit):
        raise NetgenError("the circuit has unbound parameters; give them values first")
    if _length(circuit) > MAX_LOOP_STEPS + sum(map(len, circuit)):
        raise TooLarge(f"the subcircuits repeat past the limit of {MAX_LOOP_STEPS:,} operations")
    steps = list(_flattened(circuit))
    assembler = Assembler(GateStore(), lambda problem: warnings.warn(problem, NetgenWarning, 2))
    taken: set[str] = set()
    wire_of = _declared_qubits(assembler, circuit, taken)
    bits_of = _declared_keys(assembler, [operation for operation, _ in steps], taken)
    known: dict[str, Operation] = {}
    for operation, tests in steps:
        wires = [wire_of[qubit] for qubit in operation.qubits]
        holds = conditions.all_of(_formula(assembler, test, bits_of) for test in tests)
        with assembler.condition(holds):
            if isinstance(operation.gate, cirq.MeasurementGate):
                _measure(assembler, operation.gate, wires, bits_of[operation.gate.key])
            else:
                assembler.perform(_operation(operation, known), [[wire] for wire in wires])
    return assembler.netlist()


def _length(circuit: Any) -> int:
    """Return the number of operations once subcircuits are repeated, without repeating them."""
    bare = (each.without_classical_controls().untagged for each in circuit.all_operations())
    return sum(
        abs(int(each.repetitions)) * max(_length(each.circuit), 1)
        if isinstance(each, cirq.CircuitOperation)
        else 1
        for each in bare
    )


def _flattened(circuit: Any, outer: tuple[Any, ...] = ()) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """Yield each operation of a circuit and its subcircuits, with its classical conditions."""
    for operation in circuit.all_operations():
        tests = outer
        if isinstance(operation.untagged, cirq.ClassicallyControlledOperation):
            tests += tuple(sorted(operation.classical_controls, key=str))
            operation = operation.without_classical_controls()
        if not isinstance(operation.untagged, cirq.CircuitOperation):
            yield operation.untagged, tests
        elif operation.untagged.repeat_until is not None:
            raise NetgenError("loops that repeat until a measurement are not supported")
        else:
            yield from _flattened(operation.untagged.mapped_circuit(), tests)


def _declared_qubits(assembler: Assembler, circuit: Any, taken: set[str]) -> dict[Any, int]:
    qubits = sorted(circuit.all_qubits())
    first = next(circuit.all_operations(), None)
    if first and isinstance(first.gate, cirq.IdentityGate) and len(first.qubits) == len(qubits):
        qubits = list(first.qubits)
    if any(qubit.dimension != 2 for qubit in qubits):
        raise NetgenError("qudits are not supported, only qubits")

    def register_name(qubit: Any) -> str:
        name = qubit.name if isinstance(qubit, cirq.NamedQubit) else "q"
        return found[1] if (found := _INDEXED.fullmatch(name)) else name or "q"

    wires: list[int] = []
    for stem, run in groupby(qubits, register_name):
        taken.add(name := unused_name(stem, taken))
        wires += assembler.declare(name, len(list(run)), classical=False)
    return dict(zip(qubits, wires, strict=True))


def _declared_keys(assembler: Assembler, operations: list[Any], taken: set[str]) -> BitsOf:
    """Return each measurement key's bits, in the order of the qubits that it measures."""
    widths: dict[str, int] = {}
    for gate in (operation.gate for operation in operations):
        if not isinstance(gate, cirq.MeasurementGate):
            continue
        if widths.setdefault(gate.key, gate.num_qubits()) != gate.num_qubits():
            raise NetgenError(f"the key {quoted(gate.key)} measures different numbers of qubits")
    registers: dict[str, dict[str, range]] = {}
    for key, width in widths.items():
        found = _INDEXED.fullmatch(key)
        is_entry = found and width == 1 and found[1] not in widths
        stem, start = (found[1], int(found[2])) if found and is_entry else (key, 0)
        registers.setdefault(stem, {})[key] = range(start, start + width)
    bits_of: dict[str, range] = {}
    for stem, keys in registers.items():
        taken.add(name := unused_name(stem or "m", taken))
        wires = assembler.declare(name, max(each.stop for each in keys.values()), classical=True)
        bits_of |= {key: wires[each.start : each.stop] for key, each in keys.items()}
    return bits_of


def _measure(assembler: Assembler, gate: Any, wires: list[int], bits: Sequence[int]) -> None:
    if gate.confusion_map:
        raise NetgenError("noisy measurements are not supported")
    for wire, bit, is_inverted in zip(wires, bits, gate.full_invert_mask(), strict=True):
        inversion = [Gate(Kind.X, (), (0,))] if is_inverted else []
        assembler.apply(inversion, [[wire]])
        assembler.measure(wire, bit)
        assembler.apply(inversion, [[wire]])


def _formula(assembler: Assembler, test: Any, bits_of: BitsOf) -> conditions.Formula:
    def measured(key: object) -> Word:
        if str(key) not in bits_of:
            raise NetgenError(
                f"a condition tests the key {quoted(str(key))}, which nothing measures"
            )
        return assembler.word(bits_of[str(key)][::-1])  # Cirq's first qubit is the highest bit.

    def value(node: Any) -> Word:
        if isinstance(node, sympy.Indexed) and node.indices[0].is_Integer:
            return Word((measured(node.base.name).bits[::-1][int(node.indices[0])],))
        if isinstance(node, sympy.Symbol):
            return measured(node.name)
        if isinstance(node, sympy.Integer | sympy.logic.boolalg.BooleanAtom):
            return Word.of(int(node) if isinstance(node, sympy.Integer) else int(bool(node)))
        if isinstance(node, sympy.Rel):
            return conditions.binary(node.rel_op, value(node.lhs), value(node.rhs))
        if not isinstance(node, sympy.And | sympy.Or | sympy.Not | sympy.Xor):
            raise NetgenError(f"the condition {quoted(str(node))} is not supported")
        result, *others = (Word((value(part).is_nonzero(),)) for part in node.args)
        symbol = {sympy.And: "&", sympy.Or: "|"}.get(type(node), "^")
        for other in others:
            result = conditions.binary(symbol, result, other)
        return result if others else conditions.unary("!", result)

    if isinstance(test, cirq.SympyCondition):
        return value(test.expr).is_nonzero()
    if getattr(test, "index", None) != -1:
        raise NetgenError("conditions on any but the latest measurement of a key are not supported")
    word = measured(test.key)
    if isinstance(test, cirq.KeyCondition):
        return word.is_nonzero()
    if test.bitmask is not None:
        word = conditions.binary("&", word, test.bitmask)
    return conditions.binary(
        "==" if test.equal_target else "!=", word, test.target_value
    ).is_nonzero()


def _operation(operation: Any, known: dict[str, Operation]) -> Operation:
    """Return the gates of an operation, on wires that stand for its qubits."""
    gate = operation.gate
    if not isinstance(gate, cirq.EigenGate) or not type(gate).__module__.startswith("cirq."):
        return _translated(operation, known)
    # Cirq calls some gates equal that differ in phase, so the key is the gate's own description.
    if (key := repr(gate)) not in known:
        known[key] = _translated(operation, known)
    return known[key]


def _translated(operation: Any, known: dict[str, Operation]) -> Operation:
    gate, width = operation.gate, len(operation.qubits)
    if isinstance(gate, cirq.IdentityGate | cirq.WaitGate):
        return Operation([])
    if isinstance(gate, cirq.ResetChannel):
        return RESET.make()
    if isinstance(gate, cirq.ControlledGate):
        inner = _operation(gate.sub_gate.on(*operation.qubits[gate.num_controls() :]), known)
        cases = (inner.controlled(list(map(bool, each))) for each in gate.control_values.expand())
        return Operation([each for case in cases for each in case.gates])
    if not cirq.has_unitary(operation):
        raise NetgenError(f"{quoted(str(operation))} is not unitary, and is not supported")
    matrix = _matrix(operation) if width <= _WIDEST_MATRIX else None
    if matrix is not None and (simple := _as_one_gate(matrix, width)):
        return simple
    parts = _decomposed(operation, known)
    if matrix is None:
        if parts is None:
            raise NetgenError(f"{quoted(str(operation))} is too wide to take from its matrix")
        return parts
    if parts is not None:
        made = matrix_of(parts.gates, width)
        phase = float(np.angle(np.vdot(made, matrix)))
        if np.abs(made * np.exp(1j * phase) - matrix).max() < _LARGEST_DECOMPOSITION_ERROR:
            return Operation(parts.gates, phase)
    return Operation(*gates_of_matrix(matrix, range(width)))


def _matrix(operation: Any) -> Matrix:
    """Return the operation's matrix with its first qubit as the lowest bit, unlike in Cirq."""
    width = len(operation.qubits)
    axes = [*reversed(range(width)), *reversed(range(width, 2 * width))]
    tensor = np.asarray(cirq.unitary(operation), dtype=np.complex128).reshape((2,) * 2 * width)
    finite_angle(float(np.abs(tensor).max()))
    return tensor.transpose(axes).reshape(1 << width, 1 << width)


def _as_one_gate(matrix: Matrix, width: int) -> Operation | None:
    """Recognise a phase, a swap, or a gate on the last qubit, controlled by all the others."""
    if not width:
        return Operation([], float(np.angle(matrix[0, 0])))
    block = np.ix_(*[[len(matrix) // 2 - 1, len(matrix) - 1]] * 2)
    controlled = np.eye(len(matrix), dtype=np.complex128)
    controlled[block] = matrix[block]
    if np.abs(controlled - matrix).max() < _LARGEST_ERROR:
        return Operation(*gates_of_one_target(matrix[block], tuple(range(width - 1)), width - 1))
    swap = [Gate(Kind.SWAP, tuple(range(width - 2)), (width - 2, width - 1))]
    return (
        Operation(swap) if np.abs(matrix_of(swap, width) - matrix).max() < _LARGEST_ERROR else None
    )


def _decomposed(operation: Any, known: dict[str, Operation]) -> Operation | None:
    parts = cirq.decompose_once(operation, None)
    slots = {qubit: slot for slot, qubit in enumerate(operation.qubits)}
    if parts is None or any(qubit not in slots for part in parts for qubit in part.qubits):
        return None
    gates: list[Gate] = []
    phase = 0.0
    for part in parts:
        inner = _operation(part.untagged, known)
        gates += (moved(gate, [slots[qubit] for qubit in part.qubits]) for gate in inner.gates)
        phase += inner.phase
        require_gates_fit(len(gates), "the circuit")
    return Operation(gates, phase)
