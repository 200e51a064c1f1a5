"""The instances that need no module: Verilog's gate primitives, and the cells that Yosys writes.

Those cells are Yosys's own gates and lookup tables, and the LUT and carry cells of an iCE40 FPGA.
"""

from collections.abc import Iterable
from functools import reduce

from netgen.errors import NetgenError
from netgen.formats.cells import CELLS, COMBINATIONAL_ONLY, storage_kind
from netgen.formats.verilog.expressions import Expression
from netgen.formats.verilog.logic import words
from netgen.formats.verilog.logic.evaluation import Scope
from netgen.formats.verilog.logic.modules import Instance
from netgen.formats.verilog.logic.source import NeedsYosys
from netgen.logic.graph import FALSE
from netgen.textfile import quoted

_PRIMITIVES = ("and", "nand", "or", "nor", "xor", "xnor", "buf", "not")
_SWITCHES = ("bufif0", "bufif1", "notif0", "notif1", "nmos", "pmos", "cmos", "tran", "$_TBUF_")


def gate_outputs(instance: Instance, scope: Scope) -> list[tuple[Expression, int]]:
    """Add a gate's logic, and return what each output is connected to, with its literal.

    Raises `NetgenError` for an unknown cell, one that stores a value, or wrong connections.
    """
    if instance.cell in _PRIMITIVES:
        return _primitive(instance, scope)
    nets, cell = scope.nets, instance.cell.removeprefix("\\")
    pins = {name: pin for name, pin in instance.pins.items() if pin}

    def inputs(names: Iterable[str], output: str) -> list[int]:
        if set(pins) != {*names, output}:
            raise NetgenError(f"{cell} needs the pins {', '.join(names)} and {output}")
        return [scope.word(pins[name])[0][0] for name in names]

    def looked_up(table: Expression, address: list[int]) -> int:
        return words.shifted_down(nets, scope.word(table)[0], address, FALSE, 1)[0]

    if cell in CELLS:
        names, function = CELLS[cell]
        result = function(nets, *inputs(names, "Y"))
        return [(pins["Y"], result)]
    if cell == "$lut" and (table := instance.parameters.get("LUT")) and set(pins) == {"A", "Y"}:
        return [(pins["Y"], looked_up(table, scope.word(pins["A"])[0]))]
    if cell == "SB_LUT4" and (table := instance.parameters.get("LUT_INIT")):
        result = looked_up(table, inputs(("I0", "I1", "I2", "I3"), "O"))
        return [(pins["O"], result)]
    if cell == "SB_CARRY":
        first, second, carry = inputs(("I0", "I1", "CI"), "CO")
        return [(pins["CO"], words.add(nets, [first], [second], carry)[-1])]
    if kind := storage_kind(cell):
        name = pins["Q"].leaves[0].removeprefix("\\") if "Q" in pins else instance.name
        raise NetgenError(f"{quoted(name)} is a {kind}; {COMBINATIONAL_ONLY}")
    if cell in _SWITCHES:
        raise NetgenError(f"`{cell}` is tri-state logic, which cannot be read")
    if cell.startswith("$"):
        raise NeedsYosys(f"the cell {quoted(cell)}")
    raise NetgenError(f"module {quoted(cell)} is not defined; add its file")


def _primitive(instance: Instance, scope: Scope) -> list[tuple[Expression, int]]:
    nets, gate = scope.nets, instance.cell
    pins = [pin for key, pin in instance.pins.items() if pin and isinstance(key, int)]
    if len(pins) < max(2, len(instance.pins)):
        raise NetgenError(f"`{gate}` needs an output and its inputs, connected by position")
    split = -1 if gate in ("buf", "not") else 1
    if any(len(scope.targets(pin)) != 1 for pin in pins[:split]):
        raise NetgenError(f"the output of `{gate}` must be one bit wide")
    inputs = [scope.word(pin)[0] for pin in pins[split:]]
    if any(len(word) > 1 and not nets.is_constant(word) for word in inputs):
        raise NetgenError(f"each input of `{gate}` must be one bit wide")
    combine = nets.xor if gate[0] == "x" else nets.or_ if gate.endswith("or") else nets.and_
    result = reduce(combine, (word[0] for word in inputs))
    return [(pin, result ^ (gate in ("nand", "nor", "xnor", "not"))) for pin in pins[:split]]
