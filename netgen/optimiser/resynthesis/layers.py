"""Resynthesise each layer of commuting NOT gates from the function that it computes.

In such a layer no gate reads a wire that another writes, so the layer is an oracle: it XORs a
function of some wires onto others. Circuits that came from an ESOP are one large layer.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from netgen import progress
from netgen.budget import Budget
from netgen.netlist import Gate, Gates, Kind, Netlist
from netgen.optimiser.rewriting.control_sharing import commuting_layers
from netgen.synthesis.cubes.expressions import Cover
from netgen.synthesis.cubes.search import Known, build_oracle, price_of

_MOST_WORK_PER_COST = 1 / 3_000
"""The largest share of the budget for each unit of a layer's cost, so that small jobs are quick."""


def resynthesise_layers(netlist: Netlist, known: Known, budget: Budget) -> Netlist:
    """Return a netlist that is equal on the inputs where the `known` qubits have their values."""
    return rebuilt(netlist, commuting_layers(netlist.gates), known, budget)


def rebuilt(
    netlist: Netlist, layers: Sequence[list[Gate]], known: Known, budget: Budget
) -> Netlist:
    """Return a netlist of the given layers, each rebuilt where that is cheaper."""
    qubits, gates, still_known = netlist.qubits, list[Gate](), dict(known)
    nots = [[gate for gate in layer if gate.kind is Kind.X] for layer in layers]
    prices = [price_of(each, qubits) if _may_gain(each) else 0 for each in nots]
    price_left, allowance = sum(prices), budget.left * _MOST_WORK_PER_COST
    with progress.step("layers", price_left or None) as step:
        for layer, own, price in zip(layers, nots, prices, strict=True):
            gates += (others := [gate for gate in layer if gate.kind is not Kind.X])
            _forget_targets(still_known, others)
            written = own
            if price and budget:
                share = min(price / price_left, allowance * price / budget.left)
                built = build_oracle(cover_of(own), qubits, still_known, budget.share(share))
                own = built.gates if built.cost < price else own
            gates += own
            _forget_targets(still_known, written)
            price_left -= price
            step.advance(price)
    return replace(netlist, gates=Gates.of(gates), blocks=())


def cover_of(gates: Iterable[Gate]) -> Cover:
    """Return the cubes of some commuting NOT gates."""
    cover: Cover = {}
    for gate in gates:
        cube = frozenset(gate.controls)
        cover[cube] = cover.get(cube, 0) ^ 1 << gate.targets[0]
    return {cube: targets for cube, targets in cover.items() if targets}


def _forget_targets(known: dict[int, int], gates: list[Gate]) -> None:
    for gate in gates:
        for target in gate.targets:
            known.pop(target, None)


def _may_gain(gates: list[Gate]) -> bool:
    """A lone Toffoli, or several that share no wire, cannot be improved."""
    wide = [gate.wires for gate in gates if len(gate.controls) > 1]
    wires = [wire for each in wide for wire in each]
    return len(set(wires)) < len(wires) or any(len(each) > 4 for each in wide)
