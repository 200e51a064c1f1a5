"""The `convert` job: write a circuit in another format, and check the new file.

A circuit keeps its gates where the format can hold them. Otherwise it is lifted, which recovers
the Toffoli gates behind CNOTs, Hadamards and phases, and the result is compared with the source.
BLIF, AIGER and truth tables get the circuit's Boolean function.
"""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from netgen.drawing.graph_files import GRAPH_SUFFIXES, write_graph
from netgen.errors import FileError, NetgenError
from netgen.formats.logic import holds_logic, read_logic
from netgen.formats.logic.files import WRITERS, files_read
from netgen.formats.registry import FORMATS, read_circuit_or_logic
from netgen.formats.verilog.header import header_of
from netgen.formats.verilog.options import ModuleStyle, VerilogOptions
from netgen.formats.verilog.original_ports import qubits_of
from netgen.jobs.checked_export import write_verified
from netgen.jobs.fitting import can_hold, lifted_and_checked
from netgen.jobs.hardware import files_written, require_verilog, write_checked_verilog
from netgen.logic.graph import LogicGraph
from netgen.netlist import Netlist
from netgen.staging import protect_inputs, staged_file
from netgen.verify.functions import compare_with_function
from netgen.verify.verdict import Check

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class Converted:
    """What a conversion read, wrote and established.

    Attributes:
        source: The circuit or the logic that was read.
        written: The circuit in the new file, or the one whose function it holds, or the logic.
        files: Every file that was written, starting with the one that was asked for.
        check: The verdict on the new file against the source. A graph of gates has none.
        is_lifted: Whether Toffoli gates had to be recovered from the source's gates.
        latency: The clock cycles from an input of a pipeline to its result.
    """

    source: Netlist | LogicGraph
    written: Netlist | LogicGraph
    files: tuple[Path, ...]
    check: Check | None
    is_lifted: bool = False
    latency: int | None = None


@dataclass(frozen=True)
class Conversion:
    """The options of `convert`. `verilog` is for `ports_from` if that is given, else the source."""

    style: ModuleStyle = field(default_factory=ModuleStyle)
    inverse: bool = False
    registers: bool = False
    ports_from: FilePath | None = None
    verilog: VerilogOptions | None = None


def convert(
    source: FilePath,
    target: FilePath,
    *,
    pipeline: int | None = None,
    data_ports: bool = False,
    clock_enable: bool = False,
    hierarchy: bool = False,
    original_ports: FilePath | None = None,
    inverse: bool = False,
    registers: bool = False,
    verilog: VerilogOptions | None = None,
) -> Check | None:
    """Write a file in another format, read it back, and check it against the source.

    Args:
        source: A circuit file. If the target is BLIF, AIGER or a truth table, it may be logic too.
        target: The new file, whose extension picks the format.
        pipeline: For Verilog, the most gates between two registers, with a test bench NAME_tb.sv.
        data_ports: Whether to tie off constant qubits, and leave out ancilla and garbage outputs.
        clock_enable: Whether the pipeline can be stalled.
        hierarchy: Whether each named block is a Verilog module.
        original_ports: The file of logic whose name and ports the module takes.
        inverse: Whether to write the circuit's inverse.
        registers: For OpenQASM, whether each bus is a register.
        verilog: How to read a Verilog design.

    Returns:
        The verdict on the new file, or None for a graph, which is not read as a circuit.

    Raises:
        CheckFailed: The new file differs, so nothing was written.
        NetgenError: A file cannot be read or written, an option does not apply to the format, or
            the format cannot hold the circuit. The message then names the gate in the way.
    """
    style = ModuleStyle(pipeline, data_ports, clock_enable, hierarchy, original_ports is not None)
    options = Conversion(style, inverse, registers, original_ports, verilog)
    return convert_file(source, target, options).check


