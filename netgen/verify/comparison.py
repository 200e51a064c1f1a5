"""Compare a circuit with another circuit or with a Python function, and check its ancillas."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from netgen.errors import NetgenError
from netgen.netlist import Netlist
from netgen.verify.driver import DEFAULT_TIMEOUT, ask, holds_quickly
from netgen.verify.matching import Matching, ancilla_question, match
from netgen.verify.measurements import is_unitary
from netgen.verify.question import Question, Route
from netgen.verify.registers import register_question
from netgen.verify.verdict import Check, held_clauses

if TYPE_CHECKING:  # The optimiser is slow to load.
    from netgen.optimiser.stages import Stage

Reference = Netlist | Callable[..., Any]


def compare(
    circuit: Netlist,
    reference: Reference,
    how: Matching | None = None,
    *,
    quick: bool = False,
    where: Callable[..., Any] | None = None,
) -> Check:
    """Compare a circuit with a reference, up to one global phase and over all outcomes.

    Args:
        circuit: The circuit under test.
        reference: A circuit, or a function that takes registers by name and returns those that
            change, such as `lambda X, Y: {"X": X + Y}`. Its key "phase" may give 1 or -1.
        how: How two circuits' qubits are paired, and which inputs and outputs count.
        quick: Spend less on proofs past 2,000 gates. That saves time, but may weaken the verdict.
        where: For a function, a test of the registers that picks the inputs that count.

    Returns:
        The verdict, which says whether it is a proof, covers all inputs, or rests on samples.

    Raises:
        NetgenError: If the sides cannot be paired.
        Undecided: If there is no cheap proof, and the states are too large to simulate.
    """
    question = _question(circuit, reference, how, where)
    return _with_hints(ask(question, quick=quick), question)


def prove(
    circuit: Netlist,
    reference: Reference,
    how: Matching | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    *,
    where: Callable[..., Any] | None = None,
) -> Check:
    """Do what `compare` does, but never settle for samples, and give up after `timeout` seconds.

    Returns:
        A verdict whose strength is "proved", or one with a counterexample.

    Raises:
        NetgenError: If the sides cannot be paired, or `timeout` is not above 0.
        Undecided: If there is neither a proof nor a counterexample.
    """
    question = _question(circuit, reference, how, where)
    return _with_hints(ask(question, prove=True, timeout=timeout), question)


def compare_in_stages(
    circuit: Netlist, reference: Netlist, how: Matching, via: "Sequence[Stage]", quick: bool = False
) -> Check:
    """Do what `compare` does, with the help of the circuits that led from the reference to it.

    They must be unitary, and on the wires of `circuit`. Otherwise they are of no help.
    """
    question, qubits = match(circuit, reference, how), range(circuit.qubits)
    has_bits = any(each.qubits < len(each.wires) for each in (circuit, reference))
    circuits = [circuit, *(stage.netlist for stage in via)]
    if via and not has_bits and all(c.wires == circuit.wires and is_unitary(c) for c in circuits):
        start = question.first_input ^ question.notation.negated
        held = {qubit: start >> qubit & 1 for qubit in qubits if qubit in question.held}
        about_first = match(via[0].netlist, reference, how)
        question = replace(question, route=Route(via, circuit, held, about_first))
    return ask(question, quick=quick)


def check_ancillas(netlist: Netlist, use_constants: bool = False, *, quick: bool = False) -> Check:
    """Check that the qubits marked as ancillas return to 0, whatever the other qubits hold.

    With `use_constants`, those that have a constant start at it. Raises `NetgenError` if there is
    no ancilla.
    """
    wires = dict(enumerate(netlist.wires[: netlist.qubits]))
    held = {
        qubit: wire.constant
        for qubit, wire in wires.items()
        if wire.constant is not None and (wire.ancilla or use_constants)
    }
    said = held_clauses([(wires[qubit].name, value) for qubit, value in held.items()])
    question = replace(ancilla_question(netlist, held, netlist.ancillas), assumptions=tuple(said))
    return ask(question, quick=quick)


def _question(
    circuit: Netlist, reference: Reference, how: Matching | None, where: Callable[..., Any] | None
) -> Question:
    if isinstance(reference, Netlist):
        if where is not None:
            raise NetgenError("`where` applies only if the reference is a function")
        return match(circuit, reference, how or Matching())
    if not callable(reference):
        raise NetgenError(f"the reference must be a netlist or a function, not {reference!r}")
    if how not in (None, Matching()):
        raise NetgenError("a function's registers are matched by name, so leave out `how`")
    return register_question(circuit, reference, where)


def _with_hints(check: Check, question: Question) -> Check:
    if check or not question.bits:
        return check
    return check.with_hints(*_options_that_help(question))


def _options_that_help(question: Question) -> Iterator[str]:
    """Yield the options under which two circuits that measure are equal, if a quick run finds any.

    A transpiler may assume that the qubits start at 0, and that only the bits are looked at.
    """
    zeros = dict.fromkeys(range(question.qubits), 0) | question.held
    narrower = {
        "--measured-only": replace(question, measured_only=True),
        "--from-zero": replace(question, held=zeros),
        "--measured-only --from-zero": replace(question, measured_only=True, held=zeros),
    }
    for options, other in narrower.items():
        is_new = (other.measured_only, other.free) != (question.measured_only, question.free)
        if is_new and holds_quickly(other):
            yield f"with {options} they are equal"
            return
