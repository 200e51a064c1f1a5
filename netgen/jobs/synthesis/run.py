"""Reads the function, chooses a circuit, checks it, and writes it."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from netgen.errors import FileError, NetgenError
from netgen.formats.logic.files import files_read
from netgen.formats.registry import format_of
from netgen.formats.verilog.options import ModuleStyle, VerilogOptions
from netgen.jobs.checked_export import write_verified
from netgen.jobs.conversion import FilePath
from netgen.jobs.hardware import (
    CheckedModule,
    files_written,
    require_verilog,
    write_checked_verilog,
)
from netgen.jobs.synthesis.checking import Checker, require_inverse
from netgen.jobs.synthesis.choosing import Finished, chosen, finished
from netgen.jobs.synthesis.sources import Function, settled
from netgen.logic.graph import LogicGraph
from netgen.lowering.libraries import Library
from netgen.netlist import Netlist
from netgen.optimiser.goal import Goal
from netgen.staging import protect_inputs, staged_file
from netgen.synthesis.frontier import spread_out
from netgen.synthesis.methods import candidates_for
from netgen.synthesis.request import Form, Request
from netgen.verify.verdict import Check


class Synthesis(NamedTuple):
    """What `synthesize_file` made, and the verdict on it."""

    netlist: Netlist
    """The circuit as read back from the file."""
    form: Form
    """One of "oracle", "xor oracle", "phase oracle", "in place" and "embedding"."""
    inputs: int
    outputs: int
    check: Check
    module: CheckedModule | None = None
    """For Verilog in a style, its latency and its test bench."""


def synthesize(
    function: Function,
    bits: int | Sequence[int] | None = None,
    output_bits: int | None = None,
    *,
    ancillas: int | None = None,
    gates: str = "toffoli",
    effort: str = "normal",
    garbage: bool = False,
    in_place: bool | None = None,
    oracle: str | None = None,
    keep_structure: bool = False,
    measure: bool = False,
    library: str | None = None,
    objective: str | None = None,
    inverse: Function | None = None,
    verilog: VerilogOptions | None = None,
) -> Netlist:
    """Make a reversible circuit from a Boolean function, and check it against the function.

    A table that is a permutation is built in place. Any other function becomes an oracle, which
    maps |x>|0>|0> to |x>|f(x)>|0>. Qubit 0 is the first input, or the lowest bit of an integer.

    Args:
        function: A .v, .blif, .aig, .aag, .pla or .spec file, a `TruthTable`, a permutation as
            the list of its images, or a Python function on integers. A Python function counts as
            a table, and may return None for a result that does not matter.
        bits: For a Python function, the width of its argument, or a list with one for each.
        output_bits: For a Python function or a list, the width of the result. By default it is
            that of the largest result.
        ancillas: The most ancillas to use. By default there is no limit. With `garbage`, the
            qubits allowed beyond the fewest.
        gates: "toffoli", "cx" or "clifford+t".
        effort: "low", "normal" or "high".
        garbage: Whether inputs may be overwritten and garbage left, to save qubits.
        in_place: True to build any permutation in place and refuse other functions, or False
            never to build in place. A list must be a permutation unless this is False or
            `garbage` is set.
        oracle: "xor" for y ^= f(x) with any y, or "phase" for the sign (-1)^f(x).
        keep_structure: Whether to build the logic as given, unsimplified.
        measure: Whether to erase ANDs by measurement when lowering.
        library: The only gates to use, as in `optimize`.
        objective: "toffoli", "cost" or "depth".
        inverse: The inverse's logic, to build in place at any width.
        verilog: How to read a Verilog design.

    Returns:
        The circuit, with the function's names and buses.

    Raises:
        NetgenError: The input or an option is bad, or `ancillas` is too few. The message then
            names the least that works.
        CheckFailed: The circuit differs from the function, which would be a fault in netgen.
    """
    request = Request(ancillas, effort, garbage, in_place, oracle, keep_structure, objective)
    goal = _goal(gates, measure, library)
    return _made(*settled(function, request, bits, output_bits, inverse, verilog), goal).netlist


def synthesize_file(
    source: FilePath,
    target: FilePath,
    *,
    ancillas: int | None = None,
    gates: str = "toffoli",
    effort: str = "normal",
    garbage: bool = False,
    in_place: bool | None = None,
    oracle: str | None = None,
    keep_structure: bool = False,
    measure: bool = False,
    library: str | None = None,
    objective: str | None = None,
    inverse: Function | None = None,
    verilog: VerilogOptions | None = None,
    style: ModuleStyle | None = None,
) -> Synthesis:
    """Synthesise a file of logic, write the circuit, read it back and check it against the logic.

    Args:
        source: A .v, .blif, .aig, .aag, .pla or .spec file.
        target: The circuit file, whose extension picks the format.
        ancillas: The most ancillas to use. This and the other options are as in `synthesize`.
        style: For a .v target, the form of the module.

    Returns:
        The circuit as read back, its form, and the verdict.

    Raises:
        NetgenError: A file or an option is bad, or `ancillas` is too few.
        CheckFailed: The circuit differs from the logic, so nothing was written.
    """
    request = Request(ancillas, effort, garbage, in_place, oracle, keep_structure, objective)
    goal = _goal(gates, measure, library)
    protect_inputs(
        [each for each in (source, inverse) if isinstance(each, str | os.PathLike)], [target]
    )
    style = style or ModuleStyle()
    require_verilog(target, style)
    _require_format(target, goal, request)
    if style.original_ports and oracle:
        raise NetgenError("--original-ports ties the outputs' qubits to 0; leave out --oracle")
    goal = replace(goal, written=format_of(target).fit)
    with staged_file(target) as scratch:
        graph, request = settled(source, request, inverse=inverse, verilog=verilog)
        protect_inputs(files_read(source, graph), files_written(target, style))
        made = _made(graph, request, goal)
        if style.flags:
            module = write_checked_verilog(made.netlist, scratch, style, graph)
            reading, written = module.reading, module.check
            made = made._replace(module=module)
        else:
            reading, written = write_verified(made.netlist, scratch)
        if goal.library and not goal.library.holds(reading):
            problem = f"cannot keep to the library {goal.library.name}; write .real instead"
            raise FileError(target, None, problem)
    return made._replace(netlist=reading, check=made.check.combined_with(written))


def synthesis_frontier(
    source: Function,
    *,
    gates: str = "toffoli",
    effort: str = "normal",
    garbage: bool = False,
    measure: bool = False,
) -> list[Synthesis]:
    """Return checked circuits for a range of budgets, narrowest first, raising as `synthesize`."""
    goal = _goal(gates, measure, None)
    request = Request(effort=effort, garbage=garbage, in_place=None, objective="cost")
    graph, request = settled(source, request)
    form, candidates = candidates_for(graph, request)
    checker = Checker(graph, form, measure)
    circuits = [finished(form, candidate, goal) for candidate in spread_out(candidates)]
    return [_result(graph, form, each, checker) for each in circuits]


def _goal(gates: str, measure: bool, library: str | None) -> Goal:
    return Goal(gates, library=None if library is None else Library.named(library), measure=measure)


def _require_format(target: FilePath, goal: Goal, request: Request) -> None:
    file_format = format_of(target)
    if goal.measure and not file_format.holds_bits:
        raise FileError(target, None, "cannot hold measurements; write .qasm instead")
    if goal.gates != "toffoli" and not file_format.holds_phases:
        raise FileError(target, None, f"cannot hold {goal.gates} gates; write .qasm instead")
    if request.oracle == "phase" and not file_format.holds_phases:
        raise FileError(target, None, "cannot hold a phase oracle; write .qasm instead")


def _made(graph: LogicGraph, request: Request, goal: Goal) -> Synthesis:
    if request.inverse is not None:
        require_inverse(graph, request.inverse)
    form, candidates = candidates_for(graph, request)
    circuit = chosen(form, candidates, request, goal)
    return _result(graph, form, circuit, Checker(graph, form, goal.measure))


def _result(graph: LogicGraph, form: Form, circuit: Finished, checker: Checker) -> Synthesis:
    check = checker.verdict(circuit)
    return Synthesis(circuit.netlist, form, len(graph.inputs), len(graph.outputs), check)
