"""Write a .kmx file.

A Hadamard, a measurement, and the NOT or reset that returns the qubit to 0 are one `HMR`. The
format can hold no other Hadamard or measurement.
"""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from netgen.errors import NetgenError
from netgen.formats.kickmix.instructions import GATES, in_quotes
from netgen.formats.kickmix.reader import MINUS_ONE
from netgen.formats.kickmix.registers import buses_of, declared_qubits, registers_to_write
from netgen.formats.notes import header_notes
from netgen.formats.render import LineStyle, gate_lines, heads_by_shape, require_kinds, write_text
from netgen.lowering.gate_sets import borrowing_toffolis, rewrite
from netgen.lowering.polarity import positive_controls
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.gates import flip, turn, wire_of
from netgen.netlist.kinds import KINDS
from netgen.netlist.substitute import expand_composites

_PHASES = (Kind.S, Kind.SDG, Kind.T, Kind.TDG, Kind.U)
_HELD_KINDS = (Kind.X, Kind.Z, Kind.SWAP, *_PHASES, Kind.H, Kind.MEASURE, Kind.RESET)
_NAMES = {shape: name for name, shape in GATES.items()} | {(Kind.RESET, 0): "R"}
_STYLE = LineStyle(comment="#", separator=" ", terminator="\n", negated="{}")


def fit(netlist: Netlist) -> Netlist:
    """Return an equal netlist with at most two controls on a gate, all of which fire on 1."""
    netlist = positive_controls(expand_composites(netlist, (Kind.PERES, Kind.PERES_DG)))
    kinds, controls = netlist.gates.kinds, netlist.quantum_controls()
    # CSWAP is not in the specification, so only the reader takes it.
    is_unnamed = ((kinds == Kind.SWAP) & (controls > 0)) | np.isin(kinds, _PHASES)
    netlist = rewrite(netlist, is_unnamed | ((kinds == Kind.Z) & (controls > 2)), _in_simpler_gates)
    controls = netlist.quantum_controls()
    is_wide = (netlist.gates.kinds == Kind.X) & (controls > 2) & (controls < netlist.qubits - 1)
    return rewrite(netlist, is_wide, borrowing_toffolis)


def can_hold(netlist: Netlist) -> bool:
    """Return whether a fitted circuit can be written."""
    try:
        _special_lines(netlist)
    except NetgenError:
        return False
    return True


def write(netlist: Netlist, path: Path) -> None:
    """Write a .kmx file. Raises `NetgenError` for a gate that the format cannot hold."""
    netlist = fit(netlist)
    special = _special_lines(netlist)
    names = [f"q{wire}" for wire in range(len(netlist.wires))]
    heads = heads_by_shape(netlist.gates, lambda kind, count, *_: f"{_NAMES.get((kind, count))} ")
    write_text(path, _header(netlist), gate_lines(netlist, _STYLE, names, heads, special))


def _in_simpler_gates(gate: Gate, idle: list[int]) -> list[Gate]:
    *controls, target = gate.wires
    if gate.kind is Kind.SWAP:
        return [flip(controls[-1], target), flip(target, *controls), flip(controls[-1], target)]
    if gate.kind is Kind.Z:
        if not idle:
            return [gate]
        # The two signs differ exactly where the borrowed qubit was flipped between them.
        return [flip(idle[0], *controls[1:]), Gate(Kind.Z, (idle[0], controls[0]), (target,))] * 2
    if gate.angles[0] or len(controls) > 1:
        return [gate]
    angle = _angle(gate)
    if not controls:
        return turn(target, angle)
    both = (*turn(controls[0], angle / 2), *turn(target, angle / 2))
    parity = flip(target, *controls)
    return [*both, parity, *turn(target, -angle / 2), parity]


def _angle(gate: Gate) -> float:
    eighths = KINDS[gate.kind].eighths
    angle = sum(gate.angles) if eighths is None else eighths * math.pi / 4
    return math.remainder(angle, math.tau)


def _header(netlist: Netlist) -> Iterator[str]:
    registers = registers_to_write(netlist)
    needs_notes = netlist.buses != buses_of(registers)
    as_read = declared_qubits(registers, netlist.qubits)
    yield from header_notes(netlist, as_read, _STYLE.comment, buses=needs_notes)
    for number, (name, members) in enumerate(registers):
        yield from (f"APPEND_TO_REGISTER q{qubit} r{number}\n" for qubit in members)
        yield f"REGISTER r{number} {in_quotes(name)}\n"


