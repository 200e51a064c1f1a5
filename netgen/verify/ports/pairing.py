"""Pairs the ports of a circuit or logic file with those of a reference.

Terminals are matched by name if every one of the reference's is found exactly once, and otherwise
by position. A qubit that is left over is held at a constant, and is either required to end as it
began or not compared. Each such choice is put into words for the verdict. An input of ordinary
logic that is left over takes every value.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from netgen.errors import NetgenError
from netgen.formats.gate_lists.garbage_masks import count_down
from netgen.textfile import quoted
from netgen.verify.ports.interfaces import Interface, Terminal, find_terminals
from netgen.verify.verdict import clause, held_clauses, name_list

Choice = Sequence[str | int] | None

_BY_NAME, _BY_POSITION = "by name", "by position"


@dataclass
class Pairing:
    """What is compared. In each pair, index 0 is the circuit's and index 1 the reference's."""

    inputs: list[tuple[int, int]] = field(default_factory=list)
    outputs: list[tuple[int, int]] = field(default_factory=list)
    held: tuple[dict[int, int], dict[int, int]] = field(default_factory=lambda: ({}, {}))
    restored: list[tuple[int, int]] = field(default_factory=list)
    """Inputs of the circuit, each with the output of the circuit that must equal it."""
    assumptions: list[str] = field(default_factory=list)


def pair_ports(
    circuit: Interface,
    reference: Interface,
    inputs: Choice = None,
    outputs: Choice = None,
    reverse: bool = False,
    keep_inputs: bool = False,
) -> Pairing:
    """Match the two sides. Raises `NetgenError` if it is not clear which ports belong together."""
    if reference.is_table:
        return _pair_columns(circuit, reference, inputs, outputs, reverse)
    pairing = Pairing()
    starts, ends = _reference_terminals(circuit, reference, pairing)
    if not ends:
        raise NetgenError("every output of the reference is garbage, so nothing can be compared")
    sources, how_in = _match("inputs", circuit.inputs, reference.inputs, starts, inputs, reverse)
    follows_qubits = outputs is None and _has_same_qubits(circuit, reference, starts, ends)
    if follows_qubits and circuit.ends and reference.ends:
        ends = [reference.ends[start] for start in starts]
        results, how_out = [circuit.ends[source] for source in sources], how_in
    else:
        results, how_out = _match(
            "outputs", circuit.outputs, reference.outputs, ends, outputs, reverse
        )
    pairing.inputs = list(zip(sources, starts, strict=True))
    pairing.outputs = list(zip(results, ends, strict=True))
    pairing.assumptions.append(
        f"ports matched {how_in}"
        if how_in == how_out
        else f"inputs matched {how_in}, outputs {how_out}"
    )
    if how_in == _BY_POSITION:
        pairing.assumptions += _namesakes(circuit.inputs, reference.inputs, pairing.inputs)
    if how_out == _BY_POSITION:
        pairing.assumptions += _namesakes(circuit.outputs, reference.outputs, pairing.outputs)
    if circuit.ends is not None or inputs is not None:
        _hold_the_rest(circuit, pairing)
    _choose_restored(circuit, pairing, keep_inputs or follows_qubits, how_out == _BY_NAME)
    _describe_the_rest(circuit, reference, pairing)
    return pairing


def pair_every_qubit(circuit: Interface, reference: Interface) -> Pairing | None:
    """Return the pairing that holds nothing, if both sides have qubits, and with the same names."""
    if not (circuit.ends and reference.ends) or len(circuit.ends) != len(reference.ends):
        return None
    everything = list(range(len(reference.ends)))
    sources = _by_name(circuit.inputs, reference.inputs, everything)
    if sources is None:
        return None
    inputs = list(zip(sources, everything, strict=True))
    outputs = [(circuit.ends[ours], reference.ends[theirs]) for ours, theirs in inputs]
    return Pairing(inputs, outputs, assumptions=[f"ports matched {_BY_NAME}"])


def _pair_columns(
    circuit: Interface, table: Interface, inputs: Choice, outputs: Choice, reverse: bool
) -> Pairing:
    """Match a table's columns, and name the qubits that were taken, since that is often a guess."""
    pairing, guesses = Pairing(), _counting_down(circuit)
    for side, ours, theirs, asked, pairs in (
        ("inputs", circuit.inputs, table.inputs, inputs, pairing.inputs),
        ("outputs", circuit.outputs, table.outputs, outputs, pairing.outputs),
    ):
        if asked:  # A qubit's own name comes before the labels of others.
            ours = [each._replace(names=each.names[::-1]) for each in ours]
        columns = list(range(len(theirs)))
        found, how = _match(side, ours, theirs, columns, asked or None, reverse, guesses.get(side))
        pairs += zip(found, columns, strict=True)
        names = name_list([circuit.inputs[qubit].names[-1] for qubit in found])
        how = how.replace(_BY_NAME, "by label").replace("by ", "matched by ")
        pairing.assumptions.append(f"the table's {side} are on {names}, {how}")
    _hold_the_rest(circuit, pairing)
    pairing.assumptions += _held(circuit, pairing.held[0], "")
    return pairing


