"""The checks that a build applies to each file it reads back: simulation, or else a proof.

A judge compares a netlist with the function that it should compute. It knows nothing of how the
netlist was made.
"""

import hashlib
from collections.abc import Callable
from functools import partial

from netgen.compression.scheme import Scheme
from netgen.jobs.builds.parts import Part
from netgen.netlist import Netlist
from netgen.schumacher.designs import Design, function_of
from netgen.schumacher.proof.circuits import verdict_on
from netgen.verify import Check
from netgen.verify import prove as prove_equal
from netgen.verify.cases import Cases, check_cases

Judge = Callable[[Netlist], Check]
"""Returns the verdict on a netlist. One that proves raises `Undecided` if it cannot."""


def judge_of_design(design: Design, prove: bool) -> Judge:
    """Return the judge for a circuit that should compute what the design does."""
    return _once_for_each_circuit(partial(verdict_on, function=function_of(design), prove=prove))


def judges_of_compressor(scheme: Scheme, prove: bool) -> dict[str, Judge]:
    """Return the judges of a compressor's "encoder" and "decoder", and of its encoder's "core"."""
    forwards, backwards = (
        _once_for_each_circuit(partial(scheme.code.check, inverse=inverse, prove=prove))
        for inverse in (False, True)
    )
    return {
        "encoder": partial(scheme.check, inverse=False, prove=prove, judge_core=forwards),
        "decoder": partial(scheme.check, inverse=True, prove=prove, judge_core=backwards),
        "core": _once_for_each_circuit(partial(scheme.check_core, prove=prove)),
    }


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
