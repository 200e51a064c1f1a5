"""The Boolean function that a netlist of classical gates computes, as an XOR-AND graph.

The gates are run on literals in place of bits: a controlled NOT XORs the AND of its controls onto
its target. A gate that undoes an earlier one gives back the earlier literal and adds no node.
"""

from collections.abc import Iterable, Sequence

from netgen.errors import NetgenError
from netgen.logic.graph import XOR, LogicGraph
from netgen.netlist import Gate, Kind
from netgen.netlist.kinds import KINDS


def run_on_literals(gates: Iterable[Gate], graph: LogicGraph, starts: Sequence[int]) -> list[int]:
    """Add the gates' logic to `graph`, given each wire's first literal, and return the last ones.

    Raises `NetgenError` if a gate does more than permute basis states.
    """
    values = list(starts)

    def flip(controls: Iterable[int], target: int) -> None:
        condition = graph.all_of(sorted(values[c] if c >= 0 else values[~c] ^ 1 for c in controls))
        values[target] = _toggled(graph, values[target], condition)

    for kind, controls, targets, _ in gates:
        if kind is Kind.X:
            flip(controls, targets[0])
        elif KINDS[kind].classical:
            for _, slots in KINDS[kind].definition:
                flip([*controls, *(targets[slot] for slot in slots[:-1])], targets[slots[-1]])
        else:
            raise NetgenError(
                f"the circuit has a {KINDS[kind].name} gate, so it is not a Boolean function; "
                "use a circuit of NOT, Toffoli, Fredkin and Peres gates"
            )
    return values


def _toggled(graph: LogicGraph, value: int, change: int) -> int:
    """Return `value XOR change`, using (a XOR b) XOR b = a."""
    for outer, inner in ((value, change), (change, value)):
        operation, first, second = graph.nodes[outer >> 1]
        if operation == XOR and inner & ~1 in (first, second):
            return first ^ second ^ inner ^ (outer & 1)
    return graph.xor(value, change)