def _counting_down(circuit: Interface) -> dict[str, list[list[int]]]:
    """RevLib's files whose inputs count down, x7 to x0, list their tables' columns backwards."""
    qubits = range(len(circuit.inputs))[::-1]
    free = [qubit for qubit in qubits if circuit.inputs[qubit].constant is None]
    if not count_down([circuit.inputs[qubit].names[0] for qubit in reversed(free)]):
        return {}
    fixed = [qubit for qubit in qubits if qubit not in free]
    ends = circuit.outputs
    kept = [qubit for qubit in qubits if not (ends[qubit].is_garbage or ends[qubit].is_ancilla)]
    return {"inputs": [free], "outputs": [fixed, kept]}


def _hold_the_rest(circuit: Interface, pairing: Pairing) -> None:
    rest = sorted(set(range(len(circuit.inputs))) - {source for source, _ in pairing.inputs})
    pairing.held[0].update((index, circuit.inputs[index].constant or 0) for index in rest)


def _reference_terminals(
    circuit: Interface, reference: Interface, pairing: Pairing
) -> tuple[list[int], list[int]]:
    """Return the reference's inputs and outputs that need a partner, and hold its other inputs.

    A reference that marks its ancillas promises nothing unless they start at 0. One that only
    has ports called ancilla is compared on all of them, if the circuit is classical and as wide.
    """
    is_as_wide = len(circuit.inputs) >= len(reference.inputs)
    is_alike = len(circuit.inputs) == len(reference.inputs) and circuit.is_classical
    keeps_constants = is_as_wide and circuit.ends is not None
    for index, each in enumerate(reference.inputs):
        if each.constant is None:
            if each.is_ancilla and not is_alike:
                pairing.held[1][index] = 0
        elif each.is_ancilla or not keeps_constants:
            pairing.held[1][index] = each.constant
    starts = [index for index in range(len(reference.inputs)) if index not in pairing.held[1]]
    ends = [
        index
        for index, each in enumerate(reference.outputs)
        if not (each.is_ancilla and pairing.held[1]) and (keeps_constants or not each.is_garbage)
    ]
    if reference.is_circuit and len(ends) > len(circuit.outputs):
        # An oracle's inputs come out unchanged, and ordinary logic has no ports for them.
        ends = sorted(set(ends) - set(starts)) or ends
    return starts, ends


def _has_same_qubits(
    circuit: Interface, reference: Interface, starts: list[int], ends: list[int]
) -> bool:
    """Return whether each result should be looked for on the qubit that had its input."""
    if circuit.ends is None or reference.ends is None:
        return False
    if sorted(reference.ends[start] for start in starts) != ends:
        return False
    # A circuit made from logic with ports x_in and x_out has separate qubits of those names.
    labels = {name for each in circuit.outputs for name in each.names[:2]}
    return not (
        circuit.is_circuit and all(reference.outputs[end].names[0] in labels for end in ends)
    )


