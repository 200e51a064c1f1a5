"""After a difference, look for another order of the ports under which the two sides are equal.

Files often list the same outputs in different orders, or number a vector from its other end.
Outputs are told apart by their values on samples. The caller checks a suggestion in full.
"""

from collections.abc import Iterator

import numpy as np

from netgen.verify.logic_question import LogicPair
from netgen.verify.methods.simulation.inputs import sample_sets
from netgen.verify.ports.interfaces import Terminal, vectors
from netgen.verify.ports.pairing import Choice, Pairing
from netgen.verify.question import Question
from netgen.verify.sides import ends_of

_SAMPLES = 4096
"""Only to tell outputs apart, since a suggestion is checked in full."""
_MOST_PORTS_LISTED = 64
"""A longer list would be of no use on a command line."""
_MOST_VECTORS_TURNED = 4


def other_ports(pair: LogicPair, pairing: Pairing, asked: Choice) -> Iterator[tuple[str, Question]]:
    """Yield options that may make the sides equal, each with its question.

    `asked` is the list of inputs that the user gave, if any.
    """
    if not pair.circuit.is_classical or len(pairing.outputs) > _MOST_PORTS_LISTED:
        return
    ours, step = pair.interfaces[0], -1 if pair.reverse else 1
    naming = -1 if ours.is_circuit else 0
    present = [
        [port for port, _ in sorted(pairs, key=lambda each: each[1])]
        for pairs in (pairing.inputs, pairing.outputs)
    ]
    for inputs in _input_orders(ours.inputs, present[0], pair.interfaces[1].is_table):
        trial = pair.pairing(inputs[::step], present[1][::step])
        outputs = _fitting_outputs(pair.bare_question(trial)[0], present[1], len(ours.outputs))
        if outputs is None or [inputs, outputs] == present:
            continue
        options = [("outputs", ours.outputs, outputs)]
        if inputs != present[0]:
            options.insert(0, ("inputs", ours.inputs, inputs))
        listed = (
            f"--{side} {','.join(terminals[port].names[naming] for port in ports[::step])}"
            for side, terminals, ports in options
        )
        chosen = asked if inputs == present[0] else inputs[::step]
        yield " ".join(listed), pair.question(pair.pairing(chosen, outputs[::step]))


def _input_orders(terminals: list[Terminal], ports: list[int], is_table: bool) -> list[list[int]]:
    """Return the present order, and orders with some or all of the vectors turned round."""
    groups = list(vectors([terminals[port].names[0] for port in ports]).values())
    groups = [list(range(len(ports)))] if is_table else [each for each in groups if each[1:]]
    orders = [ports]
    for turned in [groups, *([each] for each in groups[:_MOST_VECTORS_TURNED])]:
        order = list(ports)
        for places in turned:
            for place, other in zip(places, places[::-1], strict=True):
                order[place] = ports[other]
        if order not in orders and len(ports) <= _MOST_PORTS_LISTED:
            orders.append(order)
    return orders


def _fitting_outputs(question: Question, present: list[int], count: int) -> list[int] | None:
    """Return, for each present output, one of the circuit's that has the values expected there."""
    starts = np.hstack([batch.slices for batch in sample_sets(question, _SAMPLES, _SAMPLES, 0)])
    actual = ends_of(question.circuit, starts).values[:count]
    wanted, unspecified = ends_of(question.reference, starts)
    assert unspecified is not None
    fitting = {
        end: np.flatnonzero(~((actual ^ wanted[end]) & ~unspecified[end]).any(axis=1)).tolist()
        for end in present
    }
    chosen: dict[int, int] = {}
    for end in sorted(present, key=lambda end: len(fitting[end])):
        if not (unused := [port for port in fitting[end] if port not in chosen.values()]):
            return None
        chosen[end] = end if end in unused else unused[0]
    return [chosen[end] for end in present]
