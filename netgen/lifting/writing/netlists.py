"""Lift a netlist to another netlist.

The path sum is taken and written as gates. If something in it has no place on the qubits, the gate
that it came from is left as it was, and the circuit is lifted again.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netgen.errors import Undecided
from netgen.lifting.diagrams import TooComplex
from netgen.lifting.path_sum import Options, sum_paths
from netgen.lifting.phases.folding import folded
from netgen.lifting.phases.sums import variation
from netgen.lifting.records import Lifted
from netgen.lifting.writing.gates import Writer
from netgen.lifting.writing.round_trips import without_round_trips
from netgen.logic.symbolic import FALSE, TRUE, Logic
from netgen.netlist import Gates, Netlist
from netgen.netlist.kinds import IS_CLASSICAL, IS_UNITARY

WORK_PER_SECOND = 500_000
_MOST_ATTEMPTS = 4
"""Each attempt lifts the whole part again, so this bounds the time to a small multiple."""
_ATOMS_PER_PART = 16_000
"""Values are masks with a bit for each AND, so a long circuit is lifted in parts."""


class Lifting(NamedTuple):
    """A circuit at Toffoli level.

    Attributes:
        netlist: NOTs with controls, the phase gates that are left over, and the gates that did not
            lift. It equals the original up to a global phase.
        obstacle: None if `netlist` is classical. Otherwise the index of a gate of the original
            that did not lift, or whose phase is left over.
        tolerance: A bound on the distance from the original, which is 0 if no angle was inexact.
    """

    netlist: Netlist
    obstacle: int | None
    tolerance: float


def lift(netlist: Netlist, use_ancillas: bool = False, most_work: int | None = None) -> Lifting:
    """Recover Toffoli gates from their decompositions, and leave what cannot be lifted.

    With `use_ancillas`, the result holds only for inputs whose ancillas are 0. Measured ANDs then
    become Toffolis, and if no measurement is left, the classical wires are dropped. After about
    `most_work` steps, `WORK_PER_SECOND` of which take a second, the remaining gates stay.
    """
    if netlist.is_classical:
        return Lifting(netlist, None, 0.0)
    constants = dict.fromkeys(netlist.ancillas if use_ancillas else (), FALSE)
    parts: list[Gates] = []
    start, obstacle, tolerance, work_left = 0, None, 0.0, most_work or math.inf
    while start < len(netlist.gates):
        rest = replace(netlist, gates=netlist.gates.slice(start, len(netlist.gates)), blocks=())
        part = _lift_first_part(rest, constants, use_ancillas, work_left)
        if obstacle is None and part.obstacle is not None:
            obstacle = start + part.obstacle
        parts.append(part.gates)
        start, constants, tolerance = start + part.stop, part.constants, tolerance + part.error
        work_left -= part.work
    result = replace(netlist, gates=Gates.join(parts), blocks=())
    if use_ancillas and result.gates.wires().max(initial=0) < netlist.qubits:
        result = replace(result, wires=netlist.wires[: netlist.qubits])
    return Lifting(result, None if result.is_classical else obstacle, tolerance)


class _Part(NamedTuple):
    gates: Gates
    stop: int
    obstacle: int | None
    error: float
    constants: dict[int, int]
    work: int


def _lift_first_part(
    netlist: Netlist, constants: dict[int, int], erase: bool, most_work: float
) -> _Part:
    kinds, qubits, work = netlist.gates.kinds, range(netlist.qubits), 0
    has_bits = netlist.qubits < len(netlist.wires)
    keep = set() if erase else set(np.flatnonzero(~IS_UNITARY[kinds]).tolist())
    for _ in range(_MOST_ATTEMPTS):
        if work >= most_work:
            break
        logic = Logic()
        inputs = [constants[qubit] if qubit in constants else logic.new_input() for qubit in qubits]
        options = Options(keep, True, math.inf if has_bits else _ATOMS_PER_PART, most_work - work)
        try:
            lifted = sum_paths(netlist, logic, inputs, options)
        except Undecided:
            break
        work += 2 * lifted.work  # Writing the gates takes about as long again.
        if has_bits and lifted.stop < len(kinds):
            break
        if lifted.outcomes:
            keep |= set(lifted.outcomes.values())
            continue
        _drop_constant_phase(lifted)
        writer = Writer(lifted, len(netlist.wires))
        if writer.is_faithful:
            sources = [each.source for each in lifted.opaque]
            sources = sources or [site.gate for site in lifted.sites.values()]
            known = {w: value for w, value in enumerate(lifted.outputs) if value <= TRUE}
            gates = Gates.of(without_round_trips(writer.steps))
            return _Part(gates, lifted.stop, min(sources, default=None), lifted.error, known, work)
        if writer.misfits <= keep:
            break
        keep |= writer.misfits
    return _Part(netlist.gates, len(kinds), int(np.argmin(IS_CLASSICAL[kinds])), 0.0, {}, work)


def _drop_constant_phase(lifted: Lifted) -> None:
    """Drop all the terms if their sum is constant, and otherwise those that folding removes."""
    fewer = folded(lifted.logic, lifted.phase())
    if fewer.keys() <= lifted.sites.keys():
        lifted.terms, lifted.sites = fewer, {value: lifted.sites[value] for value in fewer}
    with suppress(TooComplex):
        found = variation(lifted.logic, fewer, lifted.inputs)
        if not found.witnesses:
            lifted.terms, lifted.sites, lifted.error = {}, {}, lifted.error + found.error
