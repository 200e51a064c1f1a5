"""Turns a draft into plain logic, by copying what the outputs depend on.

That depth-first search replaces each placeholder by its driver, and finds combinational loops.
Unknown values are followed in three-valued logic: beside its value, a node has a mask for each
`Cause`, which is a literal that is true on the inputs where that cause leaves the node unknown.
A mask counts only if some input makes it true. The missing default of a full `case` does not.
"""

import random
from contextlib import suppress

from netgen.budget import Budget
from netgen.errors import FileError, Undecided
from netgen.formats.nets.draft import DEFINITE, FIXED, KNOWN, MUX, NET, UNKNOWN, Cause, Nets
from netgen.logic.graph import AND, FALSE, TRUE, XOR, LogicGraph
from netgen.logic.sat import satisfy_any
from netgen.logic.structure import copy_logic, with_same_inputs
from netgen.logic.truth_table import every_pattern
from netgen.textfile import quoted

Masks = tuple[int, ...]

_NO_MASKS: Masks = (FALSE,) * len(Cause)
_UNVISITED, _IN_PROGRESS = -1, -2
_SIMULATED_BITS = 12
"""Masks are tried on 2 to this many inputs first, which takes about as long as copying them."""
_SAT_WORK = 10_000_000
"""About ten seconds. A mask is control logic, which seldom takes a thousandth of that."""


