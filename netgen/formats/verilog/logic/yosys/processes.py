"""Turns the branches of an `always` block into multiplexers, by the rules of simulation.

The first branch that matches is taken. An x matches nothing, except in a `casex`.
"""

from collections.abc import Callable

from netgen.formats.nets import Nets
from netgen.formats.verilog.logic.words import Word
from netgen.formats.verilog.logic.yosys.rtlil import Bit, Bits, Case, Span, Switch, branches
from netgen.logic.graph import FALSE, TRUE

Assigned = dict[Bit, int]

_WILDCARD = ("", ord("-"))
_CONSTANTS = {("", ord("0")): FALSE, ("", ord("1")): TRUE}
_FEWEST_TABLE_ROWS, _MOST_SLOTS_PER_ROW = 4, 4
"""A dense table is a tree of multiplexers, which has fewer ANDs than a test for each row."""


class Branching:
    """Evaluates the branches of one process.

    `read` gives the value of a signal, and is also told where that is being assigned to.
    `text_at` gives the source from where a statement starts.
    """

    def __init__(
        self, nets: Nets, read: Callable[[Bits, Bits], Word], text_at: Callable[[Span], str]
    ) -> None:
        self._nets, self._read, self._text_at = nets, read, text_at

    def assigned_by(self, body: Case) -> Assigned:
        """Return the value that each temporary wire ends with."""
        done: dict[int, Assigned] = {}
        for case in reversed(list(branches(body))):  # A long `else if` is too deep for recursion.
            assigned: Assigned = {}
            for target, value in case.actions:
                assigned |= zip(target, self._read(value, target), strict=True)
            for switch in case.switches:
                results = [done.pop(id(each)) for each in switch.cases]
                assigned |= self._merged(switch, results, assigned)
            done[id(case)] = assigned
        return done[id(body)]

    def _merged(self, switch: Switch, results: list[Assigned], before: Assigned) -> Assigned:
        nets, selector = self._nets, self._read(switch.selector, [])
        count = next((k for k, case in enumerate(switch.cases) if not case.patterns), len(results))
        cases, default = switch.cases[:count], results[count] if count < len(results) else {}
        is_casex = self._text_at(switch.span).startswith("casex")
        table = None if is_casex else _table(selector, cases)
        if table is None:
            matches = [
                nets.any_of(self._matches(selector, each, is_casex) for each in case.patterns)
                for case in cases
            ]
        else:
            known = (nets.xor(nets.definite(bit), nets.definite(bit ^ 1)) for bit in table[0])
            matches = [nets.all_of(known)]
        merged = {}
        for bit in dict.fromkeys(bit for result in results[: count + 1] for bit in result):
            values = [result.get(bit, before.get(bit)) for result in results[:count]]
            value = default.get(bit, before.get(bit))
            if table is not None:
                slots = [value if row is None else values[row] for row in table[1]]
                values = [self._looked_up(table[0], slots)]
            for match, if_matched in zip(reversed(matches), reversed(values), strict=True):
                value = self._either(match, if_matched, value)
            if value is not None:
                merged[bit] = value
        nets.require_room(0)
        return merged

    def _matches(self, selector: Word, pattern: Bits, is_casex: bool) -> int:
        nets, tests = self._nets, []
        for ours, theirs in zip(selector, pattern, strict=True):
            if theirs == _WILDCARD:
                continue
            if not theirs[0] and theirs not in _CONSTANTS:
                return FALSE
            differs = nets.xor(ours, self._read([theirs], [])[0])
            tests.append(nets.definite(differs) ^ 1 if is_casex else nets.definite(differs ^ 1))
        return nets.all_of(tests)

    def _looked_up(self, address: Word, slots: list[int | None]) -> int | None:
        for bit in address:
            pairs = zip(slots[::2], slots[1::2], strict=True)
            slots = [self._either(bit, high, low) for low, high in pairs]
        return slots[0]

    def _either(self, select: int, if_true: int | None, if_false: int | None) -> int | None:
        """Yosys reads a temporary wire only in the branches that give it a value."""
        if if_true is None or if_false is None:
            return if_false if if_true is None else if_true
        return self._nets.mux(select, if_true, if_false)


def _table(selector: Word, cases: list[Case]) -> tuple[Word, list[int | None]] | None:
    """If the cases are a dense table, return its address bits and the case for each address."""
    patterns = [(row, each) for row, case in enumerate(cases) for each in case.patterns]
    varying = [k for k, bit in enumerate(selector) if bit not in (FALSE, TRUE)]
    if (
        len(patterns) < _FEWEST_TABLE_ROWS
        or _MOST_SLOTS_PER_ROW * len(patterns) < 1 << len(varying)
        or any(bit not in _CONSTANTS for _, each in patterns for bit in each)
    ):
        return None
    slots: list[int | None] = [None] * (1 << len(varying))
    for row, pattern in reversed(patterns):
        values = [_CONSTANTS[bit] for bit in pattern]
        if all(bit > TRUE or bit == value for bit, value in zip(selector, values, strict=True)):
            slots[sum(values[k] << place for place, k in enumerate(varying))] = row
    return [selector[k] for k in varying], slots
