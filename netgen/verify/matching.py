"""Make the question about two circuits: put them on common wires, and settle what counts.

Every choice that narrows the question (a qubit held at a constant, an output ignored, a
measurement left out) is made here or in `measurements`, and is recorded as an assumption.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from netgen.errors import NetgenError
from netgen.formats.checking import Findings
from netgen.netlist import Gate, Gates, Kind, Netlist, Wire
from netgen.netlist.gates import flip
from netgen.verify.measurements import match_measurements, pair_bits, without_idle_bits
from netgen.verify.notation import AncillaNotation, Notation
from netgen.verify.ports.lines import Lines, by_label, by_name, fits_only_by_label
from netgen.verify.question import Question
from netgen.verify.verdict import PHASES_IGNORED, clause, held_clauses


@dataclass(frozen=True)
class Matching:
    """How `compare` and `prove` pair two circuits' qubits. The default is by position.

    Attributes:
        by_name: Pair qubits that have the same name.
        reverse: The reference lists its qubits in the opposite order.
        use_constants: Start each circuit's constant qubits at its own constants.
        use_garbage: Ignore the outputs that the reference marks as garbage.
        use_ancillas: Hold at 0 the qubits that the reference marks as ancillas, and require them
            to return to 0.
        strict: Make no allowance for final measurements that are missing or read other qubits.
        measured_only: Compare only the classical bits, and not the qubits' final state.
        from_zero: Compare only on the input in which every free qubit is 0.
        by_label: Pair the inputs, and apart from them the outputs, by their labels.
    """

    by_name: bool = False
    reverse: bool = False
    use_constants: bool = False
    use_garbage: bool = False
    use_ancillas: bool = True
    strict: bool = False
    measured_only: bool = False
    from_zero: bool = False
    by_label: bool = False


def match(circuit: Netlist, reference: Netlist, how: Matching) -> Question:
    """Pair the circuits' wires as `how` says. Raises `NetgenError` if they cannot be paired.

    A qubit that only one circuit has starts at its constant, or else at 0. The other circuit
    leaves it alone, so it has to end as it started.
    """
    lines = _lines(circuit, reference, how)
    places = lines.places
    ours = dict(enumerate(circuit.wires[: circuit.qubits]))
    theirs = dict(zip(places, reference.wires, strict=False))
    wires = [wire for _, wire in sorted((theirs | ours).items())]
    held, negated, said = _held_inputs(ours, theirs, wires, how)
    ignored = lines.ignored
    if ignored is None:
        ignored = {q for q, wire in (ours | theirs).items() if how.use_garbage and wire.garbage}
    compared = [qubit for qubit in range(len(wires)) if qubit not in ignored]
    if ignored:
        names = [wires[qubit].name for qubit in sorted(ignored)]
        said.append(clause("the garbage on", names, "is ignored", "is ignored"))
        if not (circuit.is_classical and reference.is_classical):
            said.append(PHASES_IGNORED)
    if lines.how:
        said.insert(0, f"qubits are matched {lines.how}")

    pairing = pair_bits(circuit, reference, len(wires))
    wires += pairing.wires
    circuit = _placed(circuit, [*ours, *pairing.ours], wires)
    if negated:
        nots = Gates.of(map(flip, negated))
        circuit = replace(circuit, gates=Gates.join([nots, circuit.gates]), blocks=())
    reference = _placed(reference, [*places, *pairing.theirs], wires)
    if swaps := swaps_for(lines.moves):
        gates = Gates.join([reference.gates, Gates.of(swaps)])
        reference = replace(reference, gates=gates, blocks=())
    readout = match_measurements(circuit, reference, pairing, how.strict, how.measured_only)
    if not compared and not readout.bits and ignored:
        raise NetgenError("every output is garbage, so there is nothing to compare")
    notation = Notation(width=circuit.qubits, negated=sum(1 << qubit for qubit in negated))
    if lines.ignored is not None:  # The wires that only the reference has mean nothing to the user.
        notation = replace(notation, shown=len(ours))
    marked = [q for q, wire in theirs.items() if how.use_ancillas and wire.ancilla]
    marked = [qubit for qubit in marked if qubit in ours and qubit not in ignored]
    is_circuit_easier = readout.circuit.is_classical and not readout.measured_only
    easier = readout.circuit if is_circuit_easier else readout.reference
    return Question(
        readout.circuit,
        readout.reference,
        held,
        compared,
        bits=readout.bits,
        measured_only=readout.measured_only,
        notation=notation,
        assumptions=(*said, *readout.assumptions),
        hints=() if how.strict else _hints(ours, theirs, held, how),
        ancillas=ancilla_question(easier, held, marked, notation.negated) if marked else None,
    )


def export_question(reading: Netlist, source: Netlist, rewritings: Findings) -> Question:
    """Return the question about a file, whose writer's steps have been checked gate by gate.

    Those cover the classical bits, which a format may rename or copy, so only qubits are compared.
    """
    sides = without_idle_bits(reading), without_idle_bits(source)
    qubits, notation = list(range(source.qubits)), Notation(width=source.qubits)
    return Question(*sides, {}, qubits, notation=notation, rewritings=rewritings)


def ancilla_question(
    netlist: Netlist, held: dict[int, int], ancillas: Sequence[int], negated: int = 0
) -> Question:
    """Return the question whether these qubits, which are among those held at 0, end at 0."""
    netlist = without_idle_bits(netlist)
    nothing = Netlist(netlist.wires[: netlist.qubits], Gates.of(()))
    names = {qubit: netlist.wires[qubit].name for qubit in ancillas}
    notation = AncillaNotation(width=netlist.qubits, negated=negated, names=names)
    return Question(netlist, nothing, held, list(ancillas), notation=notation)


def swaps_for(moves: Mapping[int, int]) -> list[Gate]:
    """Return swaps that take the value of each key's qubit to the qubit it maps to."""
    places, holders, swaps = {q: q for q in moves}, {q: q for q in moves}, []
    for qubit, goal in moves.items():
        if (place := places[qubit]) != goal:
            swaps.append(Gate(Kind.SWAP, (), (place, goal)))
            displaced = holders.get(goal, goal)
            places[displaced], holders[place], holders[goal] = place, displaced, qubit
    return swaps


