"""See a lowered circuit as the Toffolis and phase gates that it stands for.

Lifting takes a netlist's ancillas to start at 0. A check may hold other qubits than the file marks,
so these functions first mark exactly the qubits that the check holds at 0.
"""

from collections.abc import Mapping

import numpy as np

from netgen import progress
from netgen.lifting import WORK_PER_SECOND, Lifting, lift
from netgen.netlist import Netlist, Wire
from netgen.netlist.kinds import IS_CLASSICAL, Z_AXIS
from netgen.verify.measurements import is_unitary, without_idle_bits
from netgen.verify.methods.findings import MOST_GATES_LIFTED
from netgen.verify.verdict import TOLERANCE

_MOST_SECONDS, _LEAST_SECONDS = 8, 0.5
"""The work allowed under the usual limit on gates, and under any smaller one."""


def lifted(netlist: Netlist, held: Mapping[int, int], most_gates: int | None = None) -> Lifting:
    """Lift a circuit, for inputs in which the `held` qubits have their values.

    With `most_gates`, a longer circuit stays as it is, and the work is bounded in proportion.
    """
    work = None
    if most_gates is not None:
        if len(netlist.gates) > most_gates:
            return Lifting(netlist, 0, 0.0)
        seconds = max(_MOST_SECONDS * most_gates / MOST_GATES_LIFTED, _LEAST_SECONDS)
        work = int(seconds * WORK_PER_SECOND)
    names = {qubit: f"q{qubit}" for qubit in range(netlist.qubits)}
    qubits = (Wire.clean(name) if held.get(q) == 0 else Wire(name) for q, name in names.items())
    marked = Netlist((*qubits, *netlist.wires[netlist.qubits :]), netlist.gates)
    with progress.step("lifting"):
        result = lift(marked, use_ancillas=True, most_work=work)
    return result._replace(netlist=without_idle_bits(result.netlist))


def unitary_part(
    netlist: Netlist, held: Mapping[int, int], most_gates: int | None = None
) -> Lifting | None:
    """Return a unitary circuit that acts as `netlist` on every outcome, if lifting finds one."""
    result = lifted(netlist, held, most_gates)
    return result if is_unitary(result.netlist) and result.tolerance <= TOLERANCE else None


def classical_part(netlist: Netlist, held: Mapping[int, int]) -> Netlist | None:
    """Return classical gates that equal a circuit up to phases and the tolerance, or None."""
    form, _, tolerance = lifted(netlist, held)
    is_classical = IS_CLASSICAL[form.gates.kinds]
    if tolerance > TOLERANCE or not (is_classical | (form.gates.axes() == Z_AXIS)).all():
        return None
    return Netlist(form.wires[: form.qubits], form.gates.take(np.flatnonzero(is_classical)))
