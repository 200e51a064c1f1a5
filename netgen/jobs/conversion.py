"""The `convert` job: write a circuit in another format, and check the new file.

A circuit keeps its gates where the format can hold them. Otherwise it is lifted, which recovers
the Toffoli gates behind CNOTs, Hadamards and phases, and the result is compared with the source.
BLIF, AIGER and truth tables get the circuit's Boolean function.
"""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from netgen.errors import FileError, NetgenError
from netgen.formats import qasm
from netgen.formats.logic import holds_logic
from netgen.formats.logic.files import WRITERS
from netgen.formats.registry import FORMATS, as_written, format_of, read_circuit_or_logic
from netgen.jobs.checked_export import write_verified
from netgen.logic.graph import LogicGraph
from netgen.netlist import Gates, Kind, Netlist, Wire
from netgen.netlist.classical_bits import without_unused_bits
from netgen.netlist.gates import flip, wire_of
from netgen.netlist.kinds import KINDS
from netgen.staging import protect_inputs, staged_file
from netgen.verify.comparison import compare
from netgen.verify.matching import Matching
from netgen.verify.verdict import Check

FilePath = str | os.PathLike[str]

_MOST_WIRES_NAMED = 6


@dataclass(frozen=True)
class Converted:
    """What a conversion read, wrote and established.

    Attributes:
        source: The circuit or the logic that was read.
        written: The circuit in the new file, or the one whose function it holds, or the logic.
        files: Every file that was written, starting with the one that was asked for.
        check: The verdict on the new file against the source.
        is_lifted: Whether Toffoli gates had to be recovered from the source's gates.
        latency: The clock cycles from an input of a pipeline to its result.
    """

    source: Netlist | LogicGraph
    written: Netlist | LogicGraph
    files: tuple[Path, ...]
    check: Check
    is_lifted: bool = False
    latency: int | None = None


def convert(
    source: FilePath, target: FilePath, *, pipeline: int | None = None, data_ports: bool = False
) -> Check:
    """Write a file in another format, read it back, and check it against the source.

    Args:
        source: A circuit file. If the target is BLIF, AIGER or a truth table, it may be logic too.
        target: The new file, whose extension picks the format.
        pipeline: For Verilog, the most gates between two registers. Without it there is no clock.
        data_ports: For Verilog, BLIF and AIGER, whether to tie off the constant qubits and leave
            out the ancilla and garbage outputs. Verilog with either option gets a test bench,
            NAME_tb.sv.

    Returns:
        The verdict on the new file.

    Raises:
        CheckFailed: The new file differs, so nothing was written.
        NetgenError: A file cannot be read or written, an option does not apply to the format, or
            the format cannot hold the circuit. The message then names the gate in the way.
    """
    return convert_file(source, target, pipeline=pipeline, data_ports=data_ports).check


def convert_file(
    source: FilePath, target: FilePath, *, pipeline: int | None = None, data_ports: bool = False
) -> Converted:
    """Do what `convert` does, and return all that there is to report."""
    source, target = Path(source), Path(target)
    _require_options_apply(target, pipeline, data_ports)
    # Only a circuit that is rewritten in its own format, with no options, is still all there.
    if holds_logic(target) or source.suffix != target.suffix or pipeline or data_ports:
        protect_inputs([source], [target])
    with staged_file(target) as scratch:
        original = fitted = read_circuit_or_logic(source)
        lifting = None
        if isinstance(original, Netlist) and not _can_hold(target, original):
            fitted, lifting = _lifted_and_checked(original, source, target)
        result = _written(fitted, source, scratch, pipeline, data_ports)
    return replace(
        result,
        source=original,
        files=tuple(target.with_name(file.name) for file in result.files),
        check=result.check if lifting is None else lifting.combined_with(result.check),
        is_lifted=lifting is not None,
    )


def fitted_to_format(netlist: Netlist, target: FilePath) -> Netlist:
    """Return the circuit, lifted to Toffoli gates if that lets the file `target` hold it."""
    if format_of(target).holds_phases:
        return netlist
    netlist = without_unused_bits(netlist)
    if _can_hold(Path(target), netlist):
        return netlist
    lifted = _lifted(netlist, use_constants=False)[0]
    return lifted if lifted.is_classical else netlist


def _require_options_apply(target: Path, pipeline: int | None, data_ports: bool) -> None:
    suffix = target.suffix.lower()
    if suffix not in FORMATS and not holds_logic(target):
        known = " ".join([*FORMATS, *WRITERS])
        raise FileError(target, None, f"has no extension that can be written; use one of {known}")
    if pipeline is not None:
        from netgen.jobs.hardware import valid_pipeline

        valid_pipeline(pipeline)
        if suffix != ".v":
            raise NetgenError("--pipeline applies only to Verilog; write a .v file")
    if data_ports and suffix != ".v" and not holds_logic(target):
        raise NetgenError("--data-ports applies only to Verilog, BLIF, AIGER and truth tables")


def _can_hold(target: Path, netlist: Netlist) -> bool:
    if not holds_logic(target) and format_of(target).holds_bits:
        return True
    netlist = without_unused_bits(netlist)
    if netlist.qubits < len(netlist.wires):
        return False
    if netlist.is_classical or holds_logic(target):
        return netlist.is_classical
    return bool(np.isin(as_written(netlist, target).gates.kinds, format_of(target).kinds).all())


def _lifted_and_checked(netlist: Netlist, source: Path, target: Path) -> tuple[Netlist, Check]:
    """Qubits are taken to start at their constants only if the circuit does not lift otherwise."""
    has_constants = any(wire.constant is not None for wire in netlist.wires[: netlist.qubits])
    for use_constants in (False, True)[: 1 + has_constants]:
        lifted, obstacle = _lifted(netlist, use_constants)
        if _can_hold(target, lifted):
            how = Matching(
                use_constants=use_constants, use_ancillas=use_constants, strict=not use_constants
            )
            return lifted, compare(lifted, netlist, how).require(target.name)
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
    names += ["..."] * (len(gate.wires) > _MOST_WIRES_NAMED)
    controls = sum(wire_of(each) < netlist.qubits for each in gate.controls)
    name = ("c" * controls if controls <= 2 else f"c{controls}") + KINDS[gate.kind].name
    if gate.kind is Kind.U:
        name += f"({', '.join(f'{angle:.6g}' for angle in gate.angles)})"
    if gate.kind in (Kind.MEASURE, Kind.RESET) or controls < len(gate.controls):
        cause = "measurements, resets or conditions"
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
        if _can_hold(target, Netlist(netlist.wires, netlist.gates.slice(low, middle))):
            low = middle
        else:
            high = middle
    return low


def _written(
    circuit: Netlist | LogicGraph, source: Path, path: Path, pipeline: int | None, data_ports: bool
) -> Converted:
    if holds_logic(path):
        from netgen.jobs.logic_export import export_logic

        return Converted(circuit, circuit, (path,), export_logic(circuit, path, data_ports))
    if isinstance(circuit, LogicGraph):
        advice = "make a reversible circuit of it with synth, or write .blif, .aig or .pla"
        raise FileError(source, None, f"is logic, not a circuit; {advice}")
    if pipeline is None and not data_ports:
        reading, check = write_verified(circuit, path)
        return Converted(circuit, reading, (path,), check)
    from netgen.jobs.hardware import write_checked_module

    module = write_checked_module(circuit, path, pipeline, data_ports)
    files = (path, *(file for file in sorted(path.parent.iterdir()) if file != path))
    return Converted(circuit, module.reading, files, module.check, latency=module.latency)
