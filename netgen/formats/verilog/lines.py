"""Follows each line through a module's nets, and so turns assignments back into gates."""

from collections.abc import Sequence

from netgen.errors import NetgenError
from netgen.formats.collector import require_width
from netgen.formats.verilog.ports import Port
from netgen.netlist import Kind, Wire
from netgen.netlist.gates import GateBuffer, wire_of
from netgen.textfile import quoted

NOT_A_GATE = "this is not a reversible gate; write `a ^ (b & ~c)`, `a ^ b` or `~a`"


class Lines:
    def __init__(self) -> None:
        self.gates = GateBuffer()
        self.wires: list[Wire] = []
        self._newest: dict[str, int] = {}
        """The one net of each line that may still be read."""
        self._line_of_port: dict[str, int] = {}
        self._declared: set[str] = set()
        self._undriven: set[str] = set()
        self._outputs: dict[str, str] = {}
        self._finished: set[int] = set()

    def add_port(self, direction: str, name: str, width: int | None) -> None:
        suffix = "_in" if direction == "input" else "_out"
        if not name.endswith(suffix):
            raise NetgenError(f"{direction} {name} must end in {suffix}, to pair it with its line")
        require_width(len(self.wires if direction == "input" else self._outputs) + (width or 1))
        self._claim(name)
        port = Port(name.removesuffix(suffix), width)
        for line, net in zip(port.bits(""), port.bits(suffix), strict=True):
            if direction == "input":
                self._newest[net] = self._line_of_port[line] = len(self.wires)
                self.wires.append(Wire(line))
            else:
                self._outputs[net] = line

    def declare(self, net: str) -> None:
        self._claim(net)
        self._undriven.add(net)

    def assign(self, net: str, previous: str, controls: Sequence[str] | None) -> None:
        """net = previous ^ AND(controls), or just `previous` if `controls` is None."""
        newest = self._newest
        try:
            operands = [~newest[c[1:]] if c[0] == "~" else newest[c] for c in controls or ()]
            line = newest.pop(previous)
        except KeyError as error:
            raise NetgenError(
                f"{quoted(error.args[0])} is not the latest net of any line; a gate may read only "
                "those, so keep the assignments in order"
            ) from None
        if controls is not None:
            if (
                line in operands
                or ~line in operands
                or _repeats(operands)
                or line in self._finished
            ):
                raise NetgenError("the gate uses a line twice, or changes one already sent out")
            operands.append(line)
            self.gates.add(Kind.X, operands)
        if net in self._undriven:
            self._undriven.remove(net)
        elif net not in self._outputs:
            raise NetgenError(f"{quoted(net)} is not declared, or is driven twice")
        elif self._line_of_port.get(self._outputs.pop(net)) != line:
            raise NetgenError(f"{net} is driven by another line than its own input's")
        else:
            self._finished.add(line)
        newest[net] = line
        if controls is None and line in self._finished:
            newest[previous] = line

    def finish(self) -> None:
        if self._outputs or not self.wires or len(self._finished) != len(self.wires):
            raise NetgenError("every NAME_in needs a NAME_out that is driven; one is missing")

    def _claim(self, name: str) -> None:
        if name in self._declared:
            raise NetgenError(f"{quoted(name)} is declared twice; rename one")
        self._declared.add(name)


def _repeats(operands: list[int]) -> bool:
    return len(operands) > 1 and len({wire_of(each) for each in operands}) < len(operands)