def finish(draft: Nets) -> LogicGraph:
    """Return the final graph. Raises `FileError` for a loop, or a mistake in an output."""
    if not draft.outputs:
        raise draft.error("the design has no outputs; declare some")
    copy = _Copy(draft)
    graph = copy.graph
    values = [copy.of(port.literal) for port in draft.outputs]
    listed = [copy.of(port.dont_care) for port in draft.outputs]
    roots = [each >> 1 for port in draft.outputs for each in (port.literal, port.dont_care)]
    search = _Search(graph, [mask for root in roots for mask in copy.masks.get(root, ())] + listed)
    for index, root in enumerate(roots):
        _report(copy, search, root, draft.outputs[index // 2].name)
    dont_cares = [
        graph.any_of(filter(search.may_hold, (mask, *copy.masks.get(root, ()))))
        for root, mask in zip(roots[::2], listed, strict=True)
    ]
    if copy.masks:  # Leave behind the logic of the masks that were not needed.
        graph = with_same_inputs(graph)
        values = copy_logic(copy.graph, values, graph)
        dont_cares = copy_logic(copy.graph, dont_cares, graph)
    for port, value, dont_care in zip(draft.outputs, values, dont_cares, strict=True):
        graph.add_output(port.name, value, port.bus, dont_care)
    copy.find_other_loops()
    return graph


def _report(copy: "_Copy", search: "_Search", root: int, output: str) -> None:
    """Refuse a mistake that reaches the output, and warn of a value out of range that does."""
    origins = copy.draft.origins
    for cause in (Cause.MISTAKE, Cause.DISPUTED, Cause.OUT_OF_RANGE):
        mask = copy.masks.get(root, _NO_MASKS)[cause]
        if not search.may_hold(mask):
            continue
        line, problem = copy.reason(root, cause, search.witnesses.get(mask))
        if cause is Cause.MISTAKE:
            raise origins.error(line, problem)
        if (line, problem) not in search.reported:
            search.reported.add((line, problem))
            origins.warn(line, f"{problem} on some inputs; {quoted(output)} is a don't-care there")
        return


class _Search:
    """Looks for an input that makes a mask true, by simulation and then with a SAT solver."""

    def __init__(self, graph: LogicGraph, masks: list[int]) -> None:
        self.witnesses: dict[int, int] = {}
        self.reported: set[tuple[int, str]] = set()
        self._open = set(masks) - {FALSE}
        """The masks that are not known to be false everywhere."""
        if self._open:
            self._simulate(graph)
        budget = Budget(_SAT_WORK)
        with suppress(Undecided):
            while unsettled := sorted(self._open - self.witnesses.keys()):
                witness = satisfy_any(graph, unsettled, budget)
                if witness is None:
                    self._open -= set(unsettled)
                    break
                self._try(graph, [witness >> bit & 1 for bit in range(len(graph.inputs))], 1)

    def may_hold(self, mask: int) -> bool:
        return mask in self._open

    def _simulate(self, graph: LogicGraph) -> None:
        if len(graph.inputs) <= _SIMULATED_BITS:
            self._try(graph, *next(every_pattern(len(graph.inputs), _SIMULATED_BITS)))
            self._open = set(self.witnesses)
        else:
            generator, count = random.Random(0), 1 << _SIMULATED_BITS
            columns = [generator.getrandbits(count) for _ in graph.inputs]
            self._try(graph, columns, (1 << count) - 1)

    def _try(self, graph: LogicGraph, columns: list[int], ones: int) -> None:
        masks = sorted(self._open - self.witnesses.keys())
        for mask, hits in zip(masks, graph.evaluate(columns, ones, masks), strict=True):
            if hits:
                lane = (hits & -hits).bit_length() - 1
                bits = ((column >> lane & 1) << bit for bit, column in enumerate(columns))
                self.witnesses[mask] = sum(bits)


class _Copy:
    """For each node of the draft, its literal in the final graph, and its masks if it has any."""

    def __init__(self, draft: Nets) -> None:
        self.draft, self.graph = draft, LogicGraph(draft.name)
        self.masks: dict[int, Masks] = {}
        self._values = [FALSE] + [_UNVISITED] * (len(draft.nodes) - 1)
        self._is_needed = True
        for port in draft.inputs:
            self._values[port.literal >> 1] = self.graph.add_input(port.name, port.bus)

    def of(self, literal: int) -> int:
        values, stack = self._values, [literal >> 1]
        while stack:
            node = stack[-1]
            if values[node] >= 0:
                stack.pop()
                continue
            operands = self._operands_of(node)
            if values[node] == _IN_PROGRESS:
                values[node] = self._combined(node, operands) if self._is_needed else FALSE
                continue
            values[node] = _IN_PROGRESS
            for operand in reversed(operands):
                if values[operand >> 1] == _IN_PROGRESS:
                    raise self._loop_error(stack, operand >> 1)
                stack.append(operand >> 1)
        return values[literal >> 1] ^ literal & 1

    def find_other_loops(self) -> None:
        """Logic that no output needs may be undriven, but a loop there is still a mistake."""
        self._is_needed = False
        for node in self.draft.placeholders:
            self.of(2 * node)

    def reason(self, node: int, cause: Cause, witness: int | None) -> tuple[int, str]:
        """Follow an unknown value back to where it arose on that input, or on any if it is None."""
        holds = [1] * (2 * len(self.graph.nodes))
        if witness is not None:
            columns = [witness >> bit & 1 for bit in range(len(self.graph.inputs))]
            holds = self.graph.evaluate(columns, 1, range(len(holds)))
        while True:
            operands = self._operands_of(node)
            if self.draft.nodes[node].operation == MUX and witness is not None:
                select = self._values[operands[0] >> 1] ^ operands[0] & 1
                operands = operands if holds[select] else (operands[0], operands[2], operands[1])
            masks = ((each >> 1, self.masks.get(each >> 1, _NO_MASKS)[cause]) for each in operands)
            earlier = next((each for each, mask in masks if mask != FALSE and holds[mask]), None)
            if earlier is None:
                break
            node = earlier
        if node in self.draft.reasons:
            return self.draft.reasons[node][1:]
        net, line = self.draft.placeholders[node]
        return line, f"nothing drives {quoted(net)}; give it a value"

    def _operands_of(self, node: int) -> tuple[int, ...]:
        operation, first, second = self.draft.nodes[node]
        return (first, second) if operation in (AND, XOR) else self.draft.operands.get(node, ())

    def _combined(self, node: int, operands: tuple[int, ...]) -> int:
        operation = self.draft.nodes[node].operation
        values = [self._values[each >> 1] ^ each & 1 for each in operands]
        if not self.masks and operation in (AND, XOR):
            return self.graph.and_(*values) if operation == AND else self.graph.xor(*values)
        if operands:
            given = [self.masks.get(each >> 1, _NO_MASKS) for each in operands]
            value, masks = _three_valued(self.graph, operation, values, given)
        else:
            cause = self.draft.reasons[node][0] if operation == UNKNOWN else Cause.MISTAKE
            value, masks = FALSE, _only(cause, TRUE)
        if any(masks):
            self.masks[node] = masks
        return value

    def _loop_error(self, stack: list[int], start: int) -> FileError:
        first = len(stack) - 1 - stack[::-1].index(start)
        on_loop = (node for node in stack[first:] if self._values[node] == _IN_PROGRESS)
        nets = [self.draft.placeholders[n][0] for n in on_loop if n in self.draft.placeholders]
        net = min(nets, key=lambda name: "$" in name or name[0] == "_")  # Tools make these up.
        return self.draft.origins.error(
            self.draft.driven_at[net],
            f"{quoted(net)} depends on itself; only logic without loops or latches can be read",
        )


def _three_valued(
    graph: LogicGraph, operation: int, values: list[int], masks: list[Masks]
) -> tuple[int, Masks]:
    """Return the value and the masks of an operation, given those of its operands."""
    if operation == NET:
        return values[0], masks[0]
    if operation == XOR:
        return graph.xor(*values), tuple(map(graph.or_, *masks))
    unknowns = [graph.any_of(each) for each in masks]
    if operation == KNOWN:
        return values[0], _only(Cause.MISTAKE, unknowns[0])
    if operation == FIXED:
        return values[0], masks[0] if values[0] in (FALSE, TRUE) else _only(Cause.MISTAKE, TRUE)
    if operation == DEFINITE:
        is_x = graph.or_(masks[0][Cause.ASSIGNED], masks[0][Cause.OUT_OF_RANGE])
        return graph.and_(values[0], is_x ^ 1), (FALSE, FALSE, *masks[0][Cause.DISPUTED :])
    if operation == AND:
        may_be_one = graph.all_of(map(graph.or_, values, unknowns)) if any(unknowns) else FALSE
        either = map(graph.or_, *masks)
        return graph.and_(*values), tuple(graph.and_(may_be_one, mask) for mask in either)
    select, if_true, if_false = values
    result = [_mux(graph, select, *pair) for pair in zip(*masks[1:], strict=True)]
    if unknowns[0]:
        may_differ = graph.any_of([graph.xor(if_true, if_false), *unknowns[1:]])
        for cause, (own, first, second) in enumerate(zip(*masks, strict=True)):
            merged = graph.any_of([graph.and_(own, may_differ), first, second])
            result[cause] = _mux(graph, unknowns[0], merged, result[cause])
    if TRUE in unknowns[1:]:
        return if_false if unknowns[1] == TRUE else if_true, tuple(result)
    return _mux(graph, select, if_true, if_false), tuple(result)


def _only(cause: Cause, mask: int) -> Masks:
    return tuple(mask if each is cause else FALSE for each in Cause)


def _mux(graph: LogicGraph, select: int, if_true: int, if_false: int) -> int:
    if select in (FALSE, TRUE):
        return if_true if select else if_false
    if if_true in (FALSE, TRUE):
        return graph.and_(select ^ 1, if_false ^ if_true) ^ if_true
    if if_false in (FALSE, TRUE):
        return graph.and_(select, if_true ^ if_false) ^ if_false
    return graph.mux(select, if_true, if_false)
