"""Follows each qubit through a module's nets, and so turns assignments back into gates.

A qubit enters at NAME_in. Each gate gives it a new net, and only its newest net may be read. In a
pipeline, a register is a delayed copy of a net. The module then computes what the gates do, one
input a clock, exactly if each gate's operands have passed equally many registers and each output
has passed as many as `valid_out`. Both are checked here.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from netgen.errors import NetgenError
from netgen.formats.collector import require_width
from netgen.formats.verilog.header import Bounds, width_of
from netgen.formats.verilog.ports import CLOCK_PORTS, ENABLED_CLOCK_PORTS, VALID_NETS, Port
from netgen.limits import require_gates_fit
from netgen.netlist import Gates, Kind, Netlist, Wire
from netgen.netlist.gates import GateBuffer, wire_of
from netgen.textfile import quoted

USE_SYNTH = "to make a circuit of ordinary logic, use `netgen synth`"
NOT_A_GATE = f"this is not a reversible gate such as `a ^ (b & ~c)`, `a ^ b` or `~a`; {USE_SYNTH}"

_NOT = Kind.X


class Subcircuit(NamedTuple):
    """A module that another one places. A qubit that it only reads has no output."""

    inputs: list[str]
    outputs: dict[int, str]
    gates: Gates


class Qubits:
    """The circuit so far. Each method raises `NetgenError` if the module is not a circuit."""

    def __init__(self) -> None:
        self.gates = GateBuffer()
        self.latency: int | None = None
        self.port_names: list[str] = []
        self._wires: list[Wire] = []
        self._ports: dict[str, Port] = {}
        self._newest: dict[str, int] = {}
        self._qubit_named: dict[str, int] = {}
        self._bounds: dict[str, Bounds | None] = {}
        self._port_nets: set[str] = set()
        self._output_ports: set[str] = set()
        self._undriven: set[str] = set()
        self._outputs: dict[str, str] = {}
        self._finished: set[int] = set()
        self._clock_ports: set[str] = set()
        self._idle_registers: set[str] = set()
        self._originals: dict[str, str] = {}
        self._delays: dict[str, int] = {}
        self._constants: set[str] = set()

    @property
    def has_enable(self) -> bool:
        """Whether the module is a pipeline with the input `ce`."""
        return "ce" in self._clock_ports

    def add_port(self, direction: str, name: str, bounds: Bounds | None, is_signed: bool) -> None:
        """Declare an input or an output of the module."""
        self.port_names.append(name)
        is_clock_port = name in ("clk", "rst") or (
            self._clock_ports and name in ENABLED_CLOCK_PORTS
        )
        if is_clock_port and ENABLED_CLOCK_PORTS[name] == direction and bounds is None:
            self._claim(name, bounds)
            self._clock_ports.add(name)
            return
        suffix = "_in" if direction == "input" else "_out"
        if is_signed or not name.endswith(suffix):
            fault = "is signed" if is_signed else f"does not end in {suffix}"
            raise NetgenError(
                f"{direction} {quoted(name)} {fault}, so this is not a reversible circuit; "
                f"{USE_SYNTH}"
            )
        (self._add_start if direction == "input" else self._add_end)(name, bounds, suffix)
        self._port_nets.add(name)
        if direction == "output":
            self._output_ports.add(name)

    def declare(self, net: str, bounds: Bounds | None = None) -> None:
        """Declare a wire: a gate's result, a port once more, or the end of unused qubits."""
        if net in self._port_nets and self._bounds[net] == bounds:
            self._port_nets.remove(net)
        elif net.endswith("_unused") and net.removesuffix("_unused") in self._ports:
            self._add_end(net, bounds, "_unused")
        elif bounds is None:
            self._claim(net, None)
            self._undriven.add(net)
        else:
            raise NetgenError(f"{quoted(net)} is a vector, and not a gate's result; {USE_SYNTH}")

    def tie_to_zero(self, net: str, bounds: Bounds | None) -> None:
        """Declare qubits that have no input port."""
        if not net.endswith("_in"):
            raise NetgenError(NOT_A_GATE)
        self._constants.update(self._add_start(net, bounds, "_in", constant=0))

    def start_pipeline(self, latency: int) -> None:
        """Note that `valid_out` is `valid_in` delayed by so many clocks."""
        if (
            not self._clock_ports.issuperset(CLOCK_PORTS)
            or latency < 1
            or len(self.gates)
            or self._finished
        ):
            raise NetgenError(
                f"a pipeline needs the ports {', '.join(CLOCK_PORTS)}, and a LATENCY of at least 1 "
                "before its gates"
            )
        for name in VALID_NETS:
            self._claim(name, None)
        self.latency = latency

    def declare_register(self, net: str) -> None:
        """Declare a register of one bit."""
        self._claim(net, None)
        self._idle_registers.add(net)

    def clock(self, register: str, source: str, has_enable: bool) -> None:
        """Make a register take the value of a net on each clock."""
        if self.latency is None or register not in self._idle_registers:
            raise NetgenError(f"{quoted(register)} is not a pipeline register, or is driven twice")
        if has_enable != self.has_enable:
            raise NetgenError("either every register of a pipeline has the enable ce, or none has")
        original = self._originals.get(source, source)
        if original not in self._newest:
            raise _not_newest(source)
        self._idle_registers.remove(register)
        self._originals[register] = original
        self._delays[register] = self._delays.get(source, 0) + 1
        if source in self._constants:
            self._constants.add(register)

    def ends_qubit_of(self, net: str, source: str) -> bool:
        """Return whether `net` is the output for the qubit that `source` is the newest net of."""
        qubit = self._newest.get(self._originals.get(source, source), -1)
        return qubit == self._qubit_named.get(self._outputs.get(net, ""))

    def assign(
        self, net: str, previous: str, controls: Sequence[str] | None, is_negated: bool = False
    ) -> None:
        """Add `net = previous ^ AND(controls)`, or `net = previous` if `controls` is None.

        A control may start with ~. With `is_negated`, a NOT follows the gate.
        """
        if self.latency is not None:
            previous, controls = self._without_delays(net, previous, controls)
        newest = self._newest
        try:
            operands = [~newest[c[1:]] if c[0] == "~" else newest[c] for c in controls or ()]
            qubit = newest.pop(previous)
        except KeyError as error:
            raise _not_newest(error.args[0]) from None
        if controls is not None:
            is_repeated = qubit in operands or ~qubit in operands or _repeats(operands)
            if is_repeated or qubit in self._finished:
                raise NetgenError("the gate uses a qubit twice, or changes one already sent out")
            operands.append(qubit)
            self.gates.add(Kind.X, operands)
            if is_negated:
                self.gates.add(Kind.X, [qubit])
        if net in self._undriven:
            self._undriven.remove(net)
        elif net not in self._outputs:
            raise NetgenError(f"{quoted(net)} is not declared, or is driven twice")
        else:
            self._send_out(net, self._outputs.pop(net), qubit)
            self._finished.add(qubit)
        newest[net] = qubit
        if controls is None and qubit in self._finished:
            newest[previous] = qubit

    def add_gate(self, net: str, previous: str, controls: Sequence[str]) -> None:
        """Declare a net and assign a gate to it. The usual gate takes a shorter way."""
        newest, declared = self._newest, self._bounds
        qubit = newest.get(previous)
        is_usual = self.latency is None and not self._finished and net[-1].isdigit()
        if is_usual and qubit is not None and net not in declared:
            operands, seen = [], {qubit}
            for control in controls:
                other = newest.get(control.lstrip("~"), qubit)
                seen.add(other)
                operands.append(~other if control[0] == "~" else other)
            operands.append(qubit)
            if len(seen) == len(operands):
                self.gates.add(_NOT, operands)
                del newest[previous]
                newest[net], declared[net] = qubit, None
                return
        self.declare(net)
        self.assign(net, previous, controls)

    def alias(self, net: str, source: str) -> bool:
        """Declare a net that copies an input, if the module's form has those. Return whether."""
        return False

    def place(self, inner: Subcircuit, pins: Mapping[str, str]) -> None:
        """Add an instance of another module, given the net on each of its ports."""
        if self.latency is not None or set(pins) != {*inner.inputs, *inner.outputs.values()}:
            raise NetgenError(f"this instance is not a block of reversible gates; {USE_SYNTH}")
        try:
            qubits = [self._newest[pins[port]] for port in inner.inputs]
        except KeyError as error:
            raise _not_newest(error.args[0]) from None
        if _repeats(qubits) or self._finished.intersection(qubits):
            raise NetgenError("the instance uses a qubit twice, or one that was already sent out")
        require_gates_fit(len(self.gates) + len(inner.gates), "the circuit")
        placed = inner.gates.on_wires(qubits)
        operands = placed.operands.tolist()
        for start, stop in pairwise(placed.offsets.tolist()):
            self.gates.add(Kind.X, operands[start:stop])
        for index, port in inner.outputs.items():
            self.assign(pins[port], pins[inner.inputs[index]], None)
            self._newest.pop(pins[inner.inputs[index]], None)  # It holds the value from before.

    def as_subcircuit(self) -> Subcircuit:
        """Return the module as another one would place it."""
        gates, inputs = self.gates.finish(), [f"{wire.name}_in" for wire in self._wires]
        if (
            self._outputs
            or self._clock_ports
            or any(
                wire.constant is not None or wire.garbage or "[" in wire.name
                for wire in self._wires
            )
            or not self._finished.issuperset(gates.last_operands().tolist())
        ):
            raise NetgenError(f"this module is not a block of reversible gates; {USE_SYNTH}")
        return Subcircuit(inputs, {q: f"{self._wires[q].name}_out" for q in self._finished}, gates)

    def labelled(self, netlist: Netlist, wires: Sequence[Wire]) -> Netlist:
        """Return the netlist with whatever its comments cannot change, as `finish` gave it."""
        noted = (
            wire if plain.constant is None else replace(wire, constant=0)
            for wire, plain in zip(netlist.wires, wires, strict=True)
        )
        return replace(netlist, wires=tuple(noted))

    def finish(self, order: Sequence[str] = ()) -> tuple[list[Wire], Gates]:
        """Return the wires and the gates. `order` lists the ports' names, to order the qubits."""
        if self._outputs or not self._wires or len(self._finished) != len(self._wires):
            raise NetgenError("every NAME_in needs a NAME_out that is driven; one is missing")
        if self._clock_ports and self.latency is None:
            raise NetgenError("the module has a clock, but is not one of netgen's pipelines")
        gates = self.gates.finish()
        if not order or list(order) == list(self._ports):
            return self._wires, gates
        if sorted(order) != sorted(self._ports):
            raise NetgenError("the list of ports does not agree with their declarations")
        old = [self._qubit_named[bit] for name in order for bit in self._ports[name].bits("")]
        new = sorted(range(len(old)), key=old.__getitem__)
        return [self._wires[qubit] for qubit in old], gates.on_wires(new)

    def _send_out(self, net: str, name: str, qubit: int) -> None:
        if self._qubit_named.get(name) != qubit:
            raise NetgenError(f"{net} is driven by another qubit than its own input's")

    def _add_start(
        self, net: str, bounds: Bounds | None, suffix: str, constant: int | None = None
    ) -> list[str]:
        require_width(len(self._wires) + width_of(bounds))
        self._claim(net, bounds)
        port = Port(net.removesuffix(suffix), bounds)
        self._ports[port.name] = port
        for name, bit in zip(port.bits(""), port.bits(suffix), strict=True):
            self._newest[bit] = self._qubit_named[name] = len(self._wires)
            self._wires.append(Wire(name, constant))
        return port.bits(suffix)

    def _add_end(self, net: str, bounds: Bounds | None, suffix: str) -> None:
        require_width(len(self._outputs) + width_of(bounds))
        self._claim(net, bounds)
        port = Port(net.removesuffix(suffix), bounds)
        self._outputs |= zip(port.bits(suffix), port.bits(""), strict=True)
        if suffix == "_unused":
            for qubit in (self._qubit_named[bit] for bit in self._ports[port.name].bits("")):
                wire = self._wires[qubit]
                self._wires[qubit] = Wire(wire.name, wire.constant, garbage=True)

    def _without_delays(
        self, net: str, previous: str, controls: Sequence[str] | None
    ) -> tuple[str, list[str] | None]:
        """Check an assignment's timing, and return the nets that its registers are copies of.

        A constant is the same in every stage, once it has had time to pass its own registers.
        """
        sources = [previous, *(control.removeprefix("~") for control in controls or ())]
        delays = {source: self._delays.get(source, 0) for source in sources}
        self._delays[net] = delay = max(delays.values())
        varying = [source for source in sources if source not in self._constants]
        for source in varying:
            if delays[source] != delay:
                raise NetgenError(
                    f"{quoted(source)} has passed {delays[source]} register(s), but another input "
                    f"of this gate has passed {delay}; a register is missing or misplaced"
                )
        if not varying:
            self._constants.add(net)
        assert self.latency is not None
        is_output = net in self._outputs and net.partition("[")[0] in self._output_ports
        if is_output and (delay > self.latency or (varying and delay < self.latency)):
            raise NetgenError(
                f"{net} comes {delay} clock(s) after its input, but LATENCY is {self.latency}"
            )
        first, *others = (self._originals.get(source, source) for source in sources)
        if controls is None:
            return first, None
        return first, [f"~{n}" if c[0] == "~" else n for c, n in zip(controls, others, strict=True)]

    def _claim(self, name: str, bounds: Bounds | None) -> None:
        if name in self._bounds:
            raise NetgenError(f"{quoted(name)} is declared twice; rename one")
        self._bounds[name] = bounds


def _not_newest(net: str) -> NetgenError:
    return NetgenError(
        f"{quoted(net)} is not the latest net of any qubit, so the assignments are not reversible "
        f"gates in order; {USE_SYNTH}"
    )


def _repeats(operands: list[int]) -> bool:
    return len(operands) > 1 and len({wire_of(each) for each in operands}) < len(operands)
