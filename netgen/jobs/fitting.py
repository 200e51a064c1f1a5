"""Fits a circuit to a format that lacks its gates, by lifting them to Toffoli gates."""

import os
import warnings
from dataclasses import replace
from pathlib import Path

from netgen.drawing.graph_files import GRAPH_SUFFIXES
from netgen.errors import FileError
from netgen.formats import qasm
from netgen.formats.logic import holds_logic
from netgen.formats.registry import format_of
from netgen.netlist import Gates, Kind, Netlist, Wire
from netgen.netlist.classical_bits import without_unused_bits
from netgen.netlist.gates import flip, wire_of
from netgen.netlist.kinds import KINDS
from netgen.passes.measured_uncomputation import erase_by_measurement
from netgen.verify.comparison import compare
from netgen.verify.matching import Matching
from netgen.verify.verdict import Check

_MOST_WIRES_NAMED = 6
"""So that an error fits on one line."""


def fitted_to_format(netlist: Netlist, target: str | os.PathLike[str]) -> Netlist:
    """Return the circuit, lifted to Toffoli gates if that lets the file `target` hold it."""
    if format_of(target).holds_phases:
        return netlist
    netlist = without_unused_bits(netlist)
    if can_hold(Path(target), netlist):
        return netlist
    lifted = _lifted(netlist, use_constants=False)[0]
    return lifted if lifted.is_classical else netlist


def can_hold(target: Path, netlist: Netlist) -> bool:
    """Return whether a file of this name can hold the circuit's gates as they are."""
    if target.suffix.lower() in GRAPH_SUFFIXES:
        return True
    if holds_logic(target):
        netlist = without_unused_bits(netlist)
        return netlist.is_classical and netlist.qubits == len(netlist.wires)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Writing the file gives the same warnings.
        return format_of(target).can_hold(netlist)


def lifted_and_checked(netlist: Netlist, source: Path, target: Path) -> tuple[Netlist, Check]:
    """Return the circuit lifted for `target`, and the verdict on it.

    Qubits are taken to start at their constants only if the circuit does not lift otherwise.
    Raises `FileError`, naming the gate in the way, if the format cannot hold it even so.
    """
    has_constants = any(wire.constant is not None for wire in netlist.wires[: netlist.qubits])
    keeps_measurements = target.suffix.lower() == ".kmx" and netlist.qubits < len(netlist.wires)
    attempts = [False, True] if has_constants else [False]
    if keeps_measurements:  # Without its constants, a measured AND lifts with its T gates left in.
        attempts.reverse()
    for use_constants in attempts:
        lifted, obstacle = _lifted(netlist, use_constants)
        if can_hold(target, lifted):
            how = Matching(
                use_constants=use_constants, use_ancillas=use_constants, strict=not use_constants
            )
            check = compare(lifted, netlist, how).require(target.name)
            if keeps_measurements and len(lifted.wires) < len(netlist.wires):
                # Lifting made Toffolis of the measured ANDs, which this format can hold.
                measured = erase_by_measurement(lifted, keep_toffolis=True)
                return measured, check.combined_with(compare(measured, lifted).require(target.name))
            return lifted, check
    if obstacle is None or (not holds_logic(target) and format_of(target).holds_phases):
        # Either a classical gate has a condition, or what stops lifting may suit this format.
        obstacle = _first_beyond_format(netlist, target)
    raise _cannot_hold(netlist, obstacle, source, target)


def _lifted(netlist: Netlist, use_constants: bool) -> tuple[Netlist, int | None]:
    """Return the lifted circuit, and the index of a gate that did not lift, if there is one."""
    from netgen.lifting import lift  # Most conversions need not load it.

    # Lifting can hold only ancillas, so a constant 1 is passed as an ancilla and a NOT.
    held = [use_constants and not w.classical and w.constant is not None for w in netlist.wires]
    nots = Gates.of(flip(i) for i, wire in enumerate(netlist.wires) if held[i] and wire.constant)
    wires = tuple(Wire.clean(w.name) if held[i] else w for i, w in enumerate(netlist.wires))
    lifting = lift(Netlist(wires, Gates.join([nots, netlist.gates])), use_constants)
    lifted = replace(netlist, gates=Gates.join([nots, lifting.netlist.gates]), blocks=())
    obstacle = None if lifting.obstacle is None else max(lifting.obstacle - len(nots), 0)
    return without_unused_bits(lifted), obstacle


def _cannot_hold(netlist: Netlist, index: int, source: Path, target: Path) -> FileError:
    holds_phases = not holds_logic(target) and format_of(target).holds_phases
    gate = netlist.gates[index]
    names = [netlist.wires[wire].name for wire in gate.wires[:_MOST_WIRES_NAMED]]
    if len(gate.wires) > _MOST_WIRES_NAMED:
        names.append("...")
    controls = sum(wire_of(each) < netlist.qubits for each in gate.controls)
    name = ("c" * controls if controls <= 2 else f"c{controls}") + KINDS[gate.kind].name
    if gate.kind is Kind.U:
        name += f"({', '.join(f'{angle:.6g}' for angle in gate.angles)})"
    if gate.kind in (Kind.MEASURE, Kind.RESET) or controls < len(gate.controls):
        cause = "measurements, resets or conditions"
        if target.suffix.lower() == ".kmx":
            cause = "any measurement but one in the X basis that returns its qubit to 0"
    elif holds_phases:
        cause = "rotations beyond Clifford+T"
    else:
        cause = "phases or superpositions, and this gate did not lift to Toffolis"
    is_qasm = format_of(source).holds_bits
    return FileError(
        source,
        qasm.line_of_gate(source, index) if is_qasm else None,
        f"gate {index + 1:,} ({name} on {', '.join(names)}) stands in the way: "
        f"{target.suffix} files cannot hold {cause}; write .qasm instead",
    )


def _first_beyond_format(netlist: Netlist, target: Path) -> int:
    """Return the index of the first gate that the format cannot hold, by bisection."""
    low, high = 0, len(netlist.gates)
    while high - low > 1:
        middle = (low + high) // 2
        if can_hold(target, Netlist(netlist.wires, netlist.gates.slice(low, middle))):
            low = middle
        else:
            high = middle
    return low