def _special_lines(netlist: Netlist) -> dict[int, str]:
    """Return the text of each gate that is more than a name and qubits, by the gate's index."""
    require_kinds(netlist, _HELD_KINDS, ".kmx")
    gates, controls = netlist.gates, netlist.quantum_controls()
    is_phase = np.isin(gates.kinds, _PHASES)
    if (controls > 2).any():
        raise NetgenError(
            ".kmx has no gate with three controls, and a gate on every qubit has none to borrow; "
            "add an ancilla, or write .qasm instead"
        )
    if (is_phase & ((controls > 0) | (gates.all_angles()[:, 0] != 0))).any():
        raise NetgenError(".kmx cannot hold the circuit's rotations; write .qasm instead")
    is_special = is_phase | (gates.kinds == Kind.H) | (controls < gates.control_counts())
    if not is_special.any() and not (gates.kinds == Kind.MEASURE).any():
        return {}
    listed = list(gates)
    lines = _measurements(listed, netlist.qubits)
    for index in np.flatnonzero(is_special).tolist():
        if index in lines:
            continue
        gate = listed[index]
        if _is_minus_one(listed[index : index + len(MINUS_ONE)], netlist.qubits):
            lines |= dict.fromkeys(range(index, index + len(MINUS_ONE)), "")
            lines[index] = _conditional("NEG", gate, netlist.qubits)
        else:
            lines[index] = _conditional(_instruction(gate, netlist.qubits), gate, netlist.qubits)
    return lines


def _measurements(gates: list[Gate], qubits: int) -> dict[int, str]:
    """Return an `HMR` for each measurement, and no text for the two gates that it includes."""
    lines: dict[int, str] = {}
    begun: dict[int, list[int]] = {}
    for index, gate in enumerate(gates):
        qubit = gate.targets[0]
        steps = [gates[earlier] for earlier in begun.get(qubit, ())]
        if any(wire in begun for wire in gate.wires if wire != qubit):
            raise _no_measurement()
        if gate.kind is Kind.MEASURE:
            unfinished = (gates[each] for group in begun.values() for each in group)
            is_awaited = any(gate.targets[1] in each.wires for each in unfinished)
            if is_awaited or len(steps) != 1 or steps[0].controls != gate.controls:
                raise _no_measurement()
            begun[qubit].append(index)
            lines[index] = _conditional(f"HMR q{qubit} b{gate.targets[1] - qubits}", gate, qubits)
        elif gate.kind is Kind.H and not steps:
            begun[qubit], lines[index] = [index], ""
        elif steps:
            if len(steps) != 2 or not _resets_after(steps[1], gate):
                raise _no_measurement()
            del begun[qubit]
            lines[index] = ""
    if begun:
        raise _no_measurement()
    return lines


def _resets_after(measurement: Gate, gate: Gate) -> bool:
    condition = set(measurement.controls)
    if gate.kind is Kind.RESET:
        return set(gate.controls) == condition
    return gate.kind is Kind.X and set(gate.controls) == {*condition, measurement.targets[1]}


def _is_minus_one(gates: Sequence[Gate], qubits: int) -> bool:
    first = gates[0]
    is_plain = all(wire_of(control) >= qubits for control in first.controls)
    return is_plain and list(gates) == [first._replace(kind=kind) for kind in MINUS_ONE]


def _instruction(gate: Gate, qubits: int) -> str:
    operands = [f"q{wire}" for wire in gate.wires if wire < qubits]
    if gate.kind in _PHASES:
        exponent = np.format_float_positional(_angle(gate) / math.pi, trim="0")
        return f"Z_POW {operands[0]} {exponent}"
    return " ".join([_NAMES[gate.kind, len(operands) - len(gate.targets)], *operands])


def _conditional(instruction: str, gate: Gate, qubits: int) -> str:
    tests = [control for control in gate.controls if wire_of(control) >= qubits]
    if len(tests) == 1 and tests[0] >= 0:
        return f"{instruction} if b{tests[0] - qubits}\n"
    # An inversion obeys the conditions that are pushed, so it stands outside all of them.
    inversions = "".join(f"BIT_INVERT b{~test - qubits}\n" for test in tests if test < 0)
    pushes = "".join(f"PUSH_CONDITION if b{wire_of(test) - qubits}\n" for test in tests)
    return f"{inversions}{pushes}{instruction}\n" + "POP_CONDITION\n" * len(tests) + inversions


def _no_measurement() -> NetgenError:
    return NetgenError(
        ".kmx holds a Hadamard or a measurement only as part of HMR, which measures a qubit in the "
        "X basis and returns it to 0; write .qasm instead"
    )
