"""Gate libraries: the sets of reversible gates within which authors compare their circuits."""

from dataclasses import dataclass

import numpy as np

from netgen.errors import NetgenError
from netgen.lowering.gate_sets import borrowing_toffolis, rewrite
from netgen.lowering.polarity import positive_controls
from netgen.lowering.spanning_gates import without_spanning_gates
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.counts import shapes
from netgen.netlist.kinds import IS_CLASSICAL, KINDS
from netgen.netlist.substitute import expand_composites

LIBRARY_HELP = "nct or mct, with any of +negative, +fredkin and +peres, as in mct+negative"
COST_MODEL = "RevLib's quantum cost"
"""How a circuit in any library is priced. A negative control costs as much as a positive one."""
_ADDITIONS = ("negative", "fredkin", "peres")
_PERES_KINDS = (Kind.PERES, Kind.PERES_DG)


@dataclass(frozen=True)
class Library:
    """NOT, CNOT and Toffoli gates, and whichever others the fields allow."""

    wide: bool
    """Whether a gate may act on more than three qubits: MCT, and not only NCT."""
    negative: bool = False
    """Whether a control may fire on 0."""
    fredkin: bool = False
    """Whether it has swaps, with or without controls."""
    peres: bool = False
    """Whether it has the Peres gate and its inverse, which take no controls."""

    @staticmethod
    def named(name: str) -> "Library":
        """Return the library with a name such as "nct+peres", or raise `NetgenError`."""
        base, *additions = str(name).lower().split("+")
        if base not in ("nct", "mct") or not set(additions) <= set(_ADDITIONS):
            raise NetgenError(f"unknown library {name!r}; choose {LIBRARY_HELP}")
        return Library(base == "mct", *(addition in additions for addition in _ADDITIONS))

    @property
    def name(self) -> str:
        """The name that `named` takes."""
        additions = [addition for addition in _ADDITIONS if getattr(self, addition)]
        return "+".join(["mct" if self.wide else "nct", *additions])

    def has(self, kind: Kind, controls: int) -> bool:
        """Return whether the library has a kind of gate with so many positive controls."""
        if kind in _PERES_KINDS:
            return self.peres and controls == 0
        fits = self.wide or controls + KINDS[kind].targets <= 3
        return fits and (kind is Kind.X or (kind is Kind.SWAP and self.fredkin))

    def holds(self, netlist: Netlist) -> bool:
        """Return whether every gate of a netlist is in the library."""
        if not self.negative and netlist.gates.operands.min(initial=0) < 0:
            return False
        return all(self.has(*shape) for shape in shapes(netlist))


def into_library(netlist: Netlist, library: Library) -> Netlist:
    """Return an equal netlist on the same qubits, with only the gates of the library.

    Raises `NetgenError` if a gate is not classical, or if NCT needs one more qubit for the circuit.
    """
    if not netlist.is_classical:
        kind = Kind(netlist.gates.kinds[np.argmin(IS_CLASSICAL[netlist.gates.kinds])])
        raise NetgenError(
            f"the library {library.name} has only classical gates, and the circuit needs "
            f"{KINDS[kind].name} gates; leave out --library"
        )
    netlist = _with_composites_of(library, netlist)
    if not library.wide:
        netlist = without_spanning_gates(netlist)
        netlist = rewrite(netlist, netlist.quantum_controls() > 2, borrowing_toffolis)
    return netlist if library.negative else positive_controls(netlist)


def _with_composites_of(library: Library, netlist: Netlist) -> Netlist:
    """Write as NOTs the swaps and Peres gates that the library lacks."""

    def as_nots(gate: Gate, _: list[int]) -> list[Gate]:
        return list(expand_composites(Netlist.of(netlist.wires, [gate])).gates)

    kinds, controls = netlist.gates.kinds, netlist.quantum_controls()
    is_lacking = np.zeros(len(kinds), dtype=np.bool_)
    for kind, size in shapes(netlist):
        if kind is not Kind.X and not library.has(kind, size):
            is_lacking |= (kinds == kind) & (controls == size)
    return rewrite(netlist, is_lacking, as_nots)
