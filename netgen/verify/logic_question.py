"""Make the question about a circuit or logic, and a reference that is logic or a truth table.

The wires are the ports of the side under test. The reference is rebuilt as a graph on those.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from netgen.errors import NetgenError
from netgen.logic import TruthTable
from netgen.logic.graph import FALSE, LogicGraph
from netgen.logic.truth_table import graph_of_table
from netgen.netlist import Netlist
from netgen.simulation.bitsliced import States, slices_to_words
from netgen.simulation.inputs import aimed_at_cubes
from netgen.verify.dont_cares import left_out
from netgen.verify.measurements import final_measurements, without_finals, without_idle_bits
from netgen.verify.methods.lifted import classical_part
from netgen.verify.notation import AncillaNotation, Notation, PortNotation, Vectors
from netgen.verify.ports.interfaces import Side, interface_of, table_interface, vectors
from netgen.verify.ports.pairing import Choice, Pairing, pair_every_qubit, pair_ports
from netgen.verify.question import Question
from netgen.verify.sides import LogicSide, add_logic
from netgen.verify.verdict import PHASES_IGNORED, held_clauses, name_list


class LogicPair:
    """The two sides, which can be asked about under several pairings of their ports."""

    def __init__(
        self, circuit: Side, reference: Side | TruthTable, reverse: bool, keep_inputs: bool
    ) -> None:
        self.reverse, self._keep_inputs, self._said = reverse, keep_inputs, list[str]()
        self._table = reference if isinstance(reference, TruthTable) else None
        if isinstance(reference, TruthTable):
            self.interfaces = interface_of(circuit), table_interface(reference)
            reference = graph_of_table(reference)
        else:
            self.interfaces = interface_of(circuit), interface_of(reference)
        if isinstance(circuit, Netlist) and (finals := final_measurements(circuit)):
            circuit = without_finals(circuit, finals)
            self._said.append("the final measurements are left out")
        self.circuit, self._reference = _as_side(circuit), _as_side(reference)
        self._lifted: Netlist | None = None

    def pairing(self, inputs: Choice, outputs: Choice) -> Pairing:
        """Match the ports. Raises `NetgenError` if it is not clear which belong together."""
        return pair_ports(*self.interfaces, inputs, outputs, self.reverse, self._keep_inputs)

    def question(self, pairing: Pairing) -> Question:
        """Return the question. Raises `NetgenError` if it would compare nothing."""
        question, ends = self.bare_question(pairing)
        assert isinstance(question.reference, LogicSide)
        dont_cares = [ends[theirs][1] for _, theirs in pairing.outputs]
        notes, cared = left_out(question.reference.graph, dont_cares)
        said = [*pairing.assumptions, *notes, *self._said]
        if self._table and not self.circuit.is_classical:
            said.append(PHASES_IGNORED)
        telling = partial(self._telling_inputs, pairing, cared)
        question = replace(
            question,
            reference=replace(question.reference, telling_inputs=telling),
            notation=self._notation(pairing),
            assumptions=tuple(said),
            ancillas=self._ancilla_question(question, pairing, ends),
        )
        every = pair_every_qubit(*self.interfaces) if pairing.held[1] else None
        if every and self._includes(every, pairing) and question.is_classical and not self._lifted:
            return replace(question, stronger=lambda: self.bare_question(every)[0])
        return question

    def bare_question(self, pairing: Pairing) -> tuple[Question, list[tuple[int, int]]]:
        """Return the question without its words, and the literals of the reference's outputs."""
        graph, width = LogicGraph(), self.circuit.qubits
        wires = [graph.add_input(f"x{wire}") for wire in range(width)]
        given = {theirs: wires[ours] for ours, theirs in pairing.inputs} | pairing.held[1]
        starts = [given[index] for index in range(len(given))]
        ends = add_logic(self._classical_reference(pairing), graph, starts)
        outputs = {end: (wires[start], FALSE) for start, end in pairing.restored}
        outputs |= {ours: ends[theirs] for ours, theirs in pairing.outputs}
        held = pairing.held[0] | dict.fromkeys(range(len(self.interfaces[0].inputs), width), 0)
        reference = LogicSide(graph, outputs, width, fixes_phases=self._table is None)
        return Question(self.circuit, reference, held, sorted(outputs)), ends

    def lifting_question(self, pairing: Pairing) -> Question | None:
        """If the reference had to be lifted, return the question whether that kept its outputs."""
        if self._lifted is None or not isinstance(self._reference, Netlist):
            return None
        graph, qubits = LogicGraph(), list(range(self._reference.qubits))
        ends = add_logic(self._lifted, graph, [graph.add_input(f"x{qubit}") for qubit in qubits])
        logic = LogicSide(graph, dict(enumerate(ends)), len(qubits), fixes_phases=False)
        said, notation = (f"the reference's {PHASES_IGNORED}",), Notation(width=len(qubits))
        held = pairing.held[1]
        return Question(self._reference, logic, held, qubits, notation=notation, assumptions=said)

    def _includes(self, every: Pairing, pairing: Pairing) -> bool:
        """Return whether `pairing` asks for nothing that equality on every qubit does not give.

        What it holds on one side, it must hold alike on the other. A qubit that has to be restored
        must be an ancilla of the reference, since the question about those shows that it is.
        """
        partners, (ours, theirs) = dict(every.inputs), pairing.held
        terminals = self.interfaces[1].inputs
        return (
            set(pairing.inputs) <= set(every.inputs)
            and set(pairing.outputs) <= set(every.outputs)
            and all(ours.get(qubit) == theirs.get(partner) for qubit, partner in every.inputs)
            and all(terminals[partners[qubit]].is_ancilla for qubit, _ in pairing.restored)
        )

    def _classical_reference(self, pairing: Pairing) -> Netlist | LogicSide:
        if not isinstance(self._reference, Netlist) or self._reference.is_classical:
            return self._reference
        self._lifted = self._lifted or classical_part(self._reference, pairing.held[1])
        if self._lifted is None:
            raise NetgenError(
                "the reference is not a Boolean function that netgen can recover; "
                "swap the two files, so that the logic is the reference"
            )
        return self._lifted

    def _ancilla_question(
        self, question: Question, pairing: Pairing, ends: list[tuple[int, int]]
    ) -> Question | None:
        """Ask whether the reference's own ancillas return to 0, with one wire for each."""
        assert isinstance(question.reference, LogicSide)
        terminals, compared = self.interfaces[1].outputs, {end for _, end in pairing.outputs}
        ancillas = [k for k, each in enumerate(terminals) if each.is_ancilla and k not in compared]
        if not any(ends[end] != (FALSE, FALSE) for end in ancillas):
            return None
        width, graph = max(question.qubits, len(ancillas)), question.reference.graph
        actual = LogicSide(graph, dict(enumerate(ends[end] for end in ancillas)), width)
        zeros = LogicSide(LogicGraph(), dict.fromkeys(actual.outputs, (FALSE, FALSE)), width)
        held = question.held | dict.fromkeys(range(question.qubits, width), 0)
        names = {k: terminals[end].names[0] for k, end in enumerate(ancillas)}
        notation = AncillaNotation(
            width=len(self.interfaces[0].inputs), names=names, whose="the reference's "
        )
        return Question(actual, zeros, held, list(actual.outputs), notation=notation)

    def _telling_inputs(self, pairing: Pairing, cared: list[int]) -> list[States]:
        """Return inputs on which some output matters, and inputs in and around each cube."""
        rows = (*self._table.rows, *(self._table.off_rows or ())) if self._table else ()
        if not rows or not pairing.inputs:
            return [cared]
        columns = aimed_at_cubes([cube for cube, _ in rows])
        slices = np.zeros((self.circuit.qubits, columns.shape[1]), dtype=np.uint64)
        slices[[wire for wire, _ in pairing.inputs]] = columns
        return [cared, slices_to_words(slices, 64 * slices.shape[1])]

    def _notation(self, pairing: Pairing) -> Notation:
        which = 0 if self.interfaces[1].is_circuit else 1  # Vectors are named as in the logic.
        side = self.interfaces[which]

        def on_wires(pairs: Sequence[tuple[int, int]], names: Sequence[str]) -> Vectors:
            pairs = sorted(pairs, key=lambda pair: pair[which])
            groups = vectors([names[pair[which]] for pair in pairs])
            return {name: [pairs[k][0] for k in places] for name, places in groups.items()}

        return PortNotation(
            width=len(self.interfaces[0].inputs),
            outputs=[each.names[0] for each in self.interfaces[0].outputs],
            input_vectors=on_wires(pairing.inputs, [each.names[0] for each in side.inputs]),
            output_vectors=on_wires(pairing.outputs, [each.names[0] for each in side.outputs]),
        )


