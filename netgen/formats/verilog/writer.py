"""Writes a circuit as a Verilog module, with one scalar net for each gate.

The gates stand in the circuit's order in every form of module, so that it can be read back as the
same circuit.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from netgen import progress
from netgen.errors import NetgenError, TooLarge
from netgen.formats.names import legal_names
from netgen.formats.notes import block_notes, header_notes
from netgen.formats.render import require_kinds, write_text
from netgen.formats.verilog.body import Body, Definition, word_for
from netgen.formats.verilog.header import Header
from netgen.formats.verilog.hierarchy import Part, parts_of
from netgen.formats.verilog.options import ModuleStyle
from netgen.formats.verilog.original_ports import MARK, original_frame
from netgen.formats.verilog.ports import (
    CLOCK_PORTS,
    ENABLED_CLOCK_PORTS,
    Frame,
    frame_of,
    is_keyword,
    module_name,
    ports_of,
    valid_pipeline_text,
)
from netgen.formats.verilog.stages import Stages, cut_into_stages
from netgen.netlist import Gates, Kind, Netlist, Wire
from netgen.netlist.gates import flip
from netgen.netlist.substitute import expand_composites
from netgen.resources import template

MAX_PIPELINED_GATES = 1_000_000

_GATES_PER_CHUNK = 1 << 14
"""About a megabyte of text is held at a time."""
_BODY = "\0"
_ANY_FILE_NAME = "/* verilator lint_off DECLFILENAME */\n"


class WrittenModule(NamedTuple):
    """What a module holds. `latency` is None if it has no clock."""

    netlist: Netlist
    frame: Frame
    latency: int | None = None
    registers: int = 0
    has_enable: bool = False


def write(netlist: Netlist, path: Path) -> None:
    """Write a combinational module with two ports for every qubit, named like its file."""
    write_module(netlist, path, ModuleStyle())


def write_module(
    netlist: Netlist, path: Path, style: ModuleStyle, header: Header | None = None
) -> WrittenModule:
    """Write a module, which has the name and the ports of `header` if that is given.

    Raises `NetgenError` if a gate is not classical, or there would be no output, and `TooLarge`
    if a pipeline would pass its limits.
    """
    netlist = expand_composites(netlist, (Kind.SWAP, Kind.PERES, Kind.PERES_DG))
    require_kinds(netlist, [Kind.X], "Verilog")
    if style.ties_off_constants:
        netlist = _starting_from_zeros(netlist)
    frame, template_name, notes = _framed(netlist, path, style, header)
    stages = _stages(netlist, frame, style.pipeline) if style.pipeline else None
    text = template(template_name).substitute(
        notes=notes.rstrip(),
        lint="" if frame.heading == path.stem and not style.hierarchy else _ANY_FILE_NAME,
        module=frame.heading,
        ports=",\n".join(frame.entries),
        assignments=_BODY,
    )
    opening, closing = text.split(_BODY + "\n")
    valid = [valid_pipeline_text(stages.latency, style.clock_enable)] if stages else []
    body = Body(frame, stages, "if (ce) " if style.clock_enable else "")
    items, parts = parts_of(netlist) if style.hierarchy else ([], [])
    definitions = _definitions(netlist, parts, header.name if header else frame.heading)
    gates = body.items(items, definitions) if parts else _flat(netlist, body)
    after = (text for part in parts[::-1] for text in _part_text(part, definitions))
    write_text(path, [opening, *valid], frame.declarations, gates, _ends(body), [closing], after)
    latency = stages.latency if stages else None
    return WrittenModule(netlist, frame, latency, body.registers, style.clock_enable)


def _framed(
    netlist: Netlist, path: Path, style: ModuleStyle, header: Header | None
) -> tuple[Frame, str, str]:
    """Return the module's frame, the name of its template, and its opening notes."""
    clock_ports = ENABLED_CLOCK_PORTS if style.clock_enable else CLOCK_PORTS
    clock_ports = clock_ports if style.pipeline else {}
    if header is not None:
        # The ports say what each qubit is, so the notes need only mark the ancillas.
        frame = original_frame(netlist, header, clock_ports)
        plain = [Wire(start.removesuffix("_in")) for start in frame.starts]
        marked = (replace(p, ancilla=w.ancilla) for p, w in zip(plain, netlist.wires, strict=False))
        notes = header_notes(replace(netlist, wires=tuple(marked)), plain, "//", buses=False)
        return frame, "original_module.v", "".join([*notes, MARK])
    ports = ports_of(netlist, style.ties_off_constants, bool(clock_ports))
    if not any(port.has_output for port in ports) and style.ties_off_constants:
        raise NetgenError("every qubit is an ancilla or garbage, so there are no data ports")
    as_read = [
        Wire(bit, None if port.has_input else 0, garbage=not port.has_output)
        for port in ports
        for bit in port.bits("")
    ]
    frame = frame_of(netlist, ports, module_name(path), clock_ports)
    template_name = "data_module.v" if style.ties_off_constants else "module.v"
    return frame, template_name, "".join(header_notes(netlist, as_read, "//"))


