"""The driver: it settles a question by walking the table of methods, and builds the verdict.

A method only reports what it found. The driver believes a difference once it has replayed the
witness in a simulator, and it follows every proof with samples on the sides as they were given.
"""

import math
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import NamedTuple

from netgen import progress
from netgen.budget import SECOND, Budget, OutOfTime, check_time, current_deadline, time_limit
from netgen.errors import NetgenError, Undecided
from netgen.verify.methods import simulation
from netgen.verify.methods.findings import (
    MOST_GATES_LIFTED,
    QUICK_WORK,
    Attempt,
    Equal,
    Finding,
    Witness,
)
from netgen.verify.methods.table import METHODS, QUICK_GATES, Method, Need
from netgen.verify.question import Question
from netgen.verify.verdict import (
    ANCILLAS_ASSUMED,
    ANCILLAS_SAMPLED,
    PHASES_IGNORED,
    Check,
    Counterexample,
)

DEFAULT_TIMEOUT = 600.0
_LONGEST_SECONDS = 1e9
"""Infinity stands for no limit, so a user's limit is kept finite."""


class _Effort(NamedTuple):
    prove: bool = False
    quick: bool = False


class _Settled(NamedTuple):
    finding: Finding
    method: Method
    counterexample: Counterexample | None = None
    hints: tuple[str, ...] = ()
    obstacle: str = ""
    """Why the finding is no stronger, if it rests on samples."""


def ask(
    question: Question, *, prove: bool = False, timeout: float | None = None, quick: bool = False
) -> Check:
    """Return the verdict on a question.

    Args:
        question: What to compare.
        prove: Never settle for samples, and go on until the time is up.
        timeout: The seconds after which to stop, unless the caller runs under a limit already.
            By default only a proof has a limit.
        quick: Skip the costlier proofs on long circuits, unless there would be no verdict.

    Raises:
        NetgenError: If the question compares nothing.
        Undecided: If there is no verdict, or none but samples where a proof was asked for.
    """
    if not (question.compared or question.bits) or question.input_count == 0:
        raise NetgenError("there is nothing to compare")
    with _limited(prove, timeout), progress.step("proving" if prove else "checking"):
        settled = _confirmed(question, _Effort(bool(prove), bool(quick)))
        check = _verdict(question, settled)
        if check and question.ancillas:
            check = _with_ancillas_checked(check, question.ancillas)
    if prove and check and check.strength == "samples":
        raise Undecided(f"{settled.obstacle}. The two are {check}")
    return check.as_proof() if prove else check


def holds_quickly(question: Question) -> bool:
    """Return whether every input can be tried in a moment, and none differs. This is for hints."""
    with time_limit(math.inf):
        finding = simulation.exhaust(question, QUICK_WORK)
    return isinstance(finding, Equal) and finding.strength != "samples"


def checked_timeout(timeout: float) -> float:
    """Return a time limit as a finite Python float. Raises `NetgenError` unless it is above 0."""
    if not timeout > 0:
        raise NetgenError("--timeout must be a number of seconds above 0")
    return min(float(timeout), _LONGEST_SECONDS)


def _limited(prove: bool, timeout: float | None) -> AbstractContextManager[None]:
    seconds = DEFAULT_TIMEOUT if prove else math.inf
    if timeout is not None:
        seconds = checked_timeout(timeout)
    return time_limit(seconds) if current_deadline().seconds == math.inf else nullcontext()


def _confirmed(question: Question, effort: _Effort) -> _Settled:
    """Settle a question. Unless the sides themselves were simulated, follow that with samples."""
    try:
        settled = _settle(question, effort)
    except OutOfTime:
        raise
    except Undecided as error:
        if effort.quick:
            return _confirmed(question, effort._replace(quick=False))
        raise Undecided(f"no proof was found, and {error}") from None
    if settled.counterexample or settled.method.simulates:
        return settled
    with time_limit(math.inf):  # These few samples are bounded by work, and are never skipped.
        witness = simulation.follow_up(question)
        if witness is None:
            return settled
        refuted = _replayed(question, witness, settled.method)
    if refuted is None:
        raise Undecided("a sample differs, but not when it is run again")
    said = f"the method '{settled.method.name}' missed this difference, which is a fault in netgen"
    return refuted._replace(hints=(*refuted.hints, said))


