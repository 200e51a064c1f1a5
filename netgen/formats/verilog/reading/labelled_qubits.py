"""Follows the qubits of a module that has the ports of its source, and labels them by those ports.

The labels come from the connections alone, so no comment can make one output pass for another.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from netgen.errors import NetgenError
from netgen.formats.collector import require_width
from netgen.formats.verilog.header import Bounds, HeaderPort, bit_names, width_of
from netgen.formats.verilog.original_ports import MARK, simplified
from netgen.formats.verilog.ports import CLOCK_PORTS, ENABLED_CLOCK_PORTS
from netgen.formats.verilog.reading.qubits import NOT_A_GATE, Qubits
from netgen.netlist import Bus, Gates, Netlist, Wire
from netgen.textfile import quoted


def qubits_for(data: bytes) -> tuple[bytes, Qubits]:
    """Return the text to read, and what follows the qubits of its first module."""
    if MARK.encode() not in data:
        return data, Qubits()
    text, escaped = simplified(data)
    clock = re.search(rb"^\s*always @\(posedge clk\) (if \(rst)?", text, re.MULTILINE)
    clock_ports = (ENABLED_CLOCK_PORTS if clock[1] else CLOCK_PORTS) if clock else {}
    return text, LabelledQubits(escaped, clock_ports)


class LabelledQubits(Qubits):
    """Each input bit starts one qubit, and each output bit is the end of one."""

    def __init__(self, escaped: Mapping[str, str], clock_ports: Mapping[str, str]) -> None:
        super().__init__()
        self._escaped, self._expected_clock_ports = escaped, clock_ports
        self.header_ports: list[HeaderPort] = []
        self._free_inputs: dict[str, str] = {}
        self._labels: dict[tuple[str, str], int] = {}

    def add_port(self, direction: str, name: str, bounds: Bounds | None, is_signed: bool) -> None:
        self.port_names.append(name)
        self._claim(name, bounds)
        if self._expected_clock_ports.get(name) == direction and bounds is None:
            self._clock_ports.add(name)
            return
        require_width(
            len(self._free_inputs if direction == "input" else self._outputs) + width_of(bounds)
        )
        port = HeaderPort(self._escaped.get(name, name), direction, bounds, is_signed)
        self.header_ports.append(port)
        labels = zip(bit_names(name, bounds), port.bits, strict=True)
        if direction == "input":
            self._free_inputs |= labels
        else:
            self._outputs |= labels
            self._output_ports.add(name)

    def alias(self, net: str, source: str) -> bool:
        if source not in self._free_inputs:
            return False
        if not net.endswith("_in"):
            raise NetgenError(NOT_A_GATE)
        self._labels["input", self._free_inputs.pop(source)] = len(self._wires)
        self._add_start(net, None, "_in")
        return True

    def finish(self, order: Sequence[str] = ()) -> tuple[list[Wire], Gates]:
        for label in self._free_inputs.values():
            raise NetgenError(f"the input {quoted(label)} starts no qubit")
        return super().finish()

    def labelled(self, netlist: Netlist, wires: Sequence[Wire]) -> Netlist:
        labels = {(side, qubit): label for (side, label), qubit in self._labels.items()}
        taken, named = {label for _, label in self._labels}, []
        for qubit, (plain, noted) in enumerate(zip(wires, netlist.wires, strict=True)):
            first, last = labels.get(("input", qubit)), labels.get(("output", qubit))
            name = first or last or plain.name
            while name in taken and name not in (first, last):
                name += "_"
            if noted.ancilla and plain.constant == 0 and plain.garbage:
                named.append(Wire.clean(name))
            else:
                named.append(replace(plain, name=name, input_label=first, output_label=last))
        buses = (
            Bus(port.name, tuple(self._labels[side, bit] for bit in port.bits), side)
            for port in self.header_ports
            for side in ("input", "output")
            if port.bounds and port.direction == side
        )
        return replace(netlist, wires=tuple(named), buses=tuple(buses))

    def _send_out(self, net: str, name: str, qubit: int) -> None:
        if qubit in self._finished:
            raise NetgenError(f"{net} is driven by a qubit that was already sent out")
        if net.partition("[")[0] in self._output_ports:
            self._labels["output", name] = qubit
        else:
            super()._send_out(net, name, qubit)
