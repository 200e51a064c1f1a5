"""The checks that a build applies to each file it reads back: simulation, or else a proof.

A judge compares a netlist with the function that it should compute. It knows nothing of how the
netlist was made.
"""

import hashlib
from collections.abc import Callable
from functools import partial

from netgen.compression.compressor import without_change_of_basis
from netgen.compression.source import Source
from netgen.jobs.builds.parts import Part
from netgen.netlist import Netlist
from netgen.netlist.kinds import NEGLIGIBLE
from netgen.schumacher import prove as prove_f
from netgen.schumacher.cross_check import check
from netgen.verify import Check
from netgen.verify import prove as prove_equal
from netgen.verify.cases import Cases, check_cases

Judge = Callable[[Netlist], Check]
"""Returns the verdict on a netlist. One that proves raises `Undecided` if it cannot."""


def judge_of_f(n: int, inverse: bool, prove: bool) -> Judge:
    """Return the judge for a circuit that should compute f on n bits, or its inverse."""
    return _once_for_each_circuit(partial(prove_f if prove else check, n=n, inverse=inverse))


def judge_of_compressor(source: Source, n: int, inverse: bool, prove: bool) -> Judge:
    """Return the judge for a source's encoder, or with `inverse` for its decoder."""
    judge_core = judge_of_f(n, inverse, prove)

    def judge(netlist: Netlist) -> Check:
        verdict = judge_core(without_change_of_basis(netlist, source, n, inverse))
        # Each of the n rotations is matched by its three angles, up to rounding.
        rotations = Check.proved(phases=True, tolerance=3 * n * NEGLIGIBLE)
        return verdict.combined_with(rotations) if prove else verdict

    return judge


def judge_of_part(part: Part, cases: Cases, prove: bool) -> Judge:
    """Return the judge for one of the smaller circuits, which should satisfy `cases`."""

    def judge(netlist: Netlist) -> Check:
        verdict = check_cases(netlist, cases)
        if prove and verdict and verdict.strength == "samples" and (reference := part.reference()):
            return prove_equal(netlist, reference)
        return verdict.as_proof() if prove else verdict

    return _once_for_each_circuit(judge)


def _once_for_each_circuit(judge: Judge) -> Judge:
    """Several formats often read back as the very same gates, which need only one verdict."""
    verdicts: dict[bytes, Check] = {}

    def remembering(netlist: Netlist) -> Check:
        gates = netlist.gates
        roles = [(w.constant, w.garbage, w.ancilla, w.classical) for w in netlist.wires]
        digest = hashlib.sha256(repr((len(gates), roles)).encode())
        for array in (gates.kinds, gates.offsets, gates.operands, gates.angles):
            digest.update(array.tobytes())
        if (key := digest.digest()) not in verdicts:
            verdicts[key] = judge(netlist)
        return verdicts[key]

    return remembering
