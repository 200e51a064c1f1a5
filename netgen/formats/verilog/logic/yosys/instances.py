"""Adds the logic of one instance of an elaborated module, and of the instances inside it."""

import re
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from netgen.errors import NetgenError
from netgen.formats.cells import COMBINATIONAL_ONLY
from netgen.formats.nets import Nets
from netgen.formats.nets.draft import Cause
from netgen.formats.verilog.expressions import plain_name
from netgen.formats.verilog.header import bit_names
from netgen.formats.verilog.logic import words
from netgen.formats.verilog.logic.operators import past_the_end, widening_error
from netgen.formats.verilog.logic.words import Word
from netgen.formats.verilog.logic.yosys.indices import RANGE_MARK
from netgen.formats.verilog.logic.yosys.operator_cells import WITHOUT_LOGIC, result_of
from netgen.formats.verilog.logic.yosys.processes import Branching
from netgen.formats.verilog.logic.yosys.rtlil import (
    MADE_UP,
    Bit,
    Bits,
    Cell,
    Module,
    Process,
    branches,
)
from netgen.formats.verilog.logic.yosys.source_text import SourceText
from netgen.textfile import quoted

_ADDRESS = re.compile(r"mem2reg_(?:rd|wr)\$(\\.*)\$design\.v.*_ADDR")
_WORD_READ = re.compile(r"mem2reg_rd\$.*_DATA")
_HIGH_IMPEDANCE = ("", ord("z"))
_RANGE_MARK = [("", ord(digit)) for digit in reversed(RANGE_MARK)]
_CARRYING = {"$add", "$sub", "$mul", "$neg", "$not", "$xnor", "$shl", "$sshl", "$pow"}
"""The operators whose result changes if they are computed at a greater width."""
_PASSING_WIDTH_DOWN = {"$and", "$or", "$xor", "$mux", "$pos", "$shr", "$sshr", "$div", "$mod"}


class Elaborated(NamedTuple):
    """What all the instances of a design share."""

    nets: Nets
    modules: Mapping[str, Module]
    text: SourceText
    undefined: tuple[int, str] | None
    """The line and the text of a warning that explains an x which the user did not write."""
    advice: set[tuple[int, str]]
    """The warnings to give, with their lines."""


