"""What a search is asked for, and the order in which it ranks results."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real

import numpy as np

from netgen.effort import require_effort
from netgen.errors import NetgenError
from netgen.limits import MAX_WIRES
from netgen.lowering.gate_sets import require_gate_set
from netgen.lowering.libraries import Library
from netgen.netlist import Kind, Netlist
from netgen.netlist.counts import Tally, counts_of, shapes, total_quantum_cost
from netgen.passes.pipeline import Optimized

OBJECTIVES = ("depth",)
T_SEARCH = "search for fewer T gates"
"""The name of the one pass whose results can be too entangled to check."""
_NOT_IN_A_LOWERED_CIRCUIT = (Kind.V, Kind.VDG, Kind.SWAP, Kind.PERES, Kind.PERES_DG, Kind.RCCX)


@dataclass(frozen=True)
class Goal:
    """The options of one optimisation. Raises `NetgenError` if a name is unknown."""

    gates: str = "toffoli"
    ancillas: int = 0
    effort: str = "normal"
    objective: str | None = None
    use_constants: bool = False
    use_garbage: bool = False
    written: Callable[[Netlist], Netlist] | None = None
    """Gives a Toffoli-level netlist the gates that its file will have, which are what is priced."""
    library: Library | None = None
    """The only gates that a Toffoli-level result may use."""
    measure: bool = False
    """Whether ANDs may be erased by measurement, which takes the ancillas to start at 0."""

    def __post_init__(self) -> None:
        require_gate_set(self.gates)
        require_effort(self.effort)
        if self.objective is not None and self.objective not in OBJECTIVES:
            raise NetgenError(
                f"unknown objective {self.objective!r}; choose depth or qubits, or leave it out"
            )
        if not (isinstance(self.ancillas, Real) and self.ancillas >= 0 and self.ancillas % 1 == 0):
            raise NetgenError("--ancillas must be a whole number of 0 or more")
        if self.library and self.gates != "toffoli":
            raise NetgenError("--library is for circuits at Toffoli level; leave out --gates")
        if self.measure and self.gates == "toffoli":
            raise NetgenError("--measure needs --gates clifford+t or --gates cx")
        object.__setattr__(self, "ancillas", int(self.ancillas))

    def require_room(self, netlist: Netlist) -> None:
        """Raise `NetgenError` unless the ancillas can be added to this netlist."""
        if self.ancillas > MAX_WIRES - len(netlist.wires):
            raise NetgenError(f"--ancillas must be from 0 to {MAX_WIRES - len(netlist.wires):,}")

    def allows(self, netlist: Netlist) -> bool:
        """Return whether every gate is in the gate set, so that lowering would change nothing."""
        if self.gates == "toffoli":
            return self.library is None or self.library.holds(netlist)
        kinds, controls = netlist.gates.kinds, netlist.quantum_controls()
        banned = list(_NOT_IN_A_LOWERED_CIRCUIT)
        if self.gates == "clifford+t":
            banned.append(Kind.U)
        is_conditional_cz = (kinds == Kind.Z) & (netlist.gates.sizes() > 2)
        too_wide = controls > ((kinds == Kind.X) | is_conditional_cz)
        return not (too_wide.any() or np.isin(kinds, banned).any())

    def cost(self, netlist: Netlist) -> tuple[int, ...]:
        """Return the figures to minimise, the most important first."""
        if self.gates == "toffoli" and self.written:
            try:
                netlist = self.written(netlist)
            except NetgenError:
                return (sys.maxsize,)
        tally = shapes(netlist)
        counts = counts_of(netlist, tally)
        if self.gates == "toffoli":
            cost = total_quantum_cost(tally, counts.qubits)
            figures = cost, counts.qubits, counts.toffoli, counts.gates
        else:
            first = counts.t if self.gates == "clifford+t" else 0
            figures = first, _two_qubit_gates(tally), counts.qubits, counts.gates
        if self.objective == "depth":
            from netgen.passes.depth.layers import fixed_layers

            return int(fixed_layers(netlist).max(initial=-1)) + 1, *figures
        return figures

    def ranked(self, results: list[Optimized]) -> list[Optimized]:
        """Return the results with the cheapest first. Those that tie keep their order."""
        return sorted(results, key=lambda each: self.cost(each.netlist)) if results[1:] else results


def quantum_cost_of(netlist: Netlist) -> int:
    """Return RevLib's price of a netlist as it stands."""
    return total_quantum_cost(shapes(netlist), netlist.qubits)


def _two_qubit_gates(tally: Tally) -> int:
    return tally.get((Kind.X, 1), 0) + tally.get((Kind.Z, 1), 0)
