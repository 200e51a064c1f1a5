"""`optimize`: turn its options into a goal, and hand that to the search that suits it."""

from netgen.lowering.libraries import Library
from netgen.netlist import Netlist
from netgen.optimiser.fewer_qubits.width import Width
from netgen.optimiser.goal import Goal
from netgen.optimiser.optimizer import search
from netgen.passes.pipeline import Optimized


def optimize(
    netlist: Netlist,
    gates: str = "toffoli",
    ancillas: int = 0,
    *,
    effort: str = "normal",
    objective: str | None = None,
    library: str | None = None,
    measure: bool = False,
    max_qubits: int | None = None,
    use_constants: bool = False,
    use_garbage: bool = False,
) -> Optimized:
    """Find a cheaper circuit that acts the same on every input, up to one global phase.

    Args:
        netlist: Any circuit. Its measurements, resets, conditions and registers are kept.
        gates: The gate set of the result, which decides what is minimised: RevLib's quantum cost
            for "toffoli", CNOTs for "cx", and T gates for "clifford+t".
        ancillas: How many clean qubits may be added after the others, if they help.
        effort: "low" runs only the linear-time passes. "normal" searches for seconds, and "high"
            for up to minutes. Each gives the same result every time.
        objective: "depth" or "qubits", to minimise that before anything else.
        library: The only gates to use at Toffoli level: "nct" or "mct", with any of "+negative",
            "+fredkin" and "+peres".
        measure: Let ANDs be erased by measurement. The result is then right only when the
            ancillas start at 0.
        max_qubits: The most qubits of the result, which then relies on its ancillas too.
        use_constants: Let the result be right only when the constant inputs have their values.
        use_garbage: Let the result differ on the outputs that are marked as garbage.

    Returns:
        The new circuit, and a record of the passes that led to it. It has not been checked;
        `optimize_file` also does that.

    Raises:
        NetgenError: An option is invalid, or the gate set cannot express one of the gates.
    """
    allowed = None if library is None else Library.named(library)
    width = Width(max_qubits, objective == "qubits")
    options = gates, ancillas, effort, None if width.fewest else objective
    goal = Goal(*options, use_constants, use_garbage, library=allowed, measure=measure)
    width.require_suits(goal)
    if not width.may_change:
        return search(netlist, goal)[0]
    from netgen.optimiser.fewer_qubits.narrowing import search_narrower  # It is slow to load.

    return search_narrower(netlist, goal, width)[0]
