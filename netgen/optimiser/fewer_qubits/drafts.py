"""Drafts: the form in which a circuit's lines are rearranged, and the way back from it.

A draft is a netlist that marks only what the user lets netgen rely on. Each of its constants is 0.
An input's label is the number of its line in the given circuit, and so is the label of an output
that must be kept. Every other line ends as a clean ancilla or as garbage.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from netgen.netlist import Bus, Gate, Gates, Kind, Netlist, Wire
from netgen.netlist.gates import flip, one_qubit
from netgen.netlist.wires import new_ancillas
from netgen.optimiser.goal import Goal
from netgen.simulation.value_hashes import values_seen

SPARE = Wire("", constant=0, garbage=True)


def draft_of(given: Netlist, goal: Goal) -> Netlist:
    """Return the draft with the same gates. Ancillas are always relied on."""
    lines, nots = [], []
    for line, wire in enumerate(given.wires[: given.qubits]):
        is_constant = _is_constant(wire, goal)
        is_garbage = wire.garbage and goal.use_garbage and not wire.ancilla
        if is_constant and wire.constant:
            nots.append(flip(line))
        lines.append(
            Wire(
                "",
                constant=0 if is_constant else None,
                garbage=is_garbage,
                ancilla=wire.ancilla,
                input_label=None if is_constant else str(line),
                output_label=None if is_garbage or wire.ancilla else str(line),
            )
        )
    wires = (*lines, *given.wires[given.qubits :])
    if nots:
        return Netlist(wires, Gates.join([Gates.of(nots), given.gates]))
    return Netlist(wires, given.gates, given.blocks)


def inputs_of(draft: Netlist) -> list[int]:
    """Return the lines that are free inputs."""
    return [line for line, wire in enumerate(draft.wires) if wire.constant is None]


def outputs_of(draft: Netlist) -> dict[str, int]:
    """Return the line of each output that must be kept, by its label."""
    wires = enumerate(draft.wires[: draft.qubits])
    return {wire.output_label: line for line, wire in wires if wire.output_label}


def unchanged_inputs(draft: Netlist) -> dict[str, int]:
    """Return those outputs that provably are just the input on the same line."""
    inputs = inputs_of(draft)
    probes = Gates.of(one_qubit(Kind.Z, line) for line in inputs)
    seen, _ = values_seen(Netlist(draft.wires, Gates.join([probes, draft.gates, probes])))
    is_same = (seen[: len(inputs)] == seen[len(seen) - len(inputs) :]).all(axis=1)
    same = set(compress(inputs, is_same))
    return {label: line for label, line in outputs_of(draft).items() if line in same}


def with_outputs(
    starts: Sequence[Wire], gates: Sequence[Gate], outputs: Mapping[str, int], clean: bool = False
) -> Netlist:
    """Return a draft whose lines start as `starts` do, with each output on the given line.

    The other lines end as garbage, or as ancillas if they are `clean`.
    """
    labels = {line: label for label, line in outputs.items()}
    wires = tuple(
        replace(
            wire,
            output_label=labels.get(line),
            garbage=line not in labels and not clean,
            ancilla=line not in labels and clean,
        )
        for line, wire in enumerate(starts)
    )
    return Netlist(wires, Gates.of(gates))


def labelled(draft: Netlist, given: Netlist, goal: Goal) -> Netlist:
    """Return a draft with the names, labels and buses of the given circuit, and in its order."""
    if not (goal.use_garbage and any(wire.garbage for wire in given.wires)):
        # With no garbage to overwrite, the outputs stay on their own lines.
        homes = {str(draft.wires[line].input_label): line for line in inputs_of(draft)}
        draft = _with_outputs_moved(draft, homes)
    homes_of_lines = _homes(draft, given, goal)
    order = np.argsort(
        [*homes_of_lines, *[np.inf] * (len(draft.wires) - draft.qubits)], stable=True
    )
    wires = tuple(draft.wires[line] for line in order)
    draft = replace(draft, wires=wires, gates=draft.gates.on_wires(np.argsort(order)))
    draft = _with_outputs_moved(draft, _repeated_labels_in_order(draft, given))

    added = new_ancillas(max(max(homes_of_lines, default=0) + 1 - given.qubits, 0), given.wires)
    namesakes = [*given.wires[: given.qubits], *added]
    lines = [
        _wire(wire, namesakes[home], given)
        for wire, home in zip(draft.wires, sorted(homes_of_lines), strict=False)
    ]
    return replace(
        given,
        wires=(*lines, *given.wires[given.qubits :]),
        gates=draft.gates,
        blocks=draft.blocks,
        buses=tuple(_buses(draft, given)),
    )


def _is_constant(wire: Wire, goal: Goal) -> bool:
    return wire.ancilla or (goal.use_constants and wire.constant is not None)


def _homes(draft: Netlist, given: Netlist, goal: Goal) -> list[int]:
    """For each line, return the given line whose name and place it takes, or one past the end."""
    unused = {line for line in range(given.qubits) if _is_constant(given.wires[line], goal)}
    homes = {line: int(str(draft.wires[line].input_label)) for line in inputs_of(draft)}
    for label, line in outputs_of(draft).items():
        if line not in homes and int(label) in unused:
            homes[line] = int(label)
            unused.remove(int(label))
    others = iter([*sorted(unused), *range(given.qubits, given.qubits + draft.qubits)])
    return [homes[line] if line in homes else next(others) for line in range(draft.qubits)]


def _wire(line: Wire, namesake: Wire, given: Netlist) -> Wire:
    if line.constant == 0 and namesake.constant == 1:
        namesake = replace(namesake, constant=0, input_label=None)
    if line.output_label is None:
        if (namesake.garbage, namesake.ancilla) == (line.garbage, line.ancilla):
            return namesake
        return replace(namesake, garbage=line.garbage, ancilla=line.ancilla, output_label=None)
    output = given.wires[int(line.output_label)]
    label = output.output_label if output.name == namesake.name else _label(output)
    return replace(namesake, garbage=output.garbage, ancilla=False, output_label=label)


def _label(output: Wire) -> str:
    return output.output_label or output.name


def _repeated_labels_in_order(draft: Netlist, given: Netlist) -> dict[str, int]:
    """Outputs that share a label can only be told apart by their order, so they keep it."""
    outputs, groups = outputs_of(draft), dict[str, list[str]]()
    for number in sorted(outputs, key=int):
        groups.setdefault(_label(given.wires[int(number)]), []).append(number)
    return {
        number: line
        for group in groups.values()
        for number, line in zip(group, sorted(outputs[each] for each in group), strict=True)
    }


def _with_outputs_moved(draft: Netlist, goals: Mapping[str, int]) -> Netlist:
    """Add the swaps, of three CNOTs each, that take these outputs to these lines."""
    wires, outputs, swaps = list(draft.wires), outputs_of(draft), list[Gate]()
    for label, goal in goals.items():
        if (line := outputs[label]) != goal:
            swaps += [flip(goal, line), flip(line, goal), flip(goal, line)]
            displaced = str(wires[goal].output_label)
            outputs[label], outputs[displaced] = goal, line
            wires[goal] = replace(wires[goal], output_label=label)
            wires[line] = replace(wires[line], output_label=displaced)
    if not swaps:
        return draft
    return Netlist(tuple(wires), Gates.join([draft.gates, Gates.of(swaps)]))


def _buses(draft: Netlist, given: Netlist) -> Iterator[Bus]:
    """Yield the buses whose lines are all still there."""
    inputs = {str(draft.wires[line].input_label): line for line in inputs_of(draft)}
    places = {"input": inputs, "output": outputs_of(draft)}
    for bus in given.buses:
        if all(str(line) in places[bus.side] for line in bus.wires):
            yield replace(bus, wires=tuple(places[bus.side][str(line)] for line in bus.wires))