class Instance:
    """One copy of a module, whose nets' names start with `prefix`."""

    def __init__(self, design: Elaborated, module: Module, prefix: str) -> None:
        self._design, self._nets, self._module, self._prefix = design, design.nets, module, prefix
        self._names: dict[str, list[str]] = {}
        self._makers = {c.pins["\\Y"][0][0]: c for c in module.cells if c.pins.get("\\Y")}
        self._addresses = _addresses(module)
        self._blocks: dict[Bit, list[Process]] = {}
        for process in module.processes:
            for bit in (bit for target, _ in process.updates for bit in target):
                self._blocks.setdefault(bit, []).append(process)
        self._blocking = {id(p) for p in module.processes if not design.text.assigns_later(p.span)}

    def add(self) -> None:
        """Drive all the nets but the inputs. Raises `NetgenError` for what is not logic."""
        nets, module = self._nets, self._module
        for name, wire in module.wires.items():
            if wire.direction == "inout":
                nets.line = wire.span.line
                raise NetgenError(f"{quoted(name[1:])} is an inout; make it an input or an output")
        for process in module.processes:
            self._add_process(process)
        for cell in module.cells:
            nets.line = cell.span.line or self._line_of(cell.pins.get("\\Y", []))
            if cell.kind in self._design.modules:
                self._add_instance(cell)
            elif cell.kind not in WITHOUT_LOGIC:
                self._add_operator(cell)
        for target, value in module.connections:
            made_up = [bit for bit in value if bit[0].startswith("$")]
            nets.line = self._line_of(made_up or target)
            self._drive(target, self._read(value, target))

    def _net(self, bit: Bit) -> str:
        name, offset = bit
        if name not in self._names:
            bounds = self._module.wires[name].bounds
            self._names[name] = bit_names(self._prefix + plain_name(name), bounds)
        return self._names[name][offset]

    def _line_of(self, bits: Bits) -> int:
        for name, _ in bits:
            if name and self._module.wires[name].span.line:
                return self._module.wires[name].span.line
            if named := re.search(r"design\.v:([1-9][0-9]*)", name):
                return int(named[1])
        return self._module.span.line

    def _drive(self, target: Bits, value: Word) -> None:
        nets = self._nets
        for bit, literal in zip(target, value, strict=True):
            if not bit[0]:
                raise NetgenError("only nets, and constant parts of them, can be assigned to")
            if (net := self._net(bit)) in nets.driven_at:
                raise self._two_drivers(bit, nets.driven_at[net])
            nets.drive(net, literal)

    def _two_drivers(self, bit: Bit, earlier: int) -> NetgenError:
        """Yosys gives no line for a plain `assign`, so those are looked up in the text."""
        nets, declared = self._nets, self._line_of([bit])
        assigning = self._design.text.lines_assigning(bit[0][1:], self._module.span)
        *others, nets.line = sorted({earlier, nets.line} - {declared} | {*assigning} or {declared})
        places = ", ".join(nets.origins.mention(line, nets.line) for line in others[:3])
        how = f"here and on {places}" if places else "twice"
        return NetgenError(f"{quoted(self._net(bit))} is driven {how}; keep one driver")

    def _read(self, bits: Bits, target: Bits, inside: Process | None = None) -> Word:
        """Return a signal's value, as it is seen from a block, on its way to `target`."""
        word = []
        for index, bit in enumerate(bits):
            destination = target[index][0] if target else ""
            if not bit[0]:
                word.append(self._constant(chr(bit[1]), destination))
            elif inside and self._is_old_value(bit, inside, destination):
                word.append(self._old_value(bit))
            else:
                word.append(self._nets.value(self._net(bit)))
        return word

    def _constant(self, digit: str, destination: str) -> int:
        nets = self._nets
        if digit in "01":
            return int(digit)
        if digit == "z":
            raise NetgenError("this is high impedance; tri-state logic cannot be read")
        if digit != MADE_UP:
            return nets.unknown()
        if _WORD_READ.search(destination):
            return past_the_end(nets)
        usual = "a value here is undefined; look for a constant index or a divisor out of range"
        line, (nets.line, problem) = nets.line, self._design.undefined or (nets.line, usual)
        literal, nets.line = nets.unknown(Cause.MISTAKE, problem), line
        return literal

    def _is_old_value(self, bit: Bit, inside: Process, destination: str) -> bool:
        """Yosys names a block's own variable only where the block has not yet assigned it.

        After a nonblocking assignment the block runs again, and then reads the new value.
        """
        if not any(each is inside for each in self._blocks.get(bit, ())):
            return False
        return id(inside) in self._blocking or f"{bit[0]}[" in destination

    def _old_value(self, bit: Bit) -> int:
        if "$func$" in bit[0]:
            function, name = bit[0][1:].partition("$")[0], bit[0].rpartition(".")[2]
            name = function if name == "$result" else name
            problem = (
                f"{quoted(name)} is not always given a value in {quoted(function)}; set it first"
            )
        else:
            problem = (
                f"{quoted(self._net(bit))} is a latch, since it can keep an old value; assign it "
                "in every branch, before it is read"
            )
        return self._nets.unknown(Cause.MISTAKE, problem)

    def _add_process(self, process: Process) -> None:
        nets = self._nets
        updated = [bit for target, _ in process.updates for bit in target]
        nets.line = line = process.span.line or self._line_of(updated)
        if process.clock is not None:
            name = self._net(process.clock[0]) if process.clock and process.clock[0][0] else "this"
            raise NetgenError(f"{quoted(name)} is a clock; {COMBINATIONAL_ONLY}")
        self._check_sensitivity(process, {name for name, _ in updated})
        branching = Branching(nets, partial(self._read, inside=process), self._design.text.at)
        assigned = branching.assigned_by(process.body)
        self._drive(list(assigned), list(assigned.values()))
        for target, value in process.updates:
            for bit, source in zip(target, value, strict=True):
                first, *others = self._blocks[bit]
                if first is not process:
                    continue
                literal = self._read([source], [bit])[0] if source[0] else self._old_value(bit)
                if process.is_initial:
                    problem = (
                        f"this gives {quoted(self._net(bit))} only its first value; use assign"
                    )
                    literal = nets.fixed(literal, problem)
                if others:  # Blocks may share the counter of a loop, if nothing else reads it.
                    nets.line = others[0].span.line or line
                    place = nets.origins.mention(line, nets.line)
                    problem = f"{quoted(self._net(bit))} is driven here and on {place}"
                    literal = nets.unknown(Cause.MISTAKE, f"{problem}; keep one driver")
                    nets.line = line
                self._drive([bit], [literal])

    def _check_sensitivity(self, process: Process, own: set[str]) -> None:
        for name in self._design.text.unlisted_names(process.span):
            if f"\\{name}" in self._module.wires and f"\\{name}" not in own:
                problem = f"the sensitivity list lacks {quoted(name)}; it is read as `always @*`"
                self._design.advice.add((process.span.line, problem))

    def _add_operator(self, cell: Cell) -> None:
        nets = self._nets
        owners = (p for bits in cell.pins.values() for b in bits for p in self._blocks.get(b, ()))
        inside = next((p for p in owners if p.span.start < cell.span.start < p.span.end), None)
        inputs = {pin: bits for pin, bits in cell.pins.items() if pin != "\\Y"}
        if cell.kind in ("$eqx", "$nex") and any(_HIGH_IMPEDANCE in b for b in inputs.values()):
            result = [int(cell.kind == "$nex")]  # No net is ever z.
            self._drive(cell.pins["\\Y"], words.resized(result, len(cell.pins["\\Y"]), False))
            return
        pins = {pin: self._read(bits, [], inside) for pin, bits in inputs.items()}
        result, target = result_of(nets, cell, pins), cell.pins["\\Y"]
        if cell.kind == "$eqx" and cell.pins["\\A"][1:] == _RANGE_MARK:
            result = words.constant(1, len(target))  # An index that varies keeps its own x.
        elif cell.kind == "$eq" and cell.pins["\\A"][1:] == _RANGE_MARK:
            disputed = nets.unknown(Cause.DISPUTED, "an array's index is out of range")
            result[0] = nets.or_(result[0], disputed)
        if target and target[0][0] in self._addresses:
            result = self._address(
                result, cell.is_set("\\A_SIGNED"), *self._addresses[target[0][0]]
            )
        self._drive(target, result)

    def _address(self, index: Word, is_signed: bool, array: str, kept: int) -> Word:
        """Return an index, made unknown wherever Yosys's array would take it for another word.

        That array starts at 0, whatever was declared, and sees only the low bits of the index.
        """
        nets, word = self._nets, self._module.wires.get(f"{array}[0]")
        outside = nets.any_of(index[min(kept, len(index) - is_signed) :])
        if first := self._design.text.first_index(word.span) if word else 0:
            low = words.resized(index, kept, False)
            outside = nets.or_(outside, words.less(nets, low, words.constant(first, kept), False))
        return words.chosen(nets, outside, [past_the_end(nets)] * len(index), index)

    def _add_instance(self, cell: Cell) -> None:
        nets, line, module = self._nets, self._nets.line, self._design.modules[cell.kind]
        inner = Instance(self._design, module, f"{self._prefix}{cell.name[1:]}.")
        for direction in ("input", "output"):
            nets.line = line
            for port, bits in cell.pins.items():
                ends = [(port, offset) for offset in range(len(bits))]
                if module.wires[port].direction != direction or not bits:
                    continue
                if direction == "output":
                    self._drive(bits, inner._read(ends, bits))
                    continue
                maker = self._makers.get(bits[0][0]) if bits[0][0].startswith("$") else None
                if maker and self._loses_carry(maker, bits):
                    raise widening_error(port[1:], len(bits), len(maker.pins["\\Y"]))
                inner._drive(ends, self._read(bits, ends))
            if direction == "input":
                inner.add()

    def _loses_carry(self, cell: Cell, pin: Bits) -> bool:
        """Return whether a pin is an expression that Yosys computed, and only then widened."""
        result = cell.pins["\\Y"]
        padding = set(pin[len(result) :])
        if pin[: len(result)] != result or padding not in ({("", ord("0"))}, {result[-1]}):
            return False
        pending = [cell]
        while pending:
            if (cell := pending.pop()).kind in _CARRYING:
                return True
            if cell.kind in _PASSING_WIDTH_DOWN:
                names = (bits[0][0] for pin, bits in cell.pins.items() if pin in ("\\A", "\\B"))
                pending += (self._makers[n] for n in names if n[:1] == "$" and n in self._makers)
        return False


def _addresses(module: Module) -> dict[str, tuple[str, int]]:
    """Return, for each wire that indexes an array, the array and how many bits Yosys kept."""
    inner = (case for process in module.processes for case in branches(process.body))
    pairs = [*module.connections, *(action for case in inner for action in case.actions)]
    return {
        value[0][0]: (found[1], len(target))
        for target, value in pairs
        if target and (found := _ADDRESS.search(target[0][0]))
    }
