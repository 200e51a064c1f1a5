"""Synthesise a classical draft afresh, from the function that its kept outputs compute."""

from collections.abc import Iterator

from netgen.logic.from_netlist import run_on_literals
from netgen.logic.graph import FALSE, LogicGraph
from netgen.logic.structure import add_outputs_like, copy_logic, gate_counts, with_same_inputs
from netgen.netlist import Netlist
from netgen.optimiser.fewer_qubits.drafts import SPARE, inputs_of, outputs_of, with_outputs
from netgen.synthesis.frontier import frontier
from netgen.synthesis.permutations.search import MOST_BITS

_MOST_ANDS = {"normal": 4_000, "high": 50_000}
"""Synthesis takes about half a minute at the first size, and many minutes at the second."""


def rebuilt(draft: Netlist, effort: str, leaves_garbage: bool) -> Iterator[Netlist]:
    """Yield drafts of many widths for the same function, or none if that cannot help.

    Unless it `leaves_garbage`, every line that is not an output ends at 0.
    """
    inputs, outputs = inputs_of(draft), outputs_of(draft)
    whole = LogicGraph()
    starts = {line: whole.add_input(f"x{line}") for line in inputs}
    ends = run_on_literals(draft.gates, whole, [starts.get(k, FALSE) for k in range(draft.qubits)])
    unchanged = {
        k: inputs.index(line) for k, line in outputs.items() if ends[line] == starts.get(line)
    }
    is_oracle = not leaves_garbage and len(unchanged) == len(inputs)
    is_permutation = len(outputs) == len(inputs) <= MOST_BITS
    if len(inputs) == draft.qubits or not (leaves_garbage or is_oracle or is_permutation):
        return
    if not is_oracle:
        unchanged = {}
    labels = [label for label in outputs if label not in unchanged]
    for label in labels:
        whole.add_output(f"y{label}", ends[outputs[label]])
    if not labels or gate_counts(whole)[0] > _MOST_ANDS[effort]:
        return
    graph = with_same_inputs(whole)
    add_outputs_like(whole, copy_logic(whole, [p.literal for p in whole.outputs], graph), graph)
    for gates, qubits, places in frontier(graph, effort, garbage=not is_oracle):
        if leaves_garbage or is_oracle or qubits == len(labels):
            lines = [draft.wires[line] for line in inputs] + [SPARE] * (qubits - len(inputs))
            placed = unchanged | dict(zip(labels, places, strict=True))
            yield with_outputs(lines, gates, placed, clean=not leaves_garbage)