def _starting_from_zeros(netlist: Netlist) -> Netlist:
    """Return the circuit with a NOT in place of each constant 1."""
    ones = [index for index, wire in enumerate(netlist.wires) if wire.constant == 1]
    if not ones:
        return netlist
    wires = [
        replace(wire, constant=0, input_label=None) if wire.constant else wire
        for wire in netlist.wires
    ]
    gates = Gates.join([Gates.of(map(flip, ones)), netlist.gates])
    origins = np.maximum(np.arange(len(gates)) - len(ones), 0)
    return replace(netlist.rewritten(gates, origins), wires=tuple(wires))


def _stages(netlist: Netlist, frame: Frame, most_gates: int) -> Stages:
    if len(netlist.gates) > MAX_PIPELINED_GATES:
        raise TooLarge(
            f"{len(netlist.gates):,} gates are past the limit of {MAX_PIPELINED_GATES:,} for a "
            "pipeline; use a smaller circuit"
        )
    return cut_into_stages(netlist, sorted(frame.qubits("output")), most_gates)


def _flat(netlist: Netlist, body: Body) -> Iterator[str]:
    notes, total = block_notes(netlist, "  //"), len(netlist.gates)
    with progress.step("writing", total) as step:
        for start in range(0, total, _GATES_PER_CHUNK):
            gates = netlist.gates.slice(start, min(start + _GATES_PER_CHUNK, total))
            yield body.gates(gates, notes)
            step.advance(len(gates))


def _ends(body: Body) -> Iterator[str]:
    """A generator, so that it runs only once the gates have been written."""
    yield body.ends()


def _definitions(netlist: Netlist, parts: list[Part], top: str) -> dict[Part, Definition]:
    """A part that is always on the same qubits names its ports after them."""
    if not parts:
        return {}
    names = legal_names([wire.name.rstrip("]") for wire in netlist.wires], "line_")
    modules = legal_names([f"{top}_{word_for(part.name)}" for part in parts], "circuit_")
    definitions = {}
    for part, module in zip(parts, modules, strict=True):
        qubits, *others = part.uses
        ports = [f"q{k}" if others else names[qubit] for k, qubit in enumerate(qubits)]
        definitions[part] = Definition(f"{module}_block" if is_keyword(module) else module, ports)
    return definitions


def _part_text(part: Part, definitions: dict[Part, Definition]) -> Iterator[str]:
    """A qubit that the part only reads has no output."""
    module, names = definitions[part]
    starts = [f"{name}_in" for name in names]
    ends = [f"{name}_out" if k in part.changed else "" for k, name in enumerate(names)]
    entries = [f"    input wire {starts[k]}" for k in part.port_order]
    entries += [f"    output wire {ends[k]}" for k in part.port_order if ends[k]]
    ports = ",\n".join(entries)
    yield f"\nmodule {module} (\n{ports}\n);\n"
    body = Body(Frame(module, entries, [], starts, ends, []))
    yield from body.items(part.items, definitions)
    yield f"{body.ends()}endmodule\n"
