"""Writes a self-checking test bench for a module.

The bench holds the state of all qubits in one vector, and connects the parts of it that have
ports. For a pipeline it streams the cases, and checks `valid_out` and the data on every clock.
"""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from netgen.formats.render import write_text
from netgen.formats.verilog.ports import frame_of, module_name, ports_of
from netgen.formats.verilog.writer import WrittenModule
from netgen.netlist import Netlist
from netgen.resources import template


def write_test_bench(
    module: Netlist | WrittenModule, module_path: Path, cases: Sequence[tuple[int, int]], path: Path
) -> None:
    """Write a bench for the module in `module_path`.

    Each case is a state of all the qubits, and the state that the circuit must make of it.
    """
    if isinstance(module, Netlist):
        module = WrittenModule(
            module, frame_of(module, ports_of(module), module_name(module_path), {})
        )
    width, frame = module.netlist.qubits, module.frame
    connections = [
        f"      .{name}({_part('given' if direction == 'input' else 'actual', qubits)})"
        for direction, name, qubits in frame.connections
    ]
    if module.has_enable:
        connections.insert(0, "      .ce(ce)")
    leaving = frame.qubits("output")
    shown = sum(1 << qubit for qubit in leaving)
    unconnected = [
        f"  assign {_part('actual', list(qubits))} = 0;\n"
        for is_shown, qubits in groupby(range(width), key=leaving.__contains__)
        if not is_shown
    ]
    text = template("test_bench.sv" if module.latency is None else "streaming_bench.sv").substitute(
        file=module_name(module_path),
        module=frame.heading.partition(" #(")[0],
        stalls=int(module.has_enable),
        top=width - 1,
        latency=module.latency,
        connections=",\n".join(connections),
        unconnected="".join(unconnected),
        checks="\n".join(f"    check({width}'h{x:x}, {width}'h{y & shown:x});" for x, y in cases),
        count=len(cases),
    )
    write_text(path, [text])


def _part(vector: str, qubits: list[int]) -> str:
    if qubits == list(range(qubits[0], qubits[0] + len(qubits))):
        return f"{vector}[{qubits[-1]}:{qubits[0]}]"
    return "{" + ", ".join(f"{vector}[{qubit}]" for qubit in reversed(qubits)) + "}"
