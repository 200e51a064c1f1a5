"""The methods that simulate the two sides, and the replay of a witness.

Each picks the simulator that suits the question: `classical`, `amplitudes` or `channels`. All three
offer `exhaust`, `sample` and `replay`.
"""

from types import ModuleType

from netgen.errors import Undecided
from netgen.simulation.branches import GATE_OVERHEAD
from netgen.simulation.sparse import StateTooLarge as StateTooLarge
from netgen.verify.methods.findings import MOST_WORK, QUICK_WORK, Attempt, Finding, Witness
from netgen.verify.methods.simulation import amplitudes, channels, classical
from netgen.verify.methods.simulation.inputs import Sampling
from netgen.verify.methods.simulation.wording import Shown
from netgen.verify.question import Question
from netgen.verify.verdict import OUTCOMES_SAMPLED

_FOLLOW_UP_SAMPLES = 256
"""A gate with up to four controls fires on some of these. More are aimed at the wider ones."""


def every_input(question: Question, attempt: Attempt) -> Finding | None:
    """Simulate every input and every outcome."""
    sampled = attempt.sampled
    is_drawn = sampled and OUTCOMES_SAMPLED in sampled.assumptions and not question.bits
    if sampled and is_drawn and sampled.inputs == question.input_count:
        return None  # Only outcomes are lacking, and more work would draw the same ones.
    return exhaust(question, attempt.work)


def exhaust(question: Question, work: float) -> Finding | None:
    """Simulate every input and every outcome, or return None if that takes more than `work`."""
    try:
        finding: Finding | None = _simulator(question).exhaust(question, work)
    except StateTooLarge:
        return None
    return finding


def samples(question: Question, attempt: Attempt) -> Finding:
    """Simulate random and aimed inputs.

    Raises `StateTooLarge` if too few can be run.
    """
    sampling = Sampling(attempt.work, MOST_WORK, attempt.most_lifted)
    finding: Finding = _simulator(question).sample(question, sampling)
    return finding


def follow_up(question: Question) -> Witness | None:
    """Look for a difference on a few samples, with no help from lifting or from the solver.

    Nothing is found where the states are too large for the work, or no sample is in the subset.
    """
    work = min(QUICK_WORK + 2 * GATE_OVERHEAD * question.gates, MOST_WORK // 10)
    try:
        finding = _simulator(question).sample(question, Sampling(work, work, 0, _FOLLOW_UP_SAMPLES))
    except Undecided:
        return None
    return finding if isinstance(finding, Witness) else None


def replay(question: Question, witness: Witness) -> Shown | None:
    """Run both sides on a witness, and describe the difference, or return None if there is none."""
    inputs = [state % (1 << question.qubits) for state in witness.inputs]
    if question.subset is None:
        inputs.insert(0, question.first_input)  # Phases are given relative to this input.
    inputs = [state for state in dict.fromkeys(inputs) if question.covers(state)]
    if not inputs:
        return None
    shown: Shown | None = _simulator(question).replay(question, inputs, witness.seed)
    return shown


def _simulator(question: Question) -> ModuleType:
    if question.is_classical:
        return classical
    return amplitudes if amplitudes.applies(question) else channels