def _match(
    side: str,
    ours: list[Terminal],
    theirs: list[Terminal],
    wanted: list[int],
    asked: Choice,
    reverse: bool,
    guesses: list[list[int]] | None = None,
) -> tuple[list[int], str]:
    """Return the circuit's terminal for each wanted one of the reference, and how it was found."""
    step, note = (-1, ", reversed") if reverse else (1, "")
    if asked is not None:
        found = find_terminals(ours, asked, with_vectors=True)
        if found is None or len(found) != len(wanted):
            listed = quoted(",".join(map(str, asked)))
            raise NetgenError(
                f"--{side} {listed} must name {len(wanted)} different {side} among "
                f"{name_list([each.names[-1] for each in ours])}"
            )
        return found[::step], "as listed" + note
    if not reverse and (found := _by_name(ours, theirs, wanted)) is not None:
        return found, _BY_NAME
    for guess in guesses or _guesses(side, ours):
        if len(guess) == len(wanted):
            return guess[::step], _BY_POSITION + note
    if len(ours) < len(wanted):
        raise NetgenError(
            f"the reference has {len(wanted)} {side}, but the file has only {len(ours)}; if the "
            "reference has more on purpose, swap the two files"
        )
    raise NetgenError(
        f"cannot tell which of the {len(ours)} {side} are the reference's {len(wanted)}; "
        f"name them with --{side}"
    )


def _guesses(side: str, ours: list[Terminal]) -> list[list[int]]:
    """Return the sets of terminals that may be meant, likeliest first."""
    everything = list(range(len(ours)))
    no_ancillas = [index for index in everything if not ours[index].is_ancilla]
    if side == "inputs":
        free = [index for index in no_ancillas if ours[index].constant is None]
        return [free, no_ancillas, everything]
    kept = [index for index in no_ancillas if not ours[index].is_garbage]
    labelled = [index for index in everything if ours[index].names[0] not in ("g", "garbage")]
    results = [index for index in kept if ours[index].constant is not None]
    return [kept, labelled, results, no_ancillas, everything]


def _by_name(ours: list[Terminal], theirs: list[Terminal], wanted: list[int]) -> list[int] | None:
    for naming in range(len(theirs[0].names) if wanted else 0):
        found = find_terminals(ours, [theirs[index].names[naming] for index in wanted])
        if found is not None:
            return found
    return None if wanted else []


def _namesakes(
    ours: list[Terminal], theirs: list[Terminal], pairs: list[tuple[int, int]]
) -> list[str]:
    """Warn of the first port that was matched with another than the one of its own name."""
    names = [(ours[mine].names[0], theirs[other].names[0]) for mine, other in pairs]
    taken = {mine for mine, _ in names}
    crossed = [(mine, other) for mine, other in names if other in taken and other != mine]
    return [f"the reference's {other} is {mine} here, not {other}" for mine, other in crossed[:1]]


def _choose_restored(circuit: Interface, pairing: Pairing, keep_all: bool, by_name: bool) -> None:
    """Ancillas must end as they began, and so must an oracle's inputs that keep their names."""
    sources, results = {i for i, _ in pairing.inputs}, {i for i, _ in pairing.outputs}
    is_oracle = by_name and all(circuit.outputs[index].constant is not None for index in results)
    for index, place in enumerate(circuit.ends or ()):
        start, end = circuit.inputs[index], circuit.outputs[place]
        keeps_its_name = is_oracle and index in sources and end.names[0] == start.names[0]
        is_kept = start.is_ancilla or ((keep_all or keeps_its_name) and not end.is_garbage)
        if is_kept and place not in results:
            pairing.restored.append((index, place))


def _held(side: Interface, held: dict[int, int], whose: str) -> list[str]:
    naming = -1 if side.is_circuit else 0
    return held_clauses([(side.inputs[k].names[naming], held[k]) for k in held], whose)


def _describe_the_rest(circuit: Interface, reference: Interface, pairing: Pairing) -> None:
    for which, (side, whose) in enumerate(((circuit, ""), (reference, "the reference's "))):
        naming = -1 if side.is_circuit else 0
        pairing.assumptions += _held(side, pairing.held[which], whose)
        compared = {pair[which] for pair in pairing.outputs}
        if which == 0:
            compared |= {end for _, end in pairing.restored}
        names = [
            each.names[naming]
            for index, each in enumerate(side.outputs)
            if index not in compared and not (each.is_ancilla and side.is_circuit)
        ]
        if names:
            noun = f"{whose}outputs" if names[1:] else f"{whose}output"
            pairing.assumptions.append(clause(noun, names, "is not compared", "are not compared"))