def _settle(question: Question, effort: _Effort) -> _Settled:
    """Return the first proof or confirmed difference, or else the largest set of samples."""
    best: _Settled | None = None
    obstacle = Undecided("no proof was found, and trying every input would take too long")
    for method in METHODS:
        sampled = best.finding if best and isinstance(best.finding, Equal) else None
        if not (_is_needed(method, question, effort, sampled) and method.takes.test(question)):
            continue
        try:
            check_time()
            finding = method.run(question, _attempt(method, effort, sampled))
            refuted = isinstance(finding, Witness) and _replayed(question, finding, method)
        except OutOfTime as error:
            obstacle = error
            break
        except Undecided as error:
            obstacle = error
            continue
        if refuted:
            return refuted
        if isinstance(finding, Witness) and method.simulates:
            raise Undecided("a simulation found a difference that could not be replayed")
        if isinstance(finding, Equal) and finding.strength != "samples":
            return _Settled(finding, method)
        if isinstance(finding, Equal) and (not sampled or finding.inputs > sampled.inputs):
            best = _Settled(finding, method)
    if best is None:
        raise obstacle
    return best._replace(obstacle=str(obstacle))


def _is_needed(method: Method, question: Question, effort: _Effort, sampled: Equal | None) -> bool:
    needs = Need.ALWAYS
    if not effort.quick or all(len(side.gates) <= QUICK_GATES for side in question.netlists):
        needs |= Need.THOROUGH
    else:
        needs |= Need.QUICK
    if sampled is None:
        needs |= Need.VERDICT
    if effort.prove:
        needs |= Need.PROOF
    return bool(method.need & needs)


def _attempt(method: Method, effort: _Effort, sampled: Equal | None) -> Attempt:
    def settle(simpler: Question) -> Finding:
        finding = _settle(simpler, effort).finding
        return finding._replace(shown_on=None) if isinstance(finding, Witness) else finding

    most_lifted = QUICK_GATES if effort.quick else MOST_GATES_LIFTED
    return Attempt(Budget(method.seconds * SECOND), settle, effort.prove, most_lifted, sampled)


def _replayed(question: Question, witness: Witness, method: Method) -> _Settled | None:
    """Return the difference that a witness shows in a simulator, or None if it shows none."""
    try:
        with time_limit(math.inf):  # A difference must not be lost because the time is nearly up.
            shown = simulation.replay(witness.shown_on or question, witness)
    except simulation.StateTooLarge:
        return None
    return shown and _Settled(witness, method, shown[0], (*shown[1], *witness.hints))


def _verdict(question: Question, settled: _Settled) -> Check:
    finding, phases = settled.finding, question.compares_phases
    if isinstance(finding, Witness):
        check = Check.simulated(len(finding.inputs), exhaustive=False, phases=phases)
        check = check.refuted_by(settled.counterexample).assuming(*question.assumptions)
        return check.with_hints(*settled.hints, *question.hints)
    phases = phases and PHASES_IGNORED not in finding.assumptions
    check = Check(finding.strength, int(finding.inputs), phases, tolerance=float(finding.tolerance))
    return check.assuming(*question.assumptions, *finding.assumptions)


def _with_ancillas_checked(check: Check, ancillas: Question) -> Check:
    """Add what a quick check of the ancillas finds, unless it proves that they return to 0."""
    try:
        clean = _verdict(ancillas, _confirmed(ancillas, _Effort(quick=True)))
    except Undecided:
        return check.assuming(ANCILLAS_ASSUMED)
    if not clean:
        said = "the two agree, but a marked ancilla does not return to 0"
        return replace(check, counterexample=clean.counterexample).with_hints(said)
    if clean.strength == "samples" and check.strength != "samples":
        return check.assuming(ANCILLAS_SAMPLED)
    return check
