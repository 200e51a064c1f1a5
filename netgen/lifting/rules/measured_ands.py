"""Replace a measured AND by the Toffoli that it stands for.

Measuring a qubit in the X basis leaves a sign on the outcome AND the value that the qubit held. If
a phase gate conditioned on the outcome takes that sign away, and the qubit is reset, then every
outcome acts alike: as a NOT on the qubit with the controls of that gate.
"""

from netgen.lifting.records import NO_WIRE, Flip, PathVariable, Placement, Site
from netgen.lifting.rules.summation import by_table
from netgen.lifting.rules.trace import Trace, summed
from netgen.logic.symbolic import FALSE, TRUE
from netgen.netlist.gates import wire_of


def erase(trace: Trace, variable: PathVariable, holder: int, gate: int) -> bool:
    """Remove a variable that `gate` measured into the wire `holder`, if it has left no trace."""
    if not trace.is_open(variable) or variable.products or trace.values[variable.scratch] > TRUE:
        return False
    written = {flip.target for flip in variable.flips} - {holder, NO_WIRE}
    if any(trace.values[wire] & variable.dependents for wire in written):
        return False
    if (found := _correction(trace, variable, holder)) is None:
        return False
    terms = summed(variable.terms)
    seen = Flip(0, NO_WIRE, (), (trace.values[variable.wire],), FALSE, 0, 0)
    difference = by_table([seen], variable, terms)
    if difference is None or any(difference.cubes) or difference.error:
        return False
    for term in variable.terms:
        term.angle = 0
    correction, is_negated = found
    cubes = [correction.factors[:-1]]
    placements = [Placement(correction.time, correction.controls[:-1])]
    if is_negated:
        cubes.append(())
        placements.append(Placement(correction.time, ()))
    site = Site((correction.time,), (variable.wire, *correction.controls[:-1]), gate)
    for value, angle in zip(trace.set_to_zero(variable, [*terms]), terms.values(), strict=True):
        trace.add_term(value, angle, site)
    trace.move_back(variable, cubes, placements)
    trace.finished.add(holder)
    return True


def _correction(trace: Trace, variable: PathVariable, holder: int) -> tuple[Flip, bool] | None:
    """Find the conditioned phase whose AND is the qubit's change, or the negation of that."""
    change = trace.values[variable.wire] ^ trace.values[variable.scratch]
    for flip in variable.flips:
        if flip.target == NO_WIRE and wire_of(flip.controls[-1]) == holder:
            controls, factors = flip.controls[:-1], flip.factors[:-1]
            if not any(factor & variable.dependents for factor in factors):
                rest = trace.product(factors) ^ change
                if rest <= TRUE and variable.scratch not in map(wire_of, controls):
                    return flip, rest == TRUE
    return None
