"""Writes the inside of a module: one scalar net for each gate, registers, and instances.

In a pipeline, a value that a later stage needs goes there through one register for each stage in
between.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from netgen.errors import TooLarge
from netgen.formats.names import legal_names
from netgen.formats.notes import note
from netgen.formats.verilog.hierarchy import Part, Placement
from netgen.formats.verilog.ports import Frame
from netgen.formats.verilog.stages import Stages
from netgen.netlist import Gates

MAX_REGISTERS = 5_000_000

_LONGEST_NAME = 40
"""Block names are whole statements. Verilator shortens a path of names past 128 characters."""
_OPERATOR_WORDS = {"+=": "add", "-=": "sub", "^=": "xor", "<=": "le", ">=": "ge", "==": "eq"}
_OPERATOR_WORDS |= {"!=": "ne", "<": "lt", ">": "gt", "+": "plus", "-": "minus", "*": "times"}


class Definition(NamedTuple):
    """The module that was written for a part, and the name of each of its qubits."""

    module: str
    qubits: Sequence[str]


class Body:
    """Each qubit's newest net is kept with its stage. The methods return the text that they add."""

    def __init__(self, frame: Frame, stages: Stages | None = None, enable: str = "") -> None:
        self._frame, self._stages, self._enable = frame, stages, enable
        self.registers = self._gates = self._instances = 0
        self._nets = list(frame.starts)
        entering = frame.qubits("input")
        self._stage_of = [0 if qubit in entering else None for qubit in range(len(self._nets))]
        self._delayed: list[list[str]] = [[] for _ in self._nets]
        self._text: list[str] = []

    def gates(self, gates: Gates, notes: Mapping[int, str]) -> str:
        """Add controlled NOTs. `notes` has the text to put before some, by their index."""
        offsets, operands, nets = gates.offsets.tolist(), gates.operands.tolist(), self._nets
        start, prefix = self._gates, self._frame.prefix
        for index in range(len(gates)):
            *controls, target = operands[offsets[index] : offsets[index + 1]]
            seen: list[str] | dict[int, str] = nets
            if self._stages:
                stage = self._stages.of_gate[start + index]
                qubits = [target, *(max(control, ~control) for control in controls)]
                seen = {qubit: self._net_at(qubit, stage) for qubit in qubits}
                self._stage_of[target], self._delayed[target] = stage, []
            factors = " & ".join([seen[c] if c >= 0 else "~" + seen[~c] for c in controls])
            if len(controls) > 1:
                factors = f"({factors})"
            value = f"{seen[target]} ^ {factors}" if controls else f"~{seen[target]}"
            nets[target] = net = f"{prefix}n{start + index}"
            self._text.append(
                f"{notes.get(start + index, '')}  wire {net}; assign {net} = {value};\n"
            )
        self._gates += len(gates)
        return self._taken_text()

    def items(
        self, items: Sequence[Gates | Placement], definitions: Mapping[Part, Definition]
    ) -> Iterator[str]:
        """Add gates and instances, each with a note of the block that it is."""
        for index, item in enumerate(items):
            if isinstance(item, Placement):
                yield note("  //", "block", [item.name])
                yield self._instance(item, definitions[item.part])
            else:
                yield self.gates(item, {self._gates: note("  //", "block", [])} if index else {})

    def ends(self) -> str:
        """Drive the net at which each qubit ends, if it has one."""
        leaving = self._frame.qubits("output")
        for qubit, end in enumerate(self._frame.ends):
            net = self._nets[qubit]
            if self._stages and qubit in leaving:
                net = self._net_at(qubit, self._stages.latency)
            if end:
                self._text.append(f"  assign {end} = {net};\n")
        return self._taken_text()

    def _instance(self, placement: Placement, definition: Definition) -> str:
        pins, results, prefix = [], list[str](), self._frame.prefix
        for index in placement.part.port_order:
            qubit, name = placement.qubits[index], definition.qubits[index]
            pins.append(f"      .{name}_in({self._nets[qubit]})")
            if index in placement.part.changed:
                results.append(f"{prefix}n{self._gates + len(results)}")
                pins[-1] += f", .{name}_out({results[-1]})"
                self._nets[qubit] = results[-1]
        self._gates += placement.part.gates
        self._instances += 1
        instance = f"{prefix}block_{word_for(placement.name)}_{self._instances}"
        connections = ",\n".join(pins)
        wires = f"  wire {', '.join(results)};\n"
        return f"{wires}  {definition.module} {instance} (\n{connections}\n  );\n"

    def _net_at(self, qubit: int, stage: int) -> str:
        """Return the qubit's newest value as a stage sees it, adding registers if it needs them."""
        made_in, delayed = self._stage_of[qubit], self._delayed[qubit]
        if made_in in (None, stage):
            return self._nets[qubit]
        assert made_in is not None
        while len(delayed) < stage - made_in:
            name = f"{self._frame.prefix}r{self.registers}_stage{made_in + len(delayed) + 1}"
            source = delayed[-1] if delayed else self._nets[qubit]
            self._text.append(
                f"  reg {name}; always @(posedge clk) {self._enable}{name} <= {source};\n"
            )
            delayed.append(name)
            self.registers += 1
        if self.registers > MAX_REGISTERS:
            raise TooLarge(
                f"the pipeline would pass the limit of {MAX_REGISTERS:,} registers; "
                "allow more gates between them"
            )
        return delayed[stage - made_in - 1]

    def _taken_text(self) -> str:
        text, self._text = "".join(self._text), []
        return text


def word_for(block: str) -> str:
    """Return a block's name as part of an identifier, such as X_add_Y for `X += Y`."""
    tokens = re.findall(r"[A-Za-z0-9_]+|[-+^<>=!]=|[-+*<>]", block)
    word = "_".join(_OPERATOR_WORDS.get(token, token) for token in tokens)
    return legal_names([re.sub("_+", "_", word)[:_LONGEST_NAME].strip("_") or "unnamed"])[0]
