"""Compare a circuit or a piece of logic with logic or with a truth table."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from netgen.errors import Undecided
from netgen.logic import TruthTable
from netgen.netlist import Netlist
from netgen.verify.driver import ask
from netgen.verify.logic_question import LogicPair
from netgen.verify.ports.interfaces import Side
from netgen.verify.ports.pairing import Choice, Pairing
from netgen.verify.suggestions import other_ports
from netgen.verify.verdict import Check


def compare_with_function(
    circuit: Side,
    reference: Side | TruthTable,
    *,
    inputs: Choice = None,
    outputs: Choice = None,
    reverse: bool = False,
    keep_inputs: bool = False,
    prove: bool = False,
    timeout: float | None = None,
) -> Check:
    """Check that a circuit or logic graph computes what the reference does.

    Ports are matched by name if possible, and otherwise by position. Other qubits are held at
    their constants or at 0, and ancillas must end at 0. The reference's don't-cares may have any
    value. A circuit must give all inputs the same phase.

    Args:
        circuit: The netlist or graph under test.
        reference: A graph, a table, or a netlist that is classical once lifted.
        inputs: The circuit's input for each of the reference's, by name or index. The name of
            a vector stands for its bits, from the least significant.
        outputs: The same for the outputs.
        reverse: Whether the reference lists its ports in the opposite order.
        keep_inputs: Whether every qubit that is neither an output nor garbage must end as it began.
        prove: Whether never to settle for samples.
        timeout: The seconds after which to stop.

    Returns:
        The verdict, which says how ports were matched.

    Raises:
        NetgenError: The ports cannot be matched, or the reference is not a Boolean function.
        Undecided: There is no verdict, or none but samples where a proof was asked for.
    """
    pair = LogicPair(circuit, reference, bool(reverse), keep_inputs)
    pairing = pair.pairing(inputs, outputs)
    check = ask(pair.question(pairing), prove=prove, timeout=timeout)
    if not check:
        return check.with_hints(*_hints(check, pair, pairing, inputs))
    if link := pair.lifting_question(pairing):
        check = check.combined_with(ask(link, prove=prove, timeout=timeout))
    return check


def compare_with_table(
    netlist: Netlist,
    table: TruthTable,
    inputs: Sequence[str] | None = None,
    outputs: Sequence[str] | None = None,
    reverse: bool = False,
    *,
    timeout: float | None = None,
) -> Check:
    """Check that a circuit computes a truth table. Other qubits start at their constants, or 0.

    Args:
        netlist: The circuit.
        table: The reference. Its don't-cares may have any value.
        inputs: The name of the qubit for each input column, from the left. By default, qubits are
            matched by the table's labels, or else by position.
        outputs: The same for the output columns.
        reverse: Whether to reverse both lists of qubits.
        timeout: The seconds to spend on a proof. By default only a cheap attempt is made.

    Returns:
        The verdict. It says how the columns were matched, and if it is a difference, whether
        other outputs would be equal.

    Raises:
        NetgenError: If the columns cannot be matched.
        Undecided: If the state is too large to simulate, or the time is up.
    """
    return compare_with_function(
        netlist,
        table,
        inputs=inputs,
        outputs=outputs,
        reverse=reverse,
        prove=timeout is not None,
        timeout=timeout,
    )


def _hints(check: Check, pair: LogicPair, pairing: Pairing, asked: Choice) -> Iterator[str]:
    assert check.counterexample is not None
    ours, bits = pair.interfaces[0], check.counterexample.input[::-1]
    marked = [index for index, _ in pairing.inputs if ours.inputs[index].is_ancilla]
    if ours.is_circuit and any(bits[index] == "1" for index in marked):
        yield "an ancilla starts at 1 here; to hold them at 0, swap the two files"
        return
    with suppress(Undecided):
        for options, question in other_ports(pair, pairing, asked):
            if other := ask(question):
                yield f"with {options} it is {replace(other, assumptions=())}"
                return
