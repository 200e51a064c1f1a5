"""Turns whatever the user gave into a graph, and settles the options that depend on its kind."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from netgen.errors import FileError, NetgenError, TooLarge
from netgen.formats.logic import is_logic, read_logic
from netgen.formats.nets import with_buses
from netgen.formats.registry import is_table, read_table
from netgen.formats.verilog.options import VerilogOptions
from netgen.jobs.conversion import FilePath
from netgen.limits import MAX_WIRES
from netgen.logic import TruthTable
from netgen.logic.graph import LogicGraph, Port
from netgen.logic.structure import copy_logic, with_same_inputs
from netgen.logic.truth_table import graph_of_table
from netgen.netlist import Wire
from netgen.synthesis.request import Request
from netgen.synthesis.tabulation import graph_of_function, graph_of_values
from netgen.textfile import counted

Function: TypeAlias = (
    FilePath | Sequence[int | None] | NDArray[Any] | Callable[..., Any] | TruthTable | LogicGraph
)
Widths: TypeAlias = int | Sequence[int] | None


def settled(
    function: Function,
    request: Request,
    bits: Widths = None,
    output_bits: int | None = None,
    inverse: Function | None = None,
    verilog: VerilogOptions | None = None,
) -> tuple[LogicGraph, Request]:
    """Return the function's graph, and the request with its inverse and its defaults filled in."""
    graph, default = _graph_of(function, bits, output_bits, verilog)
    if request.keep_structure and (callable(function) or default):
        raise NetgenError(
            "a Python function or a list is read as a truth table, so it has no structure to "
            "keep; write the logic in Verilog, or leave out keep_structure"
        )
    if inverse is not None:
        widths = (bits, output_bits) if callable(inverse) else (None, None)
        inverse, verilog = _inverse_source(function, inverse, verilog)
        undoing = _graph_of(inverse, *widths, verilog=verilog)[0]
        request = replace(request, inverse=_matched(undoing, graph))
    else:
        graph, request = _with_defaults(graph, request, _marked_wires(function), default)
    place = f"{os.fspath(function)}: " if isinstance(function, str | os.PathLike) else ""
    _require_ports(graph, request, place)
    return graph, request


def _with_defaults(
    graph: LogicGraph, request: Request, wires: Sequence[Wire], in_place: bool | None
) -> tuple[LogicGraph, Request]:
    if wires and not request.in_place:
        graph = _useful_part(graph, wires)
        if request.in_place is None and not request.oracle:
            return graph, replace(request, garbage=True, in_place=False, lines=len(wires))
    if request.in_place is None and (request.oracle or request.keep_structure):
        return graph, replace(request, in_place=False)
    if request.in_place is None and not request.garbage:
        return graph, replace(request, in_place=in_place)
    return graph, request


def _require_ports(graph: LogicGraph, request: Request, place: str) -> None:
    inputs, outputs = len(graph.inputs), len(graph.outputs)
    ports = f"{counted(inputs, 'input')} and {counted(outputs, 'output')}"
    if not outputs:
        raise NetgenError(f"{place}the logic has no outputs, so there is nothing to synthesise")
    if request.oracle == "phase" and (outputs > 1 or not inputs):
        raise NetgenError(
            f"{place}a phase oracle needs some inputs and one output bit, but the logic has "
            f"{ports}; combine the outputs into one condition, or use --oracle xor"
        )
    if (max(inputs, outputs) if request.garbage else inputs + outputs) > MAX_WIRES:
        raise TooLarge(
            f"{place}the logic's {ports} are past the limit of {MAX_WIRES:,} qubits; "
            "split it into smaller functions"
        )


def _graph_of(
    function: Function,
    bits: Widths = None,
    output_bits: int | None = None,
    verilog: VerilogOptions | None = None,
) -> tuple[LogicGraph, bool | None]:
    """Return the graph, and the default of `in_place` for this kind of source."""
    if callable(function):
        return graph_of_function(function, bits, output_bits), None
    if isinstance(function, Sequence | np.ndarray) and not isinstance(function, str):
        graph = graph_of_values(list(function), output_bits)
        if bits not in (None, len(graph.inputs)):
            raise NetgenError(f"a table of {len(function)} entries does not have {bits} bits")
        return graph, True
    if bits is not None or output_bits is not None:
        raise NetgenError("bits and output_bits apply to a Python function; leave them out")
    if isinstance(function, TruthTable):
        return graph_of_table(function), None
    if isinstance(function, LogicGraph):
        return function, False
    if not isinstance(function, str | os.PathLike):
        raise NetgenError(
            f"cannot synthesise a {type(function).__name__}; give a file, a list or a function"
        )
    if not is_logic(function):
        advice = "synth reads .v .blif .aig .aag .pla and .spec, and optimize reads circuits"
        raise FileError(function, None, f"is not a file of logic; {advice}")
    return read_logic(function, verilog), None if is_table(function) else False


def _inverse_source(
    function: Function, inverse: Function, verilog: VerilogOptions | None
) -> tuple[Function, VerilogOptions | None]:
    """A name without an extension is another module of the function's own design."""
    if isinstance(inverse, str) and inverse.isidentifier() and isinstance(function, str | Path):
        return function, replace(verilog or VerilogOptions(), top=inverse)
    return inverse, verilog and replace(verilog, more_files=(), top=None, where_they_apply=True)


def _marked_wires(function: Function) -> Sequence[Wire]:
    """Return the columns of a .spec table, if it declares any constant or garbage."""
    if isinstance(function, str | os.PathLike) and Path(function).suffix.lower() == ".spec":
        function = read_table(function)
    wires = (function.wires or ()) if isinstance(function, TruthTable) else ()
    return wires if any(wire.garbage or wire.constant is not None for wire in wires) else ()


def _useful_part(whole: LogicGraph, wires: Sequence[Wire]) -> LogicGraph:
    """Return the function with the constants held and the garbage left out."""
    graph = LogicGraph(whole.name)
    starts = [
        graph.add_input(wire.input_label or wire.name) if wire.constant is None else wire.constant
        for wire in wires
    ]
    for wire, port in zip(wires, whole.outputs, strict=True):
        if not wire.garbage:
            literal, free = copy_logic(whole, [port.literal, port.dont_care], graph, starts)
            graph.add_output(wire.output_label or wire.name, literal, dont_care=free)
    return with_buses(graph)


def _matched(inverse: LogicGraph, function: LogicGraph) -> LogicGraph:
    """Return the inverse with its ports in the order of the function's outputs and inputs."""
    sizes = [len(ports) for graph in (function, inverse) for ports in (graph.inputs, graph.outputs)]
    if len(set(sizes)) > 1:
        raise NetgenError(
            "the function has {} inputs and {} outputs, and its inverse has {} and {}; to build "
            "in place all four must be equal".format(*sizes)
        )
    graph = with_same_inputs(function)
    starts = [graph.inputs[k].literal for k in _places(inverse.inputs, function.outputs)]
    ends = [inverse.outputs[k].literal for k in _places(function.inputs, inverse.outputs)]
    for literal in copy_logic(inverse, ends, graph, starts):
        graph.add_output("", literal)
    return graph


def _places(ports: list[Port], among: list[Port]) -> Sequence[int]:
    """Match ports by name if they all have a namesake, and otherwise by position."""
    places = {port.name: place for place, port in enumerate(among)}
    if len(places) == len(ports) and places.keys() == {port.name for port in ports}:
        return [places[port.name] for port in ports]
    return range(len(ports))
