"""Combinational logic as a graph of two-input AND and XOR nodes (an XOR-AND graph, or XAG).

Every reader of logic produces this graph, and synthesis starts from it. An edge is a literal:
twice the index of a node, plus 1 if it is negated. Node 0 is the constant false. Nodes are
created after their operands, and an operation that is trivial or already present makes no node.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

FALSE, TRUE = 0, 1
CONSTANT, INPUT, AND, XOR = range(4)

_MOST_BITS_HELD, _FEWEST_PATTERNS = 1 << 30, 1024
"""Simulation holds at most 128 MB, unless its values would be smaller than the nodes themselves."""


class Node(NamedTuple):
    """An operation on two literals. For an input, `first` is its position among the inputs."""

    operation: int
    first: int = 0
    second: int = 0


class Port(NamedTuple):
    """One bit of the function's inputs or outputs."""

    name: str
    literal: int
    bus: str | None = None
    """The vector that it is a bit of. A vector's bits are listed from the least significant."""
    dont_care: int = FALSE
    """For an output, a literal that is true on the inputs where its value does not matter."""


class LogicGraph:
    """A Boolean function with named inputs and outputs, in the order of its file."""

    def __init__(self, name: str = "logic") -> None:
        self.name = name
        self.nodes = [Node(CONSTANT)]
        self.inputs: list[Port] = []
        self.outputs: list[Port] = []
        self._literals: dict[Node, int] = {}

    def add_input(self, name: str, bus: str | None = None) -> int:
        """Add an input, and return its literal."""
        literal = self._literal_for(Node(INPUT, len(self.inputs)))
        self.inputs.append(Port(name, literal, bus))
        return literal

    def add_output(
        self, name: str, literal: int, bus: str | None = None, dont_care: int = FALSE
    ) -> None:
        """Make a literal the next output."""
        self.outputs.append(Port(name, literal, bus, dont_care))

    def and_(self, first: int, second: int) -> int:
        """Return the literal for `first AND second`."""
        low, high = (first, second) if first < second else (second, first)
        if low == FALSE or low ^ high == 1:
            return FALSE
        return high if low in (TRUE, high) else self._literal_for(Node(AND, low, high))

    def xor(self, first: int, second: int) -> int:
        """Return the literal for `first XOR second`. A XOR node's operands are never negated."""
        low, high = sorted((first & ~1, second & ~1))
        if low in (FALSE, high):
            return first ^ second
        return self._literal_for(Node(XOR, low, high)) ^ (first ^ second) & 1

    def or_(self, first: int, second: int) -> int:
        """Return the literal for `first OR second`."""
        return self.and_(first ^ 1, second ^ 1) ^ 1

    def mux(self, select: int, if_true: int, if_false: int) -> int:
        """Return the literal for `if_true if select else if_false`, which takes one AND."""
        return self.xor(if_false, self.and_(select, self.xor(if_true, if_false)))

    def all_of(self, literals: Iterable[int]) -> int:
        """Return the literal for the AND of any number of literals."""
        result = TRUE
        for literal in literals:
            result = self.and_(result, literal)
        return result

    def any_of(self, literals: Iterable[int]) -> int:
        """Return the literal for the OR of any number of literals."""
        return self.all_of(literal ^ 1 for literal in literals) ^ 1

    def evaluate(self, columns: Sequence[int], ones: int, literals: Iterable[int]) -> list[int]:
        """Return the values of `literals` on many input patterns at once.

        Bit i of `columns[k]` is input k in pattern i, and `ones` has a bit set for each pattern.
        """
        patterns = ones.bit_length()
        if patterns * len(self.nodes) > _MOST_BITS_HELD and patterns > _FEWEST_PATTERNS:
            half, wanted = patterns // 2, list(literals)
            mask = (1 << half) - 1
            lows = self.evaluate([column & mask for column in columns], ones & mask, wanted)
            highs = self.evaluate([column >> half for column in columns], ones >> half, wanted)
            return [low | high << half for low, high in zip(lows, highs, strict=True)]
        values: list[int] = []

        def value(literal: int) -> int:
            return values[literal >> 1] ^ ones if literal & 1 else values[literal >> 1]

        for operation, first, second in self.nodes:
            if operation == AND:
                values.append(value(first) & value(second))
            elif operation == XOR:
                values.append(value(first) ^ value(second))
            else:
                values.append(columns[first] if operation == INPUT else 0)
        return list(map(value, literals))

    def _literal_for(self, node: Node) -> int:
        literal = self._literals.setdefault(node, 2 * len(self.nodes))
        if literal == 2 * len(self.nodes):
            self.nodes.append(node)
        return literal