def convert_file(source: FilePath, target: FilePath, options: Conversion) -> Converted:
    """Do what `convert` does, and return all that there is to report."""
    source, target = Path(source), Path(target)
    _require_options_apply(target, options)
    with staged_file(target) as scratch:
        original, logic = _inputs(source, target, options)
        fitted, lifting = _inverted(original, source) if options.inverse else original, None
        if isinstance(fitted, Netlist) and not can_hold(target, fitted):
            fitted, lifting = lifted_and_checked(fitted, source, target)
        result = _written(fitted, source, scratch, options, logic)
    if lifting is not None and result.check is not None:
        result = replace(result, check=lifting.combined_with(result.check))
    return replace(
        result,
        source=original,
        files=tuple(target.with_name(file.name) for file in result.files),
        is_lifted=lifting is not None,
    )


def _require_options_apply(target: Path, options: Conversion) -> None:
    suffix, style = target.suffix.lower(), options.style
    if suffix not in FORMATS and not holds_logic(target) and suffix not in GRAPH_SUFFIXES:
        known = " ".join([*FORMATS, *WRITERS, *GRAPH_SUFFIXES])
        raise FileError(target, None, f"has no extension that can be written; use one of {known}")
    require_verilog(target, replace(style, data_ports=False))
    if style.data_ports and suffix != ".v" and not holds_logic(target):
        raise NetgenError("--data-ports applies only to Verilog, BLIF, AIGER and truth tables")
    if options.registers and not suffix.startswith(".qasm"):
        raise NetgenError("--registers applies only to OpenQASM; write a .qasm file")


def _inputs(
    source: Path, target: Path, options: Conversion
) -> tuple[Netlist | LogicGraph, LogicGraph | None]:
    """Return the source, and the logic whose ports are wanted. Neither may be overwritten."""
    if options.ports_from is None:
        original, logic = read_circuit_or_logic(source, options.verilog), None
    else:
        original = read_circuit_or_logic(source)
        logic = read_logic(options.ports_from, options.verilog)
        protect_inputs(files_read(options.ports_from, logic), files_written(target, options.style))
    # Only a circuit that is rewritten in its own format, with no options, is still all there.
    is_changed = options.inverse or options.style.ties_off_constants or holds_logic(target)
    if is_changed or source.suffix != target.suffix:
        protect_inputs(files_read(source, original), [target])
    return original, logic


def _inverted(circuit: Netlist | LogicGraph, source: Path) -> Netlist:
    if isinstance(circuit, LogicGraph):
        raise FileError(source, None, "is logic, which has no inverse; make a circuit with synth")
    try:
        return circuit.inverse()
    except NetgenError as error:
        raise FileError(source, None, str(error)) from None


def _written(
    circuit: Netlist | LogicGraph,
    source: Path,
    path: Path,
    options: Conversion,
    logic: LogicGraph | None,
) -> Converted:
    style = options.style
    if holds_logic(path):
        from netgen.jobs.logic_export import export_logic

        return Converted(circuit, circuit, (path,), export_logic(circuit, path, style.data_ports))
    if isinstance(circuit, LogicGraph):
        advice = "make a reversible circuit of it with synth, or write .blif, .aig or .pla"
        raise FileError(source, None, f"is logic, not a circuit; {advice}")
    if path.suffix.lower() in GRAPH_SUFFIXES:
        write_graph(circuit, path)
        return Converted(circuit, circuit, (path,), None)
    if not style.flags:
        named = circuit.with_registers() if options.registers else circuit
        reading, check = write_verified(named, path)
        return Converted(circuit, reading, (path,), check)
    module = write_checked_verilog(circuit, path, style, logic)
    check = module.check
    if logic is not None:  # The module is to stand in for that logic, so it must equal it.
        check = check.combined_with(_against_logic(circuit, logic).require(source.name))
    files = (path, path.with_name(module.bench)) if module.bench else (path,)
    return Converted(circuit, module.reading, files, check, latency=module.latency)


def _against_logic(circuit: Netlist, logic: LogicGraph) -> Check:
    header, qubits = header_of(logic), {"input": list[int](), "output": list[int]()}
    for port, members in zip(header.ports, qubits_of(header, circuit.wires), strict=True):
        qubits[port.direction] += members
    return compare_with_function(circuit, logic, inputs=qubits["input"], outputs=qubits["output"])
