"""Resynthesise a classical circuit on few qubits from its truth table, ignoring its gates.

First, each qubit that is only flipped by a function of the others, and that no other depends on,
is split off as one oracle. That takes all of an adder of a constant, a counter or an oracle,
however its gates were arranged. What remains is a permutation, which is built by the permutation
synthesiser, as single-target gates, or with enough ancillas as a lookup and its inverse.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from netgen.budget import SECOND, Budget
from netgen.logic.tables import (
    all_ones,
    cofactors,
    tables_of_values,
    values_of_tables,
    variable_tables,
)
from netgen.netlist import Gate, Gates, Netlist
from netgen.netlist.gates import flip
from netgen.optimiser.goal import Goal
from netgen.optimiser.resynthesis.layers import rebuilt
from netgen.optimiser.rewriting.control_sharing import commuting_layers
from netgen.synthesis.cubes.search import build_oracle, cover_of_tables, plain_gates
from netgen.synthesis.permutations import synthesize_permutation
from netgen.synthesis.permutations.images import Images, inverse_of, on_qubits
from netgen.synthesis.permutations.single_target import single_target_gates

Route = Callable[[Budget], Netlist]

MOST_QUBITS, _MOST_MONOMIALS = 16, 20_000
"""Past these, minimising a table takes longer than the whole search may."""
_WIDEST_REBUILT, _WIDEST_SEARCHED = 12, {"normal": 10, "high": 12}
"""Qubits of a permutation, whose work doubles with each. These keep it to seconds."""
_LEAST_COST_PER_ROW = 2
"""A circuit that is already cheaper than this has structure that a table would lose."""
_ALWAYS_TRIED_UP_TO = 7
"""Qubits. So small a table takes no time to try."""


def whole_function_routes(
    netlist: Netlist, clean: Sequence[int], goal: Goal, to_beat: int
) -> list[tuple[str, Route]]:
    """Return named ways to rebuild a netlist, leaving out those that cannot beat its cost.

    A classical netlist must hold only NOTs with controls. None may use a qubit in `clean`.
    """
    wires = np.unique(netlist.gates.wires()).tolist()
    if not netlist.is_classical or not 0 < len(wires) <= MOST_QUBITS:
        return []
    starts = dict(zip(wires, variable_tables(len(wires)), strict=True))
    ends = run_on_tables(netlist.gates, starts, len(wires))
    changes = {wire: ends[wire] ^ starts[wire] for wire in wires}
    groups, core = _split_off_oracles(changes, wires)
    tables = [changes[wire] for group in groups for wire in group]
    if sum(count_monomials(table, len(wires)) for table in tables) > _MOST_MONOMIALS:
        return []
    layers = [
        plain_gates(cover_of_tables([changes[w] for w in group], wires, group)) for group in groups
    ]
    if not core:
        if len(commuting_layers(gate for gate in netlist.gates if gate.controls)) == 1:
            return []  # Resynthesising that one layer does the same, and starts from its cubes too.
        known = dict.fromkeys(clean, 0)
        return [("resynthesise the function", partial(rebuilt, netlist, layers, known))]
    images = _images(ends, wires, core)
    if len(core) > _ALWAYS_TRIED_UP_TO and to_beat < _LEAST_COST_PER_ROW * len(images):
        return []
    permutation = _Permutation(netlist, layers, images, core, clean)
    routes: list[tuple[str, Route]] = [
        ("resynthesise the permutation", partial(permutation.searched, goal.effort))
    ]
    if len(core) <= _WIDEST_REBUILT:
        routes.append(("resynthesise as single-target gates", permutation.as_single_target_gates))
    if len(core) <= min(len(clean), _WIDEST_REBUILT):
        routes.append(("resynthesise as two lookups", permutation.as_lookups))
    return routes


def run_on_tables(gates: Gates, starts: dict[int, int], size: int) -> dict[int, int]:
    """Return each wire's truth table over `size` variables after some NOTs with controls."""
    tables, ones = dict(starts), all_ones(size)
    for gate in gates:
        fires = ones
        for control in gate.controls:
            fires &= tables[control] if control >= 0 else tables[~control] ^ ones
        tables[gate.targets[0]] ^= fires
    return tables


def count_monomials(table: int, size: int) -> int:
    """Return the length of a table's algebraic normal form, which bounds the work on it."""
    for variable, mask in enumerate(variable_tables(size)):
        table ^= table << (1 << variable) & mask
    return table.bit_count()


def _split_off_oracles(
    changes: dict[int, int], wires: list[int]
) -> tuple[list[list[int]], list[int]]:
    """Return groups of wires to flip in order, each by a function of later ones, and the rest."""
    size = len(wires)
    reads = {
        wire: {w for bit, w in enumerate(wires) if len(set(cofactors(change, bit, size))) > 1}
        for wire, change in changes.items()
        if change
    }
    groups = []
    while group := [wire for wire in reads if not any(wire in read for read in reads.values())]:
        groups.append(group)
        reads = {wire: read for wire, read in reads.items() if wire not in group}
    return groups, sorted(set(reads).union(*reads.values()))


def _images(ends: dict[int, int], wires: list[int], core: list[int]) -> Images:
    """Return the permutation of the core's wires, which depend on no others."""
    everywhere = np.array(values_of_tables([ends[wire] for wire in core], len(wires)))
    states = np.arange(1 << len(core))
    return np.asarray(
        everywhere[sum((states >> bit & 1) << wires.index(wire) for bit, wire in enumerate(core))]
    )


class _Permutation:
    """A circuit as some layers of commuting gates, followed by a permutation of `core`."""

    def __init__(
        self,
        netlist: Netlist,
        layers: list[list[Gate]],
        images: Images,
        core: list[int],
        clean: Sequence[int],
    ) -> None:
        self._netlist, self._layers, self._clean = netlist, layers, dict.fromkeys(clean, 0)
        self._images, self._core = images, core

    def searched(self, effort: str, budget: Budget) -> Netlist:
        if budget.left <= SECOND / 2 or len(self._core) > _WIDEST_SEARCHED[effort]:
            effort = "low"
        found = on_qubits(list(synthesize_permutation(self._images, effort).gates), self._core)
        budget.spend(budget.left / 3)
        return rebuilt(self._netlist, self._layers + commuting_layers(found), self._clean, budget)

    def as_single_target_gates(self, budget: Budget) -> Netlist:
        stages = single_target_gates(self._images, range(len(self._core)))
        layers = [on_qubits(stage.as_nots(), self._core) for stage in stages]
        return rebuilt(self._netlist, self._layers + layers, self._clean, budget)

    def as_lookups(self, budget: Budget) -> Netlist:
        """Look the image up into ancillas, erase the input by the inverse lookup, and swap."""
        core, size = self._core, len(self._core)
        copy, clean = list(self._clean)[:size], dict.fromkeys(list(self._clean)[size:], 0)
        gates = list(rebuilt(self._netlist, self._layers, self._clean, budget.share(0.2)).gates)
        directions = (self._images, core, copy, 0.5), (inverse_of(self._images), copy, core, 1)
        for images, inputs, outputs, share in directions:
            cover = cover_of_tables(tables_of_values(images.tolist(), size), inputs, outputs)
            gates += build_oracle(cover, self._netlist.qubits, clean, budget.share(share)).gates
        for wire, ancilla in zip(core, copy, strict=True):
            gates += [flip(wire, ancilla), flip(ancilla, wire)]
        return replace(self._netlist, gates=Gates.of(gates), blocks=())
