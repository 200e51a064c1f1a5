"""The `verify` job: read a file, and check it against a reference of any kind.

The file may be a circuit or ordinary logic. The reference may be either of those, a truth table,
a spec, or the function f. This file picks the comparison that fits each pair.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path

from netgen.arithmetic.numbers import whole_number
from netgen.budget import time_limit
from netgen.errors import NetgenError
from netgen.formats import read_table
from netgen.formats.logic.files import options_for_sides, require_options_apply
from netgen.formats.registry import is_table, read_circuit_or_logic
from netgen.formats.verilog.options import VerilogOptions
from netgen.logic.graph import LogicGraph
from netgen.netlist import Netlist
from netgen.schumacher.cross_check import function_for
from netgen.schumacher.proof.circuits import verdict_on
from netgen.verify import Check, Matching, compare, prove
from netgen.verify.driver import DEFAULT_TIMEOUT, checked_timeout
from netgen.verify.functions import compare_with_function

SPEC_SUFFIXES = (".yaml", ".yml")


@dataclass(frozen=True)
class Verification:
    """What to check a file against, and how. The fields are the options of `netgen verify`.

    Attributes:
        reference: A circuit, logic, table or spec file, or the number of bits on which the circuit
            should compute f.
        inverse: Check against the inverse of f, or a compressor's decoder.
        prove: Never settle for samples.
        timeout: The seconds after which to stop, with the best verdict so far.
        matching: How two circuits' qubits are paired. For a table or logic, only `reverse` applies.
        inputs: The qubit or port for each input of a table or of logic.
        outputs: The same for the outputs.
        verilog: How to read Verilog designs. Its `more_files` are the reference's.
        more_files: The other files of the design under test.
    """

    reference: str | os.PathLike[str] | int
    inverse: bool = False
    prove: bool = False
    timeout: float = DEFAULT_TIMEOUT
    matching: Matching = field(default_factory=Matching)
    inputs: list[str] | None = None
    outputs: list[str] | None = None
    verilog: VerilogOptions = field(default_factory=VerilogOptions)
    more_files: Sequence[str | os.PathLike[str]] = ()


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
    ours, theirs = options_for_sides(request.verilog, reference, request.more_files)
    if isinstance(reference, Path):
        require_options_apply(reference, theirs)
    subject = read_circuit_or_logic(path, ours) if subject is None else subject
    if not isinstance(reference, Path):
        _allow_only(request, {"inverse"}, "--schumacher")
        function = function_for(subject, reference, request.inverse)
        with time_limit(timeout):
            return verdict_on(subject, function, request.prove)
    if reference.suffix.lower() in SPEC_SUFFIXES:
        _allow_only(request, {"inverse"}, "a spec")
        with time_limit(timeout):
            return _against_spec(subject, path, reference, request)
    is_by_columns = is_table(reference) and isinstance(subject, Netlist)
    other = read_table(reference) if is_by_columns else read_circuit_or_logic(reference, theirs)
    with time_limit(timeout):
        if isinstance(subject, Netlist) and isinstance(other, Netlist):
            _allow_only(request, {each.name for each in fields(Matching)}, "another circuit")
            return (prove if request.prove else compare)(subject, other, request.matching)
        kind = "a truth table" if is_by_columns else "logic, whose ports are matched instead"
        _allow_only(request, {"inputs", "outputs", "reverse"}, kind)
        return compare_with_function(
            subject,
            other,
            inputs=request.inputs,
            outputs=request.outputs,
            reverse=request.matching.reverse,
            prove=request.prove,
        )


def _against_spec(
    subject: Netlist | LogicGraph, path: Path, spec: Path, request: Verification
) -> Check:
    from netgen.jobs.spec_check import check_against_spec  # YAML is slow to load

    if not isinstance(subject, Netlist):
        raise NetgenError("only a reversible circuit can be checked against a spec")
    return check_against_spec(subject, path, spec, request.inverse, request.prove)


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
