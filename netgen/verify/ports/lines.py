"""Pair the qubits of two circuits, by name or by the labels of their inputs and outputs."""

from collections import Counter
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from netgen.errors import NetgenError
from netgen.netlist import Netlist
from netgen.textfile import quoted

Labels = dict[tuple[str, int], int]
"""The qubit for each label and its number among equal labels, which pair in line order."""


class Lines(NamedTuple):
    """Where the reference's qubits go among the circuit's. A place past those is a new wire."""

    places: list[int]
    how: str
    moves: Mapping[int, int] = MappingProxyType({})
    """For each of the reference's outputs, by its place, the circuit's qubit that must have it."""
    ignored: set[int] | None = None
    """The wires that are not compared, where the marks of garbage do not tell."""


def by_name(circuit: Netlist, reference: Netlist) -> Lines:
    """Pair qubits of the same name. Raises `NetgenError` if a free one has no partner."""
    index_of = {wire.name: index for index, wire in enumerate(circuit.wires[: circuit.qubits])}
    wanted = reference.wires[: reference.qubits]
    if len(index_of) < circuit.qubits or len({wire.name for wire in wanted}) < len(wanted):
        raise NetgenError("two qubits have the same name; match by position")
    for wire in wanted:
        if wire.name not in index_of and wire.constant is None:
            raise NetgenError(
                f"the circuit has no qubit named {quoted(wire.name)}; match by position"
            )
        index_of.setdefault(wire.name, len(index_of))
    places = [index_of[wire.name] for wire in wanted]
    return Lines(places, "" if places == list(range(len(places))) else "by name")


def by_label(circuit: Netlist, reference: Netlist, use_garbage: bool) -> Lines:
    """Pair the free inputs by label, and the useful outputs too, on whichever lines they end.

    Each circuit starts at its own constants. A constant line whose output has no partner must end
    as it began, unless it is garbage. Raises `NetgenError` if any other label has no partner.
    """
    sources = _partners(_inputs(circuit), _inputs(reference), "input")
    ours, theirs = (_outputs(each, use_garbage) for each in (circuit, reference))
    for labels, others, netlist in ((ours, theirs, circuit), (theirs, ours, reference)):
        for label in labels.keys() - others.keys():
            if netlist.wires[labels[label]].constant is not None:
                del labels[label]
    results = _partners(ours, theirs, "output")
    places, width = [], circuit.qubits
    for qubit, wire in enumerate(reference.wires[: reference.qubits]):
        if qubit in sources:
            places.append(sources[qubit])
        elif qubit in results and circuit.wires[results[qubit]].constant == wire.constant:
            places.append(results[qubit])
        else:
            places.append(width)
            width += 1
    moves = {places[qubit]: goal for qubit, goal in results.items()}
    ignored = {place for place in moves if place >= circuit.qubits}
    if use_garbage:
        ignored |= {qubit for qubit in range(circuit.qubits) if circuit.wires[qubit].garbage}
        garbage = (
            place for place, wire in zip(places, reference.wires, strict=False) if wire.garbage
        )
        ignored |= {place for place in garbage if place >= circuit.qubits}
    return Lines(places, "by label", moves, ignored)


def fits_only_by_label(circuit: Netlist, reference: Netlist) -> bool:
    """Return whether the labels pair the two circuits, in another way than position does."""
    pairs = list(zip(circuit.wires[: circuit.qubits], reference.wires, strict=False))
    is_labelled = any(wire.input_label or wire.output_label for pair in pairs for wire in pair)
    if not is_labelled and all(ours.name == theirs.name for ours, theirs in pairs):
        return False
    if circuit.qubits < len(circuit.wires) and reference.qubits < len(reference.wires):
        return False
    try:
        lines = by_label(circuit, reference, use_garbage=True)
    except NetgenError:
        return False
    if not lines.moves:
        return False
    sources = [(qubit, lines.places[qubit]) for qubit in _free(reference)]
    results = [
        (q, lines.moves[place]) for q, place in enumerate(lines.places) if place in lines.moves
    ]
    is_moved = any(qubit != partner for qubit, partner in (*sources, *results))
    is_reused = any(ours.garbage and not theirs.garbage for ours, theirs in pairs)
    return is_moved or (is_reused and circuit.qubits < reference.qubits)


def _free(netlist: Netlist) -> set[int]:
    return {qubit for qubit in range(netlist.qubits) if netlist.wires[qubit].constant is None}


def _inputs(netlist: Netlist) -> Labels:
    wires = netlist.wires
    return _numbered({q: wires[q].input_label or wires[q].name for q in sorted(_free(netlist))})


def _outputs(netlist: Netlist, use_garbage: bool) -> Labels:
    return _numbered(
        {
            qubit: wire.output_label or wire.name
            for qubit, wire in enumerate(netlist.wires[: netlist.qubits])
            if not (wire.ancilla or (use_garbage and wire.garbage))
        }
    )


def _numbered(labels: dict[int, str]) -> Labels:
    seen: Counter[str] = Counter()
    numbered = {}
    for qubit, label in labels.items():
        numbered[label, seen[label]] = qubit
        seen[label] += 1
    return numbered


def _partners(ours: Labels, theirs: Labels, side: str) -> dict[int, int]:
    """Return the circuit's qubit for each of the reference's."""
    for label, _ in sorted(ours.keys() ^ theirs.keys())[:1]:
        raise NetgenError(f"the {side} {quoted(label)} has no partner; match by position")
    return {qubit: ours[label] for label, qubit in theirs.items()}
