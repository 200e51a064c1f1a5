"""The direct design: f on exactly n qubits, synthesised from its truth table.

It has no ancillas, and its size grows as 2^n, so it suits only small n. Complementing x reverses
the sorted order, so f(NOT x) = NOT f(x). The synthesiser finds that symmetry itself, and it halves
the table. For the `cx` gate set many decompositions into single-target gates are tried, and the
few with the sparsest Walsh spectra are lowered, since each nonzero coefficient costs a CNOT.
"""

from collections.abc import Sequence
from functools import lru_cache
from heapq import nsmallest
from itertools import groupby

import numpy as np

from netgen.errors import NetgenError
from netgen.lowering.phase_polynomials import spectrum
from netgen.netlist import Gate, Netlist
from netgen.optimiser import optimize
from netgen.schumacher.designs.costs import cost_of
from netgen.schumacher.reference import sorted_strings
from netgen.synthesis.permutations import candidate_circuits, synthesize_permutation
from netgen.synthesis.permutations.images import Images, after_gates, inverse_of
from netgen.synthesis.permutations.single_target import by_single_target_gates

_ROWS_TRIED, _MOST_TRIES = 16_000, 300
_ROWS_LOWERED, _MOST_LOWERED = 128, 4


@lru_cache(maxsize=16)
def direct_circuit(n: int, gates: str = "toffoli", search: bool = True) -> Netlist:
    """Return a circuit for f on n qubits in the given gate set.

    Without `search` it takes a fraction of a second, and the circuit is never cheaper than with it.
    In Clifford+T the circuit has one ancilla if it cannot do without.
    """
    images = inverse_of(sorted_strings(n).astype(np.int64))
    if search and gates == "cx":
        return _with_fewest_cnots(images, n)
    plain = synthesize_permutation(images)
    if gates == "toffoli":
        # The optimiser minimises quantum cost, which can mean more Toffolis.
        found = optimize(plain, effort="normal").netlist if search else plain
        return min(found, plain, key=lambda netlist: cost_of(netlist, "toffoli"))
    return lowered_tightly(plain, gates, search)


def lowered_tightly(plain: Netlist, gates: str, search: bool) -> Netlist:
    """Return a circuit in "cx" or "clifford+t", with one more qubit only if it needs that."""
    effort = "normal" if search else "low"
    try:
        return optimize(plain, gates, effort=effort).netlist
    except NetgenError:  # Clifford+T needs an idle qubit for a gate that spans all the others.
        return optimize(plain, gates, ancillas=1, effort=effort).netlist


def _with_fewest_cnots(images: Images, n: int) -> Netlist:
    candidates = candidate_circuits(
        images, min(_ROWS_TRIED >> n, _MOST_TRIES), [by_single_target_gates]
    )
    finalists = nsmallest(
        min(max(_ROWS_LOWERED >> n, 1), _MOST_LOWERED),
        dict.fromkeys(map(tuple, candidates)),
        key=lambda circuit: _walsh_coefficients(circuit, n),
    )
    lowered = (optimize(Netlist.of(n, circuit), "cx").netlist for circuit in finalists)
    return min(lowered, key=lambda netlist: cost_of(netlist, "cx"))


def _walsh_coefficients(circuit: Sequence[Gate], n: int) -> int:
    """Estimate the CNOTs: those of each single-target gate, and of the final phase correction."""
    states: Images = np.arange(1 << n)
    total, phases = 0, np.zeros_like(states)
    for (target,), group in groupby(circuit, key=lambda gate: gate.targets):
        gates = list(group)
        images = after_gates(states, gates)
        flips = (images ^ states) >> target
        phases = phases[images]
        if all(len(gate.controls) < 2 for gate in gates):
            total += sum(len(gate.controls) for gate in gates)
        else:
            total += int(np.count_nonzero(spectrum(flips)))
            phases += flips
    return total + int(np.count_nonzero(spectrum(phases)))
