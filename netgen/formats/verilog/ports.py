"""Groups a circuit's qubits into the ports of a Verilog module.

Each group has a pair of nets, NAME_in and NAME_out. In a module with only data ports, a constant
group's NAME_in is an internal net tied to 0, and an ancilla or garbage group ends in an internal
net called NAME_unused, a name that lint tools know to leave alone.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from netgen.formats.names import legal_names
from netgen.formats.notes import comment_lines, note
from netgen.formats.verilog.header import Bounds, bit_names, vector_of, width_of
from netgen.netlist import Bus, Netlist, Wire
from netgen.resources import template

CLOCK_PORTS = {"clk": "input", "rst": "input", "valid_in": "input", "valid_out": "output"}
ENABLED_CLOCK_PORTS = {"clk": "input", "rst": "input", "ce": "input", **CLOCK_PORTS}
VALID_NETS = ("LATENCY", "valid_after", "valid_at")


class Port(NamedTuple):
    """A group of neighbouring qubits."""

    name: str
    bounds: Bounds | None
    """None for a scalar."""
    has_input: bool = True
    has_output: bool = True

    @property
    def width(self) -> int | None:
        """The number of bits in a vector, or None for a scalar."""
        return width_of(self.bounds) if self.bounds else None

    def bits(self, suffix: str) -> list[str]:
        """Return the name of each bit of the net NAME + suffix, from the least significant."""
        return bit_names(self.name + suffix, self.bounds)


class Frame(NamedTuple):
    """All of a module but its gates: the header, and the nets where each qubit starts and ends."""

    heading: str
    """The module's name, with any parameters."""
    entries: list[str]
    """The declarations of the ports."""
    declarations: list[str]
    """The lines before the first gate."""
    starts: list[str]
    ends: list[str]
    connections: list[tuple[str, str, list[int]]]
    """The direction, name and qubits of each port that carries data."""
    prefix: str = ""
    """What the names of nets start with, to keep them apart from the ports."""

    def qubits(self, direction: str) -> set[int]:
        """Return the qubits that have an "input" port, or an "output" port."""
        return {q for side, _, qubits in self.connections if side == direction for q in qubits}


def ports_of(netlist: Netlist, data_only: bool = False, is_clocked: bool = False) -> list[Port]:
    """Return the ports in qubit order. A bus or a run of ancillas on neighbours is one vector."""
    wires = netlist.wires[: netlist.qubits]

    def sides(wire: Wire) -> tuple[bool, bool]:
        if not data_only:
            return True, True
        return wire.constant is None, not wire.ancilla and not wire.garbage

    buses = {
        bus.wires[0]: bus
        for bus in sorted(netlist.buses, key=lambda bus: bus.side == "input")
        if bus.wires
        and (bus.side == "input" or wires[bus.wires[0]].constant is not None)
        and bus.wires == tuple(range(bus.wires[0], bus.wires[0] + len(bus.wires)))
        and len({sides(wires[index]) for index in bus.wires}) == 1
    }
    ports: list[Port] = []
    index = 0
    while index < len(wires):
        name, bounds = wires[index].name, None
        if index in buses:
            name, bounds = buses[index].name, _bounds_of(buses[index], wires)
        elif wires[index].ancilla:
            stop = next((i for i in range(index, len(wires)) if not wires[i].ancilla), len(wires))
            name, bounds = "ancilla", (stop - index - 1, 0)
        ports.append(Port(name, bounds, *sides(wires[index])))
        index += width_of(bounds)
    taken = ["valid"] if is_clocked else []
    names = legal_names([*taken, *(port.name for port in ports)], "line_")[len(taken) :]
    return [port._replace(name=name) for port, name in zip(ports, names, strict=True)]


def frame_of(
    netlist: Netlist, ports: list[Port], module: str, clock_ports: dict[str, str]
) -> Frame:
    """Return the frame of a module with these ports. A scalar's label stands in a comment."""
    frame = Frame(module, [], [], [], [], [])
    if ports != sorted(ports, key=lambda port: not port.has_input):
        frame.declarations.append(note("  //", "order", [port.name for port in ports]))
    entries = {
        side: [f"    {side} wire {name}" for name in clock_ports if clock_ports[name] == side]
        for side in ("input", "output")
    }
    unused = []
    for port in ports:
        first, width = len(frame.starts), width_of(port.bounds)
        wire = netlist.wires[first]
        frame.starts.extend(port.bits("_in"))
        frame.ends.extend(port.bits("_out" if port.has_output else "_unused"))
        sides = (
            ("input", f"{port.name}_in", port.has_input, wire.input_label),
            ("output", f"{port.name}_out", port.has_output, wire.output_label),
        )
        for direction, name, is_port, label in sides:
            if is_port:
                labels = [label] if label and label != wire.name and not port.bounds else []
                comment = "".join(comment_lines(labels, "    //"))
                entries[direction].append(
                    f"{comment}    {direction} {declaration(name, port.bounds)}"
                )
                frame.connections.append((direction, name, list(range(first, first + width))))
        if not port.has_input:
            net = declaration(f"{port.name}_in", port.bounds)
            frame.declarations.append(f"  {net} = {width}'b0;\n")
        if not port.has_output:
            unused.append(f"  {declaration(f'{port.name}_unused', port.bounds)};\n")
    frame.declarations.extend(unused)
    frame.entries.extend(entries["input"] + entries["output"])
    return frame


def declaration(name: str, bounds: Bounds | None, is_signed: bool = False) -> str:
    """Return a net's type, range and name."""
    indices = f"[{bounds[0]}:{bounds[1]}] " if bounds else ""
    return f"wire {'signed ' if is_signed else ''}{indices}{name}"


def valid_pipeline_text(latency: int, has_enable: bool) -> str:
    """Return the statements that open every pipeline, and that delay its valid signal."""
    stalls = (
        "  // While ce is low, the pipeline takes no input and stands still. rst still works.\n"
    )
    text = template("valid_pipeline.v").substitute(
        latency=latency, when="if (rst | ce) " if has_enable else ""
    )
    return stalls + text if has_enable else text


def module_name(path: Path) -> str:
    """Return the file's name, made into a name that Verilog allows."""
    (name,) = legal_names([path.stem], prefix_for_digits="circuit_")
    return f"{name}_circuit" if is_keyword(name) else name


def is_keyword(name: str) -> bool:
    """Return whether Verilog or SystemVerilog reserves the name."""
    return name in _keywords()


@cache
def _keywords() -> set[str]:
    return set(template("verilog_keywords.txt").template.split())


def _bounds_of(bus: Bus, wires: Sequence[Wire]) -> Bounds:
    """A bus that was a vector keeps its range, which the labels of its qubits show."""
    members = [wires[qubit] for qubit in bus.wires]
    labels = [(w.input_label if bus.side == "input" else w.output_label) or w.name for w in members]
    vector = vector_of(labels)
    return vector[1] if vector and vector[0] == bus.name else (len(members) - 1, 0)