def data_side(graph: LogicGraph, n: int) -> tuple[LogicSide, tuple[str, ...]]:
    """Return logic as qubits with n bits of data first, and the assumptions that this needs.

    This is for a netlist that Yosys made of an export, which has kept only the names of the ports.
    The data are the first n inputs not called ancilla. Raises `NetgenError` unless the ports pair
    up as NAME_in and NAME_out, or there are exactly n inputs and n outputs.
    """
    interface = interface_of(graph)
    if interface.ends is None and not len(graph.inputs) == len(graph.outputs) == n:
        raise NetgenError(
            f"the logic has {len(graph.inputs)} inputs and {len(graph.outputs)} outputs; it needs "
            f"{n} of each, or a NAME_out for each NAME_in"
        )
    order = sorted(range(len(graph.inputs)), key=lambda index: interface.inputs[index].is_ancilla)
    if not 1 <= n <= len(order):
        raise NetgenError(f"n must be from 1 to the logic's {len(order)} inputs, not {n}")
    names, placed = [graph.inputs[index].name for index in order], LogicGraph()
    literals = dict(zip(order, map(placed.add_input, names), strict=True))
    ends = add_logic(LogicSide.of(graph), placed, [literals[k] for k in range(len(order))])
    outputs = [ends[interface.ends[index] if interface.ends else index] for index in order]
    said = [f"the data is {name_list(names[:n])}, from bit 0"]
    said += held_clauses([(name, 0) for name in names[n:]])
    return LogicSide(placed, dict(enumerate(outputs)), len(order)), tuple(said)


def _as_side(side: Side) -> Netlist | LogicSide:
    return without_idle_bits(side) if isinstance(side, Netlist) else LogicSide.of(side)
