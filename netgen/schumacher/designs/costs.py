"""The figures by which two circuits for f are compared.

They are counted as an OpenQASM 2 file holds the circuit, because that is the file whose figures a
build reports. It has NOTs in place of negative controls, and Toffolis in place of wider gates.
"""

from netgen.analysis.depth import depth
from netgen.errors import NetgenError
from netgen.formats.qasm import fit_version_2
from netgen.netlist import Netlist
from netgen.netlist.counts import count

OBJECTIVES = ("toffoli", "cx", "t", "depth", "qubits")
COSTLY_GATE = {"toffoli": "toffoli", "cx": "cx", "clifford+t": "t"}
"""The objective that each gate set implies."""


def require_objective(objective: str | None, design: str) -> None:
    """Raise `NetgenError` if an objective is unknown, or the design leaves nothing to choose."""
    if objective not in (None, *OBJECTIVES):
        raise NetgenError(f"unknown objective {objective!r}; choose from {', '.join(OBJECTIVES)}")
    if objective and design != "best":
        raise NetgenError(
            f"an objective chooses between designs, so it needs the design `best`, not `{design}`"
        )


def counted_in(objective: str, gates: str) -> str:
    """Return `gates`, unless the objective counts a gate that only another gate set has."""
    if objective == "cx" and gates == "toffoli":
        return "cx"
    return {"toffoli": "toffoli", "t": "clifford+t"}.get(objective, gates)


def cost_of(netlist: Netlist, objective: str) -> tuple[int, int, int]:
    """Return the objective's figure for a netlist, then its qubits and gates to settle a tie."""
    written = netlist if netlist.qubits < len(netlist.wires) else fit_version_2(netlist)
    counts = count(written)
    figure = depth(written) if objective == "depth" else getattr(counts, objective)
    return figure, counts.qubits, len(netlist.gates)
