"""Plans for an oracle: its costs, and a way to make its gates if it is chosen.

A *front* is a list of plans for one function, with the fewest ancillas first, in which each is
cheaper than those before it.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from netgen.netlist import Gate, Kind
from netgen.netlist.counts import toffoli_weight
from netgen.synthesis.cubes.search import price_of
from netgen.synthesis.oracles.uncomputing import Circuit
from netgen.synthesis.permutations.images import on_qubits

_LEAST_STEP = 1.05
"""The ratio between neighbours' ancillas in a front, which keeps it to about 100 plans."""


class Plan(NamedTuple):
    """A circuit's costs. `gates` makes it, given the qubits of the inputs, outputs and ancillas."""

    ancillas: int
    toffolis: int
    cost: int
    """The quantum cost."""
    gates: Callable[[Sequence[int]], list[Gate]]


class Stage(NamedTuple):
    """One of several pieces that run in turn, with the front of plans for it."""

    front: list[Plan]
    places: list[int]
    """Which of the whole's qubits are its inputs, its outputs, and any ancillas it is lent."""
    lent: int = 0
    is_reversed: bool = False


def toffolis_in(gates: Iterable[Gate]) -> int:
    """Return how many Toffolis some controlled NOTs count as."""
    return sum(toffoli_weight(Kind.X, len(gate.controls)) for gate in gates)


def on_used_ancillas(gates: list[Gate], ports: int) -> Circuit:
    """Return the circuit without the ancillas that no gate touches."""
    used = sorted({wire for gate in gates for wire in gate.wires}.union(range(ports)))
    places = {qubit: place for place, qubit in enumerate(used)}
    return Circuit(on_qubits(gates, places), len(used) - ports)


def plan_of(circuit: Circuit, ports: int) -> Plan:
    """Return the plan of finished gates, priced in a circuit with `ports` inputs and outputs."""
    gates, ancillas = circuit
    cost = price_of(gates, ports + ancillas)
    return Plan(ancillas, toffolis_in(gates), cost, lambda qubits: on_qubits(gates, qubits))


def front_of(plans: Iterable[Plan]) -> list[Plan]:
    """Return the plans that beat all narrower ones, less some that are very close to others."""
    front: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: (plan.ancillas, plan.cost)):
        if not front or plan.cost < front[-1].cost:
            if len(front) > 1 and plan.ancillas < _LEAST_STEP * front[-2].ancillas:
                front.pop()
            front.append(plan)
    return front


def in_turn(stages: Sequence[Stage], ports: int, held: int = 0) -> Iterator[Plan]:
    """Yield a plan of all the stages for each number of ancillas at which one gets cheaper.

    The first `held` ancillas after the `ports` keep values from one stage to the next.
    """
    widths = [[max(plan.ancillas - stage.lent, 0) for plan in stage.front] for stage in stages]
    least = max((each[0] for each in widths), default=0)
    for width in sorted({least}.union(*widths)):
        if width >= least:
            plans = [
                stage.front[bisect_right(each, width) - 1]
                for stage, each in zip(stages, widths, strict=True)
            ]
            yield _joined(stages, plans, ports + held, held + width)


def _joined(stages: Sequence[Stage], plans: list[Plan], first_spare: int, ancillas: int) -> Plan:
    def gates(qubits: Sequence[int]) -> list[Gate]:
        joined: list[Gate] = []
        for stage, plan in zip(stages, plans, strict=True):
            spare = qubits[first_spare : first_spare + plan.ancillas]
            made = plan.gates([*(qubits[place] for place in stage.places), *spare])
            joined += reversed(made) if stage.is_reversed else made
        return joined

    toffolis, cost = sum(plan.toffolis for plan in plans), sum(plan.cost for plan in plans)
    return Plan(ancillas, toffolis, cost, gates)
