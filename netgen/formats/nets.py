"""Builds a logic graph from named nets, which a file may use before it drives them.

A reader works on a draft graph, where a net with no driver yet is a placeholder node. `finish`
copies what the outputs depend on into the final graph, replacing each placeholder by its driver.
That depth-first search also finds combinational loops and undriven nets. An unknown value
(Verilog's x) is followed in three-valued logic, and an output is a don't-care where it is unknown.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from netgen.errors import FileError, TooLarge
from netgen.logic.graph import AND, CONSTANT, FALSE, INPUT, TRUE, XOR, LogicGraph, Node, Port
from netgen.logic.structure import cone
from netgen.textfile import quoted

MAX_NODES = 5_000_000

_NET, _MUX, _UNKNOWN, _KNOWN = range(XOR + 1, XOR + 5)
_UNVISITED, _IN_PROGRESS = -1, -2
_BIT_OF_VECTOR = re.compile(r"(.+)\[([0-9]{1,9})\]")


class Nets(LogicGraph):
    """The draft graph. `line` is the line being read, which errors found later will name."""

    def __init__(self, path: Path, name: str) -> None:
        super().__init__(name)
        self.path, self.line = path, 1
        self._values: dict[str, int] = {}
        self._driven_at: dict[str, int] = {}
        self._placeholders: dict[int, tuple[str, int]] = {}
        self._muxes: dict[tuple[int, int, int], int] = {}
        self._lines: dict[int, int] = {}
        self._operands: dict[int, tuple[int, ...]] = {}

    def error(self, problem: str) -> FileError:
        """Return an error that points at the line being read."""
        return FileError(self.path, self.line, problem)

    def value(self, net: str) -> int:
        """Return the literal on a net, which need not be driven yet."""
        if net not in self._values:
            self._values[net] = literal = self._new_node(_NET)
            self._placeholders[literal >> 1] = net, self.line
        return self._values[net]

    def drive(self, net: str, literal: int) -> None:
        """Give a net its value. Raises `FileError` if it has one already."""
        if net in self._driven_at:
            raise self.error(
                f"{quoted(net)} is driven here and on line {self._driven_at[net]}; keep one driver"
            )
        self._driven_at[net] = self.line
        if net in self._values:
            self._operands[self._values[net] >> 1] = (literal,)
        self._values[net] = literal
        self.require_room(0)

    def require_room(self, nodes: int) -> None:
        """Raise `TooLarge` if so many more nodes would pass the limit."""
        if len(self.nodes) + nodes > MAX_NODES:
            problem = f"the logic is past the limit of {MAX_NODES:,} gates; use a smaller design"
            raise TooLarge(str(self.error(problem)))

    def unknown(self) -> int:
        """Return a literal whose value is unspecified."""
        return self._new_node(_UNKNOWN)

    def known(self, literal: int) -> int:
        """Return the same value, which `finish` will refuse if it can be unknown."""
        if literal in (FALSE, TRUE):
            return literal
        result = self._new_node(_KNOWN)
        self._operands[result >> 1], self._lines[result >> 1] = (literal,), self.line
        return result

    def is_constant(self, literals: Iterable[int]) -> bool:
        """Return whether every literal is 0, 1 or unknown."""
        return all(self.nodes[each >> 1].operation in (CONSTANT, _UNKNOWN) for each in literals)

    def mux(self, select: int, if_true: int, if_false: int) -> int:
        """Keep a multiplexer whole, so that an unknown on the unselected side does not spread."""
        if select in (FALSE, TRUE) or if_true == if_false:
            return if_true if select else if_false
        operands = select, if_true, if_false
        if operands not in self._muxes:
            self._muxes[operands] = literal = self._new_node(_MUX)
            self._operands[literal >> 1] = operands
        return self._muxes[operands]

    def finish(self) -> LogicGraph:
        """Return the final graph. Raises `FileError` for a loop, or an undriven net in use."""
        if not self.outputs:
            raise self.error("the design has no outputs; declare some")
        copy = _Copy(self)
        for port in self.inputs:
            copy.values[port.literal >> 1] = copy.graph.add_input(port.name, port.bus)
        for port in self.outputs:
            value, unknown = copy.of(port.literal)
            dont_care = copy.graph.or_(unknown, copy.of(port.dont_care)[0])
            copy.graph.add_output(port.name, value, port.bus, dont_care)
        # Logic that no output needs may be undriven, but a loop there is still a mistake.
        copy.graph, graph, copy.is_needed = LogicGraph(), copy.graph, False
        for node in self._placeholders:
            copy.of(2 * node)
        return graph

    def _new_node(self, operation: int) -> int:
        self.nodes.append(Node(operation))
        return 2 * len(self.nodes) - 2


class _Copy:
    """For each node of the draft, its literal in the final graph and where it is unknown."""

    def __init__(self, draft: Nets) -> None:
        self.draft, self.graph, self.is_needed = draft, LogicGraph(draft.name), True
        self.values = [FALSE] + [_UNVISITED] * (len(draft.nodes) - 1)
        self._unknowns = [FALSE] * len(draft.nodes)

    def of(self, literal: int) -> tuple[int, int]:
        values, stack = self.values, [literal >> 1]
        while stack:
            node = stack[-1]
            if values[node] >= 0:
                stack.pop()
                continue
            operands = self._operands_of(node)
            if values[node] == _IN_PROGRESS:
                values[node], self._unknowns[node] = self._combined(node, operands)
                continue
            values[node] = _IN_PROGRESS
            for operand in reversed(operands):
                if values[operand >> 1] == _IN_PROGRESS:
                    raise self._loop_error(stack, operand >> 1)
                stack.append(operand >> 1)
        return values[literal >> 1] ^ literal & 1, self._unknowns[literal >> 1]

    def _operands_of(self, node: int) -> tuple[int, ...]:
        operation, first, second = self.draft.nodes[node]
        if operation in (AND, XOR):
            return first, second
        if operation == _NET and node not in self.draft._operands and self.is_needed:
            net, line = self.draft._placeholders[node]
            raise FileError(self.draft.path, line, f"nothing drives {quoted(net)}; give it a value")
        return self.draft._operands.get(node, ())

    def _combined(self, node: int, operands: tuple[int, ...]) -> tuple[int, int]:
        graph, operation = self.graph, self.draft.nodes[node].operation
        if not operands or not self.is_needed:
            assert operation not in (CONSTANT, INPUT)
            return FALSE, TRUE
        values = [self.values[each >> 1] ^ each & 1 for each in operands]
        unknowns = [self._unknowns[each >> 1] for each in operands]
        if operation == _KNOWN and unknowns[0]:
            problem = "this compares a value that may be x; use == or != with known values"
            raise FileError(self.draft.path, self.draft._lines[node], problem)
        if operation in (_NET, _KNOWN):
            return values[0], unknowns[0]
        if operation == XOR:
            return graph.xor(*values), graph.or_(*unknowns)
        if operation == AND:
            if not any(unknowns):
                return graph.and_(*values), FALSE
            may_be_one = graph.all_of(map(graph.or_, values, unknowns))
            return graph.and_(*values), graph.and_(may_be_one, graph.or_(*unknowns))
        select, if_true, if_false = values
        unknown = _mux(graph, select, *unknowns[1:])
        if unknowns[0]:
            may_differ = graph.any_of([graph.xor(if_true, if_false), *unknowns[1:]])
            unknown = _mux(graph, unknowns[0], may_differ, unknown)
        if TRUE in unknowns[1:]:
            return if_false if unknowns[1] == TRUE else if_true, unknown
        return _mux(graph, select, if_true, if_false), unknown

    def _loop_error(self, stack: list[int], start: int) -> FileError:
        first = len(stack) - 1 - stack[::-1].index(start)
        on_loop = (node for node in stack[first:] if self.values[node] == _IN_PROGRESS)
        nets = [self.draft._placeholders[n][0] for n in on_loop if n in self.draft._placeholders]
        net = min(nets, key=lambda name: name.startswith(("_", "$")))  # Tools make up such names.
        return FileError(
            self.draft.path,
            self.draft._driven_at[net],
            f"{quoted(net)} depends on itself; only logic without loops or latches can be read",
        )


def _mux(graph: LogicGraph, select: int, if_true: int, if_false: int) -> int:
    if if_true in (FALSE, TRUE):
        return graph.and_(select ^ 1, if_false ^ if_true) ^ if_true
    if if_false in (FALSE, TRUE):
        return graph.and_(select, if_true ^ if_false) ^ if_false
    return graph.mux(select, if_true, if_false)


def with_buses(graph: LogicGraph) -> LogicGraph:
    """Mark as a bus each run of ports called NAME[k], NAME[k+1], ..., and return the graph."""
    graph.inputs, graph.outputs = _grouped(graph.inputs), _grouped(graph.outputs)
    return graph


def _grouped(ports: Sequence[Port]) -> list[Port]:
    members: dict[str, list[tuple[int, int]]] = {}
    for position, port in enumerate(ports):
        if port.bus is None and (found := _BIT_OF_VECTOR.fullmatch(port.name)):
            members.setdefault(found[1], []).append((position, int(found[2])))
    grouped = list(ports)
    for bus, bits in members.items():
        start, lowest = bits[0]
        if bits == [(start + step, lowest + step) for step in range(len(bits))]:
            for position, _ in bits:
                grouped[position] = ports[position]._replace(bus=bus)
    return grouped


def needed_nodes(graph: LogicGraph, literals: Sequence[int]) -> list[int]:
    """Return, in order, the AND and XOR nodes that the literals depend on."""
    return [node for node in cone(graph, literals) if graph.nodes[node].operation >= AND]


def distinct_port_names(graph: LogicGraph) -> tuple[list[str], list[str]]:
    """Return names for the inputs and outputs that are all different, and are single words.

    An output that has the name of an input gets the suffix _out.
    """
    taken = {port.name for port in graph.inputs}
    outputs = [
        port._replace(name=re.sub(r"(\[[0-9]+\])?$", r"_out\1", port.name, count=1))
        if port.name in taken
        else port
        for port in graph.outputs
    ]
    names = distinct_words([*graph.inputs, *outputs])
    return names[: len(graph.inputs)], names[len(graph.inputs) :]


def distinct_words(ports: Sequence[Port]) -> list[str]:
    """Return the ports' names, changed as needed to be different words of printable ASCII."""
    taken: dict[str, None] = {}
    for position, port in enumerate(ports):
        name = re.sub(r"[^!-~]|[#=\\]", "_", port.name) or "_"
        while name in taken:
            name = f"{name}_{position}"
        taken[name] = None
    return list(taken)
