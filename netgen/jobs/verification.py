"""The `verify` job: read a file, and check it against a reference of any kind.

The file may be a circuit or ordinary logic. The reference may be either of those, a truth table,
a spec, or the function f. This file picks the comparison that fits each pair.
"""

import os
from dataclasses import dataclass, field, fields
from pathlib import Path

from netgen import schumacher
from netgen.arithmetic.numbers import whole_number
from netgen.errors import NetgenError, Undecided
from netgen.formats import read_table
from netgen.formats.registry import is_table, read_circuit_or_logic
from netgen.logic.graph import LogicGraph
from netgen.logic.symbolic import Deadline
from netgen.netlist import Netlist
from netgen.schumacher.cross_check import all_cases, sampled_cases
from netgen.verify import Check, Matching, compare, compare_with_table, prove
from netgen.verify.comparison import EXHAUSTIVE_BITS
from netgen.verify.functions import check_function_cases, compare_with_function, data_function
from netgen.verify.proof import DEFAULT_TIMEOUT, checked_timeout

_SAMPLED_BITS, _MOST_SAMPLES_PER_WEIGHT = 2_000_000, 64


@dataclass(frozen=True)
class Verification:
    """What to check a file against, and how. The fields are the options of `netgen verify`.

    Attributes:
        reference: A circuit, logic, table or spec file, or the number of bits on which the circuit
            should compute f.
        inverse: Check against the inverse of f, or a compressor's decoder.
        prove: Never settle for samples.
        timeout: The seconds after which to give up on a proof.
        matching: How two circuits' qubits are paired. For a table or logic, only `reverse` applies.
        inputs: The qubit or port for each input of a table or of logic.
        outputs: The same for the outputs.
    """

    reference: str | os.PathLike[str] | int
    inverse: bool = False
    prove: bool = False
    timeout: float = DEFAULT_TIMEOUT
    matching: Matching = field(default_factory=Matching)
    inputs: list[str] | None = None
    outputs: list[str] | None = None


def verify_file(
    path: str | os.PathLike[str], request: Verification, subject: Netlist | LogicGraph | None = None
) -> Check:
    """Check a circuit or logic file against a reference, as `netgen verify` does.

    Args:
        path: The file under test.
        request: The reference, and how to compare with it.
        subject: The file's content, if that has been read already.

    Returns:
        The verdict, which is false if a difference was found.

    Raises:
        NetgenError: A file cannot be read, or an option does not apply to this reference.
        Undecided: There is no verdict, or none but samples where a proof was asked for.
    """
    timeout, given, path = checked_timeout(request.timeout), request.reference, Path(path)
    reference = Path(given) if isinstance(given, str | os.PathLike) else whole_number(given, "n")
    subject = read_circuit_or_logic(path) if subject is None else subject
    if not isinstance(reference, Path):
        _allow_only(request, {"inverse"}, "--schumacher")
        check = _against_f(subject, reference, request, timeout)
    elif reference.suffix.lower() in (".yaml", ".yml"):
        _allow_only(request, {"inverse"}, "a spec")
        check = _against_spec(subject, path, reference, request, timeout)
    elif is_table(reference) and isinstance(subject, Netlist):
        _allow_only(request, {"inputs", "outputs", "reverse"}, "a truth table")
        columns = (request.inputs, request.outputs, request.matching.reverse)
        seconds = timeout if request.prove else None
        check = compare_with_table(subject, read_table(reference), *columns, timeout=seconds)
    else:
        check = _against_other(subject, read_circuit_or_logic(reference), request, timeout)
    return check.as_proof() if request.prove else check


def _against_other(
    subject: Netlist | LogicGraph,
    other: Netlist | LogicGraph,
    request: Verification,
    timeout: float,
) -> Check:
    if isinstance(subject, Netlist) and isinstance(other, Netlist):
        _allow_only(request, {each.name for each in fields(Matching)}, "another circuit")
        if request.prove:
            return prove(subject, other, request.matching, timeout)
        return compare(subject, other, request.matching)
    _allow_only(request, {"inputs", "outputs", "reverse"}, "logic, whose ports are matched instead")
    return compare_with_function(
        subject,
        other,
        inputs=request.inputs,
        outputs=request.outputs,
        reverse=request.matching.reverse,
        deadline=Deadline(timeout) if request.prove else None,
    )


def _against_f(
    subject: Netlist | LogicGraph, n: int, request: Verification, timeout: float
) -> Check:
    inverse = request.inverse
    if isinstance(subject, Netlist):
        if request.prove:
            return schumacher.prove(subject, n, inverse, timeout)
        return schumacher.check(subject, n, inverse)
    data_function(subject, n)  # Refuses an n that does not fit, before any cases are made.
    if n <= EXHAUSTIVE_BITS:
        return check_function_cases(subject, all_cases(n, inverse))
    per_weight = min(max(_SAMPLED_BITS // n // (n + 1), 1), _MOST_SAMPLES_PER_WEIGHT)
    check = check_function_cases(subject, sampled_cases(n, inverse, per_weight))
    if not (check and request.prove):
        return check
    # Logic that was made from the default design is close enough to it for SAT sweeping.
    design = schumacher.Design(n).netlist()
    design = design.inverse() if inverse else design
    link = compare_with_function(subject, design, deadline=Deadline(timeout))
    if not link:
        raise Undecided(f"the logic does not match the default design port by port: it {link}")
    return link.combined_with(schumacher.prove(design, n, inverse, timeout))


def _against_spec(
    subject: Netlist | LogicGraph, path: Path, spec: Path, request: Verification, timeout: float
) -> Check:
    from netgen.jobs.spec_check import check_against_spec  # YAML is slow to load

    if not isinstance(subject, Netlist):
        raise NetgenError("only a reversible circuit can be checked against a spec")
    return check_against_spec(subject, path, spec, request.inverse, request.prove, timeout)


def _allow_only(request: Verification, allowed: set[str], reference: str) -> None:
    given = {name: getattr(request, name) for name in ("inputs", "outputs", "inverse")}
    given |= {
        name: value != vars(Matching())[name] for name, value in vars(request.matching).items()
    }
    for name, is_given in given.items():
        if is_given and name not in allowed:
            raise NetgenError(
                f"--{name.replace('_', '-')} does not apply to {reference}; leave it out"
            )
