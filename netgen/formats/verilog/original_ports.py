"""The header of a module that stands in for the logic which its circuit was made from.

It has that logic's name, parameters and ports. Inside, qubit k starts at the net qk_in, which is
an input bit or 0, and ends in an output bit or at the net qk_unused.
"""

import re
from collections.abc import Sequence

from netgen.errors import NetgenError
from netgen.formats.names import legal_names
from netgen.formats.notes import note
from netgen.formats.verilog.header import Header, HeaderPort, bit_names
from netgen.formats.verilog.ports import VALID_NETS, Frame, declaration, is_keyword
from netgen.netlist import Netlist, Wire
from netgen.textfile import quoted

MARK = note("//", "ports", "original")

_PLAIN_NAME = re.compile(r"[A-Za-z_][\w$]*", re.ASCII)
_ESCAPED = re.compile(rb"//[^\n]*+|/\*.*?\*/|\\(\S++)", re.DOTALL)
_STAND_IN = "netgen_escaped_"
_PARAMETER_LINES = re.compile(
    rb"^(?:module ([\w$]+) #\((?:parameter [\w$]+ = [-\w']+(?:, )?)+\) \("
    rb"|  generate if \([\w$]+ !== [-\w']+\) begin : \w+ \w+_is_fixed stop\(\); end endgenerate)$",
    re.MULTILINE,
)


def original_frame(netlist: Netlist, header: Header, clock_ports: dict[str, str]) -> Frame:
    """Return the frame that connects the header's ports to the qubits labelled like their bits.

    Raises `NetgenError` if a bit has no qubit, an input qubit has no bit, or a name is taken.
    """
    wires = netlist.wires[: netlist.qubits]
    names = _port_names(header, clock_ports)
    prefix = ""
    taken = [*names, *(name for name, _ in header.parameters)]
    while any(re.fullmatch(rf"{prefix}([nqr][0-9]+(_\w+)?|block_\w+)", name) for name in taken):
        prefix += "_"
    starts = [f"{prefix}q{qubit}_in" for qubit in range(len(wires))]
    ends = [f"{prefix}q{qubit}_unused" for qubit in range(len(wires))]
    sources = ["1'b0"] * len(wires)
    connections, entries = [], []
    for port, name, qubits in zip(header.ports, names, qubits_of(header, wires), strict=True):
        for qubit, bit in zip(qubits, bit_names(name, port.bounds), strict=True):
            (sources if port.direction == "input" else ends)[qubit] = bit
        connections.append((port.direction, name, qubits))
        entries.append(f"    {port.direction} {declaration(name, port.bounds, port.is_signed)}")
    entries += [f"    {direction} wire {name}" for name, direction in clock_ports.items()]
    frame = Frame(_heading(header), entries, [], starts, ends, connections, prefix)
    entering, leaving = frame.qubits("input"), frame.qubits("output")
    for qubit, wire in enumerate(wires):
        if wire.constant is None and qubit not in entering:
            raise NetgenError(f"the source has no input for qubit {quoted(wire.name)}")
    for name, value in header.parameters:
        frame.declarations.append(
            f"  generate if ({identifier(name)} !== {value}) begin : {prefix}block_{_word(name)} "
            f"{_word(name)}_is_fixed stop(); end endgenerate\n"
        )
    for qubit, (start, source) in enumerate(zip(starts, sources, strict=True)):
        frame.declarations.append(f"  wire {start} = {source};\n")
        if qubit not in leaving:
            frame.declarations.append(f"  wire {ends[qubit]};\n")
    return frame


def qubits_of(header: Header, wires: Sequence[Wire]) -> list[list[int]]:
    """Return the qubits of each port, from the least significant bit."""
    labelled: dict[tuple[str, str], list[int]] = {}
    for qubit, wire in enumerate(wires):
        if wire.constant is None:
            labelled.setdefault(("input", wire.input_label or wire.name), []).append(qubit)
        if not wire.ancilla and not wire.garbage:
            labelled.setdefault(("output", wire.output_label or wire.name), []).append(qubit)

    def qubit_of(port: HeaderPort, bit: str) -> int:
        found = labelled.get((port.direction, bit), [])
        if len(found) != 1:
            raise NetgenError(
                f"{len(found) or 'no'} qubits are labelled as the {port.direction} {quoted(bit)}; "
                "--original-ports needs exactly one"
            )
        return found[0]

    return [[qubit_of(port, bit) for bit in port.bits] for port in header.ports]


def identifier(name: str) -> str:
    """Return a name as Verilog must spell it, which is escaped unless it is a plain word."""
    if _PLAIN_NAME.fullmatch(name) and not is_keyword(name):
        return name
    return f"\\{re.sub('[^!-~]|`', '_', name) or '_'} "


def simplified(data: bytes) -> tuple[bytes, dict[str, str]]:
    """Return a module's text without parameters or escaped names, and what each stand-in replaced.

    No gate can read a parameter, so the circuit is the same without them.
    """
    escaped: dict[bytes, str] = {}

    def plain(found: re.Match[bytes]) -> bytes:
        if not found[1]:
            return found[0]
        return escaped.setdefault(found[1], f"{_STAND_IN}{len(escaped)}").encode()

    text = _ESCAPED.sub(plain, data)
    if escaped and _STAND_IN.encode() in data:
        raise NetgenError(f"names that start with {_STAND_IN} are reserved; rename them")
    text = re.sub(rb"(netgen_escaped_[0-9]+) ", rb"\1", text)
    text = _PARAMETER_LINES.sub(lambda found: b"module %s (" % found[1] if found[1] else b"", text)
    return text, {stand_in: name.decode() for name, stand_in in escaped.items()}


def _port_names(header: Header, clock_ports: dict[str, str]) -> list[str]:
    """An output that has the name of an input, as in a table of a permutation, gets _out."""
    inputs = {port.name for port in header.ports if port.direction == "input"}
    names = [
        f"{port.name}_out" if port.direction == "output" and port.name in inputs else port.name
        for port in header.ports
    ]
    used = dict.fromkeys([*clock_ports, *VALID_NETS] if clock_ports else [], "the pipeline")
    for name in map(identifier, [*names, *(name for name, _ in header.parameters)]):
        if name in used:
            raise NetgenError(f"the name {quoted(name)} is also used by {used[name]}; rename it")
        used[name] = "another port"
    return list(map(identifier, names))


def _heading(header: Header) -> str:
    listed = ", ".join(f"parameter {identifier(n)} = {value}" for n, value in header.parameters)
    return f"{identifier(header.name)} #({listed})" if listed else identifier(header.name)


def _word(name: str) -> str:
    return legal_names([name], "p")[0]
