"""Checks a synthesised circuit against its function.

The check is a chain, because each link is then easy to prove: the reduced logic against the
input, the Toffoli circuit against the reduced logic, and the lowered circuit against the Toffoli
circuit. With few inputs the Toffoli circuit is compared with the input directly.
"""

from dataclasses import replace

from netgen.errors import CheckFailed
from netgen.jobs.synthesis.choosing import Finished
from netgen.logic.graph import LogicGraph
from netgen.logic.structure import copy_logic, with_same_inputs
from netgen.synthesis.inverse_pairs import round_trip
from netgen.synthesis.phases import with_sign_as_bit
from netgen.synthesis.request import Form
from netgen.verify.comparison import compare
from netgen.verify.dont_cares import left_out
from netgen.verify.functions import compare_with_function
from netgen.verify.matching import Matching
from netgen.verify.verdict import Check

_MOST_INPUTS_CHECKED_DIRECTLY = 16
_SUBJECT = "the synthesised circuit"


class Checker:
    """Checks circuits for one function. Each reduced form of it is compared with it only once."""

    def __init__(self, graph: LogicGraph, form: Form, measure: bool) -> None:
        self._graph, self._form, self._measure = graph, form, measure
        self._links: dict[LogicGraph, Check] = {}

    def verdict(self, made: Finished) -> Check:
        """Return the verdict on the circuit. Raises `CheckFailed` if it is wrong."""
        graph, form = self._graph, self._form
        is_xor = form in ("xor oracle", "phase oracle")
        if not is_xor and (
            made.logic is graph or len(graph.inputs) <= _MOST_INPUTS_CHECKED_DIRECTLY
        ):
            check = self._against(made, graph)
        else:
            logic = fully_specified(made.logic)
            check = self._against(made, logic)
            if made.logic is not graph:
                if made.logic not in self._links:
                    self._links[made.logic] = _by_position(logic, graph).require(
                        "the reduced logic"
                    )
                check = check.combined_with(self._links[made.logic])
        check = replace(check, assumptions=(), phases=check.phases or form == "phase oracle")
        if made.netlist is not made.plain:
            exactly = Matching(strict=not self._measure, use_ancillas=self._measure)
            lowering = compare(made.netlist, made.plain, exactly).require(_SUBJECT)
            check = check.combined_with(replace(lowering, assumptions=()))
        return check.assuming(*self._assumptions(made))

    def _against(self, made: Finished, logic: LogicGraph) -> Check:
        circuit, width, outputs = made.plain, len(logic.inputs), len(logic.outputs)
        first = {"in place": 0, "embedding": circuit.qubits - outputs}.get(self._form, width)
        if self._form == "phase oracle":
            circuit, first = with_sign_as_bit(circuit)
        inputs, ends = list(range(width)), range(first, first + outputs)
        if self._form in ("xor oracle", "phase oracle"):
            logic, inputs = _added_to_inputs(logic), [*inputs, *ends]
        return compare_with_function(
            circuit, logic, inputs=inputs, outputs=ends, keep_inputs=True
        ).require(_SUBJECT)

    def _assumptions(self, made: Finished) -> list[str]:
        assumptions = []
        if self._form == "oracle":
            assumptions.append("the outputs and ancillas start at 0")
        elif self._form == "embedding":
            assumptions.append("the constants start at 0")
        elif made.plain.ancillas:
            assumptions.append("the ancillas start at 0")
        assumptions += left_out(self._graph, [port.dont_care for port in self._graph.outputs])[0]
        if self._form == "embedding":
            assumptions.append("garbage is not compared")
        return assumptions


def require_inverse(function: LogicGraph, inverse: LogicGraph) -> None:
    """Raise `CheckFailed` if an input is found that the inverse does not give back."""
    identity = with_same_inputs(function)
    for port in identity.inputs:
        identity.add_output(port.name, port.literal)
    check = _by_position(round_trip(function, inverse), identity)
    if not check:
        raise CheckFailed(
            f"the inverse does not undo the function on {check.counterexample}; nothing was written"
        )


def fully_specified(graph: LogicGraph) -> LogicGraph:
    """Return the graph with the values that it takes on its don't-cares made binding."""
    copy = with_same_inputs(graph)
    literals = copy_logic(graph, [port.literal for port in graph.outputs], copy)
    for port, literal in zip(graph.outputs, literals, strict=True):
        copy.add_output(port.name, literal)
    return copy


def _by_position(graph: LogicGraph, reference: LogicGraph) -> Check:
    inputs, outputs = range(len(graph.inputs)), range(len(graph.outputs))
    return compare_with_function(graph, reference, inputs=inputs, outputs=outputs)


def _added_to_inputs(function: LogicGraph) -> LogicGraph:
    """Return the graph of y XOR f(x), whose inputs are x and then y."""
    graph = with_same_inputs(function)
    starts = [graph.add_input(f"{port.name}'") for port in function.outputs]
    values = copy_logic(function, [port.literal for port in function.outputs], graph)
    for port, start, value in zip(function.outputs, starts, values, strict=True):
        graph.add_output(port.name, graph.xor(start, value))
    return graph
