"""Writes a module, and a test bench that checks it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from netgen import progress
from netgen.formats.names import legal_names
from netgen.formats.notes import block_notes, header_notes
from netgen.formats.render import require_kinds, write_text
from netgen.formats.verilog.ports import Port, ports_of
from netgen.netlist import Kind, Netlist, Wire
from netgen.netlist.substitute import expand_composites
from netgen.resources import template

_GATES_PER_CHUNK = 1 << 14
_BODY = "\0"


def write(netlist: Netlist, path: Path) -> None:
    """The module takes the file's name, as lint tools want. Every line has two ports."""
    netlist = expand_composites(netlist, (Kind.SWAP, Kind.PERES, Kind.PERES_DG))
    require_kinds(netlist, [Kind.X], "Verilog")
    ports, module = ports_of(netlist), module_name(path)
    as_read = [Wire(bit) for port in ports for bit in port.bits("")]
    declarations = [
        f"    {direction} wire {'' if port.width is None else f'[{port.width - 1}:0] '}"
        f"{port.name}{suffix}"
        for direction, suffix in (("input", "_in"), ("output", "_out"))
        for port in ports
    ]
    text = template("module.v").substitute(
        notes="".join(header_notes(netlist, as_read, "//")).rstrip(),
        lint="" if module == path.stem else "/* verilator lint_off DECLFILENAME */\n",
        module=module,
        ports=",\n".join(declarations),
        assignments=_BODY,
    )
    opening, closing = text.split(_BODY + "\n")
    write_text(path, [opening], _assignments(netlist, ports), [closing])


def write_test_bench(
    netlist: Netlist, module_path: Path, cases: Sequence[tuple[int, int]], path: Path
) -> None:
    """Each case is a state of all the lines, and the state that the module must make of it."""
    width, low, connections = len(netlist.wires), 0, []
    for port in ports_of(netlist):
        high = low + (port.width or 1) - 1
        for suffix, vector in (("_in", "given"), ("_out", "actual")):
            connections.append(f"      .{port.name}{suffix}({vector}[{high}:{low}])")
        low = high + 1
    text = template("test_bench.sv").substitute(
        module=module_name(module_path),
        top=width - 1,
        connections=",\n".join(connections),
        checks="\n".join(f"    check({width}'h{x:x}, {width}'h{y:x});" for x, y in cases),
        count=len(cases),
    )
    write_text(path, [text])


def module_name(path: Path) -> str:
    (name,) = legal_names([path.stem], prefix_for_digits="circuit_")
    is_keyword = name in template("verilog_keywords.txt").template.split()
    return f"{name}_circuit" if is_keyword else name


def _assignments(netlist: Netlist, ports: list[Port]) -> Iterator[str]:
    nets = [bit for port in ports for bit in port.bits("_in")]
    notes, total = block_notes(netlist, "  //"), len(netlist.gates)
    with progress.step("writing", total) as step:
        for start in range(0, total, _GATES_PER_CHUNK):
            gates = netlist.gates.slice(start, min(start + _GATES_PER_CHUNK, total))
            offsets, operands, lines = gates.offsets.tolist(), gates.operands.tolist(), []
            for index in range(len(gates)):
                *controls, target = operands[offsets[index] : offsets[index + 1]]
                factors = " & ".join([nets[c] if c >= 0 else "~" + nets[~c] for c in controls])
                if len(controls) > 1:
                    factors = f"({factors})"
                value = f"{nets[target]} ^ {factors}" if controls else f"~{nets[target]}"
                nets[target] = net = f"n{start + index}"
                lines.append(
                    f"{notes.get(start + index, '')}  wire {net}; assign {net} = {value};\n"
                )
            yield "".join(lines)
            step.advance(len(gates))
    outputs = (bit for port in ports for bit in port.bits("_out"))
    yield from (f"  assign {output} = {net};\n" for output, net in zip(outputs, nets, strict=True))
