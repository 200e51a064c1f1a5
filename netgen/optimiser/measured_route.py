"""Lower Toffoli-level forms with their ANDs erased by measurement.

An AND onto a clean ancilla then takes 4 T gates, and erasing it takes none. So each form is also
tried with all its ANDs made on a ladder of added ancillas, and copied to their targets by CNOTs.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from netgen.errors import NetgenError
from netgen.netlist.substitute import expand_composites
from netgen.optimiser.ancillas import with_ancillas
from netgen.optimiser.goal import Goal, quantum_cost_of
from netgen.optimiser.rewriting.ancilla_ladders import narrow_with_ladders
from netgen.optimiser.rotation_merging import merge_rotations
from netgen.optimiser.stages import Lowered
from netgen.passes.pipeline import Optimized, lower_cheaply

_MOST_FORMS = 6
"""The forms of least quantum cost are lowered. Each takes as long as a run at low effort."""


def measured_results(forms: list[Optimized], own: int, goal: Goal) -> list[Optimized]:
    """Return lowered circuits, given forms whose qubits after the first `own` are added ancillas.

    They are right whenever the ancillas start at 0, those among the first `own` qubits included.
    """
    results: list[Optimized] = []
    for form in sorted(forms, key=lambda form: quantum_cost_of(form.netlist))[:_MOST_FORMS]:
        for variant in _variants(form, goal.ancillas - (form.netlist.qubits - own)):
            with suppress(NetgenError):  # The other routes say why a gate cannot be lowered.
                result = lower_cheaply(variant, goal.gates, measure=True)
                if goal.gates == "clifford+t":
                    result = result.then("merge rotations", merge_rotations)
                results.append(Lowered.of(result, variant.netlist))
    return results


def _variants(form: Optimized, spare: int) -> Iterator[Optimized]:
    yield (form := form.then("expand swaps and Peres gates", expand_composites))
    qubits = form.netlist.qubits
    amount = min(int(form.netlist.quantum_controls().max(initial=0)) - 1, spare)
    if amount > 0:
        wider = form.then("add ancillas", partial(with_ancillas, amount=amount))
        ladders = partial(narrow_with_ladders, ancillas=range(qubits, qubits + amount), kept=1)
        yield wider.then("keep ANDs in ancillas", ladders)
