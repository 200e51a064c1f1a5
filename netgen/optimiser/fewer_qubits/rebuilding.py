"""Synthesise a classical draft afresh, from the function that its kept outputs compute."""

from collections.abc import Iterator

from netgen.logic.from_netlist import run_on_literals
from netgen.logic.graph import FALSE, LogicGraph
from netgen.logic.structure import add_outputs_like, copy_logic, gate_counts, with_same_inputs
from netgen.netlist import Netlist
from netgen.netlist.gates import wire_of
from netgen.netlist.substitute import expand_composites
from netgen.optimiser.fewer_qubits.drafts import (
    SPARE,
    inputs_of,
    outputs_of,
    unchanged_inputs,
    with_outputs,
)
from netgen.synthesis.frontier import frontier
from netgen.synthesis.permutations.search import MOST_BITS

_MOST_ANDS = {"normal": 4_000, "high": 50_000}
"""Synthesis takes about half a minute at the first size, and many minutes at the second."""


def rebuilt(draft: Netlist, effort: str, leaves_garbage: bool) -> Iterator[Netlist]:
    """Yield drafts of many widths for the same function, or none if that cannot help.

    Unless it `leaves_garbage`, every line that is not an output ends at 0.
    """
    inputs, outputs = inputs_of(draft), outputs_of(draft)
    if len(inputs) == draft.qubits:
        return
    if leaves_garbage:
        yield from _as_embeddings(draft, effort, clean=False)
    elif (read := _inputs_if_oracle(draft)) is not None:
        yield from _as_oracles(draft, read, effort)
    elif len(outputs) == len(inputs) <= MOST_BITS:
        yield from _as_embeddings(draft, effort, clean=True)


def _inputs_if_oracle(draft: Netlist) -> list[int] | None:
    """Return the inputs that stay as they are, if the circuit never reads any of the others."""
    if any(wire.garbage for wire in draft.wires):
        return None
    read = set(unchanged_inputs(draft).values())
    controls = {wire_of(c) for gate in expand_composites(draft).gates for c in gate.controls}
    return sorted(read) if controls.isdisjoint(set(inputs_of(draft)) - read) else None


def _as_embeddings(draft: Netlist, effort: str, clean: bool) -> Iterator[Netlist]:
    """If the drafts must be `clean`, only those that have no line but the outputs are taken."""
    inputs, outputs = inputs_of(draft), outputs_of(draft)
    if graph := _function(draft, inputs, list(outputs.values()), effort):
        for gates, qubits, places in frontier(graph, effort, garbage=True):
            if qubits == len(outputs) or not clean:
                lines = [draft.wires[line] for line in inputs] + [SPARE] * (qubits - len(inputs))
                yield with_outputs(lines, gates, dict(zip(outputs, places, strict=True)))


def _as_oracles(draft: Netlist, read: list[int], effort: str) -> Iterator[Netlist]:
    """Every other output gets a function of the inputs that are `read`, added to what it held."""
    outputs = outputs_of(draft)
    targets = sorted(set(outputs.values()) - set(read))
    if graph := _function(draft, read, targets, effort):
        is_xor = any(draft.wires[line].constant is None for line in targets)
        for gates, qubits, places in frontier(graph, effort, oracle="xor" if is_xor else None):
            ports = dict(enumerate(read)) | dict(zip(places, targets, strict=True))
            lines = [draft.wires[ports[q]] if q in ports else SPARE for q in range(qubits)]
            qubit_of = {line: qubit for qubit, line in ports.items()}
            placed = {label: qubit_of[line] for label, line in outputs.items()}
            yield with_outputs(lines, gates, placed, clean=True)


def _function(
    draft: Netlist, inputs: list[int], outputs: list[int], effort: str
) -> LogicGraph | None:
    """Return what ends on some lines when all but `inputs` start at 0, unless it is too large."""
    whole = LogicGraph()
    starts = {line: whole.add_input(f"x{line}") for line in inputs}
    ends = run_on_literals(draft.gates, whole, [starts.get(k, FALSE) for k in range(draft.qubits)])
    for line in outputs:
        whole.add_output(f"y{line}", ends[line])
    if not outputs or gate_counts(whole)[0] > _MOST_ANDS[effort]:
        return None
    graph = with_same_inputs(whole)
    literals = copy_logic(whole, [port.literal for port in whole.outputs], graph)
    return add_outputs_like(whole, literals, graph)
