"""Compute one case at a time, where some inputs choose between several computations.

Once such an input is fixed, much of the circuit has no effect. Each case's part is run, its results
are copied out if that case holds, and it is undone, so that all the cases share one workspace. The
costliest case comes last, and is not undone.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

import numpy as np

from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.gates import flip, undone, wire_of
from netgen.netlist.substitute import expand_composites
from netgen.optimiser.fewer_qubits.drafts import (
    SPARE,
    inputs_of,
    outputs_of,
    unchanged_inputs,
    with_outputs,
)
from netgen.optimiser.fewer_qubits.sharing import share_lines
from netgen.optimiser.fewer_qubits.uncomputing import without_last_copies
from netgen.optimiser.goal import quantum_cost_of
from netgen.passes.constants_and_garbage import drop_garbage, propagate_constants

_MOST_SELECTORS, _INPUTS_TRIED = 3, 8
"""The selectors are sought among the few inputs that remove the most gates by themselves."""
_MOST_GROWTH = 1.25
"""Inputs choose between computations if all their cases together are at most this much longer."""

Condition = tuple[int, ...]
"""The controls on inputs that hold in one case."""


def by_cases(draft: Netlist) -> Iterator[Netlist]:
    """Yield drafts that go through the cases of one, two or three inputs, if any are selectors.

    The draft is classical, and its garbage may change.
    """
    start = _simplified(_with_swaps_as_selections(draft))
    for selectors in _selectors(start):
        yield _joined({condition: _part(start, condition) for condition in _cases(selectors)})


def _simplified(draft: Netlist) -> Netlist:
    return drop_garbage(propagate_constants(draft))


def _with_swaps_as_selections(draft: Netlist) -> Netlist:
    """Write each Fredkin gate's results on new lines, so that only the chosen value is read.

    The inputs become the first lines.
    """
    order = sorted(range(draft.qubits), key=lambda line: draft.wires[line].constant is not None)
    places, qubits = np.argsort(order).tolist(), draft.qubits
    gates: list[Gate] = []
    for gate in expand_composites(draft, (Kind.PERES, Kind.PERES_DG)).gates:
        controls = [places[c] if c >= 0 else ~places[~c] for c in gate.controls]
        if gate.kind is Kind.X:
            gates.append(flip(places[gate.targets[0]], *controls))
            continue
        gates.append(flip(flag := qubits, *controls))
        first, second = (places[target] for target in gate.targets)
        for target, kept, other in zip(gate.targets, (first, second), (second, first), strict=True):
            places[target] = qubits = qubits + 1
            gates += [flip(qubits, ~flag, kept), flip(qubits, flag, other)]
        qubits += 1
    outputs = {label: places[line] for label, line in outputs_of(draft).items()}
    starts = [draft.wires[line] for line in order] + [SPARE] * (qubits - draft.qubits)
    return with_outputs(starts, gates, outputs)


def _cases(selectors: Sequence[int]) -> list[Condition]:
    return list(product(*((~line, line) for line in selectors)))


def _selectors(draft: Netlist) -> list[tuple[int, ...]]:
    """Return for each number of inputs those whose longest case is shortest, if any will do."""
    inputs = inputs_of(draft)
    kept = _gates_kept(draft, [case for line in inputs for case in _cases([line])])
    tried = sorted(inputs, key=lambda line: min(kept[line,], kept[~line,]))[:_INPUTS_TRIED]
    choices = [each for size in range(_MOST_SELECTORS) for each in combinations(tried, size + 1)]
    kept = _gates_kept(draft, [case for choice in choices for case in _cases(choice)])
    sizes = {choice: [kept[case] for case in _cases(choice)] for choice in choices}
    good = [choice for choice in choices if sum(sizes[choice]) <= _MOST_GROWTH * len(draft.gates)]
    good.sort(key=lambda choice: (max(sizes[choice]), sum(sizes[choice])), reverse=True)
    return list({len(choice): choice for choice in good}.values())


def _gates_kept(draft: Netlist, cases: list[Condition]) -> dict[Condition, int]:
    """Return how many gates matter in each case. All are followed at once, a bit for each."""
    gates, every = list(draft.gates), (1 << len(cases)) - 1
    # For each line, the cases in which it is known to be 0, and those in which it is known to be 1.
    zeros = [0 if wire.constant is None else every for wire in draft.wires]
    ones = [0] * draft.qubits
    for bit, case in enumerate(cases):
        for control in case:
            (ones if control >= 0 else zeros)[wire_of(control)] |= 1 << bit
    may_fire = []
    for gate in gates:
        never, always = 0, every
        for control in gate.controls:
            holds, fails = (ones, zeros) if control >= 0 else (zeros, ones)
            never, always = never | fails[wire_of(control)], always & holds[wire_of(control)]
        (target,) = gate.targets
        zero, one = zeros[target], ones[target]
        zeros[target], ones[target] = zero & never | one & always, one & never | zero & always
        may_fire.append(every & ~never)
    needed = [0 if wire.garbage else every for wire in draft.wires]
    size, matters = -(-len(cases) // 8), bytearray()
    for gate, fires in zip(reversed(gates), reversed(may_fire), strict=True):
        mask = fires & needed[gate.targets[0]]
        matters += mask.to_bytes(size, "little")
        for control in gate.controls:
            needed[wire_of(control)] |= mask
    rows = np.frombuffer(matters, np.uint8).reshape(len(gates), size)
    counts = np.unpackbits(rows, axis=1, count=len(cases), bitorder="little").sum(axis=0)
    return dict(zip(cases, counts.tolist(), strict=True))


def _part(draft: Netlist, condition: Condition) -> Netlist:
    """Return a draft that gives the outputs in one case. New lines stand in for its selectors."""
    places, setting = list(range(draft.qubits)), []
    for stand_in, control in enumerate(condition, draft.qubits):
        places[wire_of(control)] = stand_in
        if control >= 0:
            setting.append(flip(stand_in))
    gates = [*setting, *draft.gates.on_wires(places)]
    changed = set(draft.gates.last_operands().tolist())
    outputs = {
        label: places[line] if line in changed else line
        for label, line in outputs_of(draft).items()
    }
    fixed = with_outputs([*draft.wires, *[SPARE] * len(condition)], gates, outputs)
    return share_lines(without_last_copies(_simplified(fixed)))


def _joined(parts: dict[Condition, Netlist]) -> Netlist:
    """The lines are the inputs, the outputs, a flag for the case that holds, and the workspace."""
    order = sorted(parts, key=lambda condition: quantum_cost_of(parts[condition]))
    last = parts[order[-1]]
    inputs = len(inputs_of(last))
    unchanged = dict(set.intersection(*(set(unchanged_inputs(p).items()) for p in parts.values())))
    labels = [label for label in outputs_of(last) if label not in unchanged]
    outputs = {label: line for line, label in enumerate(labels, inputs)}
    flag = inputs + len(outputs)
    gates: list[Gate] = []
    for condition in order:
        part, results = parts[condition], outputs_of(parts[condition])
        places = [*range(inputs), *range(flag + 1, flag + 1 + part.qubits - inputs)]
        run = [flip(flag, *condition), *part.gates.on_wires(places)]
        gates += run
        gates += (flip(line, flag, places[results[label]]) for label, line in outputs.items())
        if part is not last:
            gates += undone(run)
    workspace = max(part.qubits for part in parts.values()) - inputs
    starts = [*last.wires[:inputs], *[SPARE] * (len(outputs) + 1 + workspace)]
    return share_lines(with_outputs(starts, gates, outputs | unchanged))