def _held_inputs(
    ours: dict[int, Wire], theirs: dict[int, Wire], wires: Sequence[Wire], how: Matching
) -> tuple[dict[int, int], list[int], list[str]]:
    """Return the reference's fixed inputs, where the circuit's differ, and the assumptions."""
    held, negated = {}, []
    for qubit, wire in enumerate(wires):
        if qubit not in ours or qubit not in theirs:
            held[qubit] = int(wire.constant or 0)
            continue
        own, other = ours[qubit].constant, theirs[qubit].constant
        if how.use_constants and (own, other) != (None, None):
            held[qubit] = int(other if other is not None else own or 0)
            if own not in (None, held[qubit]):
                negated.append(qubit)
        elif how.use_ancillas and theirs[qubit].ancilla:
            held[qubit] = 0
    said = held_clauses([(wires[q].name, held[q]) for q in held if q not in negated])
    for value in (0, 1):
        start = f"held at {value} in the reference and at {1 - value} in the circuit"
        if names := [wires[qubit].name for qubit in negated if held[qubit] == value]:
            said.append(clause("", names, f"is {start}", f"are {start}"))
    if how.from_zero:
        said.append("only the input with every free qubit at 0 counts")
        held = dict.fromkeys(range(len(wires)), 0) | held
    return held, negated, said


def _hints(
    ours: dict[int, Wire], theirs: dict[int, Wire], held: dict[int, int], how: Matching
) -> tuple[str, ...]:
    """Name the options that would narrow the question, where the files give cause."""
    hints = []
    pairs = [*ours.items(), *theirs.items()]
    if any(wire.constant is not None and qubit not in held for qubit, wire in pairs):
        hints.append("some constants or ancillas were taken as free inputs (see --use-constants)")
    if not how.use_garbage and any(wire.garbage for wire in (ours | theirs).values()):
        hints.append("garbage outputs were compared too (see --use-garbage)")
    return tuple(hints)


def _lines(circuit: Netlist, reference: Netlist, how: Matching) -> Lines:
    if how.by_label:
        return by_label(circuit, reference, how.use_garbage)
    if how.by_name:
        return by_name(circuit, reference)
    places = list(range(reference.qubits))
    if how.reverse and len(places) > 1:
        return Lines(places[::-1], "in reverse order")
    if how.use_constants and how.use_garbage and fits_only_by_label(circuit, reference):
        return by_label(circuit, reference, use_garbage=True)
    return Lines(places, "")


def _placed(netlist: Netlist, places: list[int], wires: Sequence[Wire]) -> Netlist:
    if places == list(range(len(wires))):
        return netlist
    is_moved = places != list(range(len(places)))
    if not is_moved:
        return replace(netlist, wires=(*netlist.wires, *wires[len(places) :]))
    gates = netlist.gates.on_wires(places)
    return replace(netlist, wires=tuple(wires), gates=gates, blocks=(), buses=())
