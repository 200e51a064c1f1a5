"""Write a circuit file, read it back, and check it before it gets its name.

The writer's steps are checked gate by gate, as `formats.checking` describes. What that leaves open
goes to the driver, which also builds the verdict.
"""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from netgen.errors import CheckFailed, FileError, TooLarge, Undecided
from netgen.formats.checking import Findings, Mismatch, RecordingNetlist, check_reading
from netgen.formats.qasm import fit_version_2, spanning_not
from netgen.formats.registry import format_of, read
from netgen.formats.verilog import PYVERILOG_REACH, read_with_pyverilog
from netgen.jobs.logic_export import export_logic
from netgen.netlist import Netlist
from netgen.netlist.gates import flip
from netgen.staging import staged_file
from netgen.verify.comparison import check_ancillas
from netgen.verify.driver import ask
from netgen.verify.matching import Matching, export_question, match
from netgen.verify.question import Question
from netgen.verify.verdict import ANCILLAS_ASSUMED, ANCILLAS_SAMPLED, Check

UNCHECKED = "UNCHECKED: netgen wrote this circuit without checking it against its source."

_LOGIC_SUFFIXES = (".blif", ".aig", ".aag", ".pla", ".spec")
_EXACTLY = Matching(strict=True, use_ancillas=False)


def export(netlist: Netlist, path: str | os.PathLike[str]) -> Check:
    """Write a circuit file, read it back, and check that it does what the circuit does.

    Args:
        netlist: The circuit. Its ancillas are also checked to end at 0.
        path: The file, whose extension picks the format.

    Returns:
        The verdict on the file.

    Raises:
        CheckFailed: The file differs or an ancilla ends at 1, so nothing was written.
        NetgenError: The format cannot hold one of the gates, or the file cannot be written.
    """
    assumptions = require_clean_ancillas(netlist)
    if Path(path).suffix.lower() in _LOGIC_SUFFIXES:
        return export_logic(netlist, path).assuming(*assumptions)
    with staged_file(path) as scratch:
        return write_verified(netlist, scratch)[1].assuming(*assumptions)


def write_verified(netlist: Netlist, path: Path) -> tuple[Netlist, Check]:
    """Write straight to `path`, and return the file as read back and the verdict on it.

    Raises `CheckFailed` unless the file does what `netlist` does, whatever its qubits hold.
    """
    source = RecordingNetlist.starting_from(netlist)
    fitted = format_of(path).fit(source)
    readings = write_and_read_back(RecordingNetlist.starting_from(fitted), path)
    for reading in reversed(readings):
        if len(reading.wires) != len(fitted.wires):
            raise CheckFailed(f"{path.name} has other classical bits when it is read back")
        try:
            rewritings = _checked_steps(source, fitted, reading, path)
        except Mismatch as mismatch:
            check = _compared_whole(match(reading, netlist, _EXACTLY), path, str(mismatch))
        else:
            check = ask(export_question(reading, netlist, rewritings), quick=True).require(
                path.name
            )
    return readings[0], check


def write_unchecked(netlist: Netlist, path: Path) -> Netlist:
    """Write a circuit that was not compared with its source, with a comment that says so.

    Returns the file as read back, which is still checked to hold `netlist`.
    """
    others = (line for line in netlist.comments if line != UNCHECKED)
    return write_verified(replace(netlist, comments=(UNCHECKED, *others)), path)[0]


def write_and_read_back(netlist: Netlist, path: Path) -> list[Netlist]:
    """Write a file, and return it as each reader sees it: ours, then pyverilog for small Verilog.

    Raises `CheckFailed` if it cannot be read back, or then has another number of qubits.
    """
    format_of(path).write(netlist, path)
    try:
        readings = [read(path)]
        if path.suffix.lower() == ".v" and len(readings[0].gates) <= PYVERILOG_REACH:
            readings.append(read_with_pyverilog(path))
    except FileError as error:
        raise CheckFailed(f"{path.name} cannot be read back ({error.problem})") from error
    if any(reading.qubits != netlist.qubits for reading in readings):
        raise CheckFailed(f"{path.name} does not have {netlist.qubits} qubits when read back")
    return readings


def require_clean_ancillas(netlist: Netlist) -> tuple[str, ...]:
    """Raise `CheckFailed` if an ancilla can end at 1. Return what a verdict must say of that."""
    if not netlist.ancillas:
        return ()
    try:
        check = check_ancillas(netlist, use_constants=True, quick=True)
    except Undecided:
        return (ANCILLAS_ASSUMED,)
    if found := check.counterexample:
        raise CheckFailed(f"{found.actual} on input {found.input}; nothing was written")
    return (ANCILLAS_SAMPLED,) if check.strength == "samples" else ()


def _checked_steps(
    source: RecordingNetlist, fitted: Netlist, reading: Netlist, path: Path
) -> Findings:
    findings = check_reading(source, reading)
    if format_of(path).fit_gates is fit_version_2 and (fitted.quantum_controls() > 2).any():
        # The reader may know `mcxK` by its list of gates alone, so check what they do.
        last = fitted.qubits - 1
        if not findings.accept(flip(last, *range(last)), spanning_not(last)):
            raise Mismatch(f"its definition of mcx{last} is not a NOT")
    return findings


def _compared_whole(question: Question, path: Path, cause: str) -> Check:
    """The gates differ. Look for an input that shows it, and accept nothing short of a proof."""
    with suppress(Undecided, TooLarge):
        return ask(question).require(path.name).as_proof()
    raise CheckFailed(f"{path.name} differs from the circuit: {cause}; nothing was written")
