"""A draft of a logic graph, built from named nets, which a file may use before it drives them.

A net with no driver yet is a placeholder node. The draft also has nodes for what only makes sense
once all drivers are known, such as Verilog's x. `resolution.finish` turns it into plain logic.
"""

from collections.abc import Iterable
from enum import IntEnum
from pathlib import Path

from netgen.errors import FileError, TooLarge
from netgen.formats.nets.origins import Origins
from netgen.logic.graph import CONSTANT, FALSE, TRUE, XOR, LogicGraph, Node
from netgen.textfile import quoted

MAX_NODES = 5_000_000

NET, MUX, UNKNOWN, KNOWN, DEFINITE, FIXED = range(XOR + 1, XOR + 7)


class Cause(IntEnum):
    """Why a value is unknown, which decides what happens if it reaches an output."""

    ASSIGNED = 0
    """The user wrote an x. The output is a don't-care."""
    OUT_OF_RANGE = 1
    """An index or a divisor is out of range on some inputs. It is a don't-care, with a warning."""
    DISPUTED = 2
    """The same, but simulators disagree on the value, so `if` and `case` cannot take it as x."""
    MISTAKE = 3
    """The design is refused."""


class Nets(LogicGraph):
    """The draft graph. `line` is the line being read, which errors found later will name."""

    def __init__(self, origins: Path | Origins, name: str) -> None:
        super().__init__(name)
        self.origins = origins if isinstance(origins, Origins) else Origins(origins)
        self.line = 1
        self.driven_at: dict[str, int] = {}
        self.placeholders: dict[int, tuple[str, int]] = {}
        """The net that each placeholder stands for, and the line that first used it."""
        self.operands: dict[int, tuple[int, ...]] = {}
        self.reasons: dict[int, tuple[Cause, int, str]] = {}
        """For each node that can make a value unknown: the cause, the line and what to say."""
        self._values: dict[str, int] = {}
        self._shared: dict[tuple[int, ...], int] = {}

    def error(self, problem: str) -> FileError:
        """Return an error that points at the line being read."""
        return self.origins.error(self.line, problem)

    def value(self, net: str) -> int:
        """Return the literal on a net, which need not be driven yet."""
        if net not in self._values:
            self._values[net] = literal = self._new_node(NET)
            self.placeholders[literal >> 1] = net, self.line
        return self._values[net]

    def drive(self, net: str, literal: int) -> None:
        """Give a net its value. Raises `FileError` if it has one already."""
        if net in self.driven_at:
            other = self.origins.mention(self.driven_at[net], self.line)
            raise self.error(f"{quoted(net)} is driven here and on {other}; keep one driver")
        self.driven_at[net] = self.line
        if net in self._values:
            self.operands[self._values[net] >> 1] = (literal,)
        self._values[net] = literal
        self.require_room(0)

    def require_room(self, nodes: int) -> None:
        """Raise `TooLarge` if so many more nodes would pass the limit."""
        if len(self.nodes) + nodes > MAX_NODES:
            problem = f"the logic is past the limit of {MAX_NODES:,} gates; use a smaller design"
            raise TooLarge(str(self.error(problem)))

    def unknown(self, cause: Cause = Cause.ASSIGNED, problem: str = "") -> int:
        """Return a literal whose value is unspecified."""
        literal = self._new_node(UNKNOWN)
        self.reasons[literal >> 1] = cause, self.line, problem
        return literal

    def known(self, literal: int, problem: str) -> int:
        """Return the same value, which becomes a mistake wherever it is unknown."""
        return self._guarded(KNOWN, literal, problem)

    def fixed(self, literal: int, problem: str) -> int:
        """Return the same value, which is a mistake if it depends on an input."""
        return self._guarded(FIXED, literal, problem)

    def definite(self, literal: int) -> int:
        """Return a literal that is 0 where this one is x, which is how `if` and `case` take it."""
        return literal if literal in (FALSE, TRUE) else self._shared_node(DEFINITE, literal)

    def is_constant(self, literals: Iterable[int]) -> bool:
        """Return whether every literal is 0, 1 or unknown."""
        return all(self.nodes[each >> 1].operation in (CONSTANT, UNKNOWN) for each in literals)

    def is_unknown(self, literal: int) -> bool:
        """Return whether the literal is an x that the user wrote."""
        is_source = self.nodes[literal >> 1].operation == UNKNOWN
        return is_source and self.reasons[literal >> 1][0] is Cause.ASSIGNED

    def mux(self, select: int, if_true: int, if_false: int) -> int:
        """Keep a multiplexer whole, so that an unknown on the unselected side does not spread."""
        if select in (FALSE, TRUE) or if_true == if_false:
            return if_true if select else if_false
        return self._shared_node(MUX, select, if_true, if_false)

    def _guarded(self, operation: int, literal: int, problem: str) -> int:
        if literal in (FALSE, TRUE):
            return literal
        result = self._new_node(operation)
        self.operands[result >> 1] = (literal,)
        self.reasons[result >> 1] = Cause.MISTAKE, self.line, problem
        return result

    def _shared_node(self, operation: int, *operands: int) -> int:
        key = operation, *operands
        if key not in self._shared:
            self._shared[key] = literal = self._new_node(operation)
            self.operands[literal >> 1] = operands
        return self._shared[key]

    def _new_node(self, operation: int) -> int:
        self.nodes.append(Node(operation))
        return 2 * len(self.nodes) - 2
