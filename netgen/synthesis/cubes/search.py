"""Build `targets ^= f(inputs)` again at low quantum cost, given f as a list of cubes.

Many candidates are priced, until the budget is spent, and the cheapest is built. They differ in

- the variables: as they are, or after support reduction and a change of variables;
- the cubes: as given, minimised, in pseudo-Kronecker form, or in algebraic normal form;
- what is shared: literals between all outputs, whole sums between some, or nothing;
- whether the most common pairs of literals are first ANDed into clean ancillas.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, combinations
from typing import NamedTuple

from netgen.budget import Budget
from netgen.logic.esop import Esop, cubes_of_table, minimise_esop
from netgen.logic.tables import set_bits
from netgen.netlist import Gate, Kind
from netgen.netlist.gates import flip, wire_of
from netgen.netlist.kinds import quantum_cost
from netgen.synthesis.cubes.change_of_variables import (
    MOST_VARIABLES,
    Change,
    ChangeSearch,
)
from netgen.synthesis.cubes.expressions import (
    Cover,
    Expression,
    Factoring,
)
from netgen.synthesis.cubes.planner import Planner
from netgen.synthesis.cubes.support_reduction import Tabulated, reduce_support, tabulate

Known = Mapping[int, int]
"""The value that each of some qubits is known to hold."""

_WORK_PER_SUBPROBLEM, _WORK_PER_LITERAL = 9, 6
"""Rough times, in the units of `Budget`."""
_MOST_CUBES = 6_000
"""A longer cover is built one gate for each cube, since factoring it would outlast the budget."""
_CLEAN_FOR_LOADS = 5
"""Clean ancillas that are left to the planner, for the ANDs of long cubes."""
_FEWEST_USES_OF_A_PAIR = 3
"""Computing and uncomputing a pair takes two Toffolis, and each use saves about one."""


class Built(NamedTuple):
    """Gates, and an estimate of their quantum cost once Peres gates have been formed."""

    cost: int
    gates: list[Gate]


class _Setting(NamedTuple):
    """The gates that run before a cover and, backwards, after it, and what they leave to use."""

    gates: list[Gate]
    clean: list[int]
    meanings: Mapping[int, Expression]


def price_of(gates: Sequence[Gate], qubits: int) -> int:
    """Return the quantum cost of some NOT gates in a circuit of `qubits` qubits."""
    return sum(quantum_cost(Kind.X, len(gate.controls), qubits) for gate in gates)


def plain_gates(cover: Cover) -> list[Gate]:
    """Return one gate for each cube and target."""
    return [
        flip(target, *sorted(cube, key=wire_of))
        for cube, targets in cover.items()
        for target in set_bits(targets)
    ]


def cover_of_tables(
    tables: Sequence[int], variables: Sequence[int], targets: Sequence[int]
) -> Cover:
    """Return the pseudo-Kronecker cubes of `targets[k] ^= tables[k]`, a table over `variables`."""
    esop: Esop = {}
    for output, table in enumerate(tables):
        for cube in cubes_of_table(table, len(variables)):
            esop[cube] = esop.get(cube, 0) | 1 << output
    return _on_wires(esop, variables, targets)


def build_oracle(cover: Cover, qubits: int, known: Known, budget: Budget) -> Built:
    """Return the cheapest gates found that act as the cover does and restore all else.

    They may borrow any of the circuit's `qubits` qubits, and rely on the values in `known`. The
    targets are built together, in two groups, and one by one. A known target that comes later
    serves the earlier ones as a clean ancilla.
    """
    sizes = Counter(target for mask in cover.values() for target in set_bits(mask))
    targets = [target for target, _ in sizes.most_common()]
    plans = [[targets]]
    if len(targets) > 1:
        plans.append([[target] for target in targets])
    if len(late := [target for target in targets if target in known]) > 2:
        late = late[-min(len(late) // 2, _CLEAN_FOR_LOADS) :]
        plans.append([[target for target in targets if target not in late], late])
    best: Built | None = None
    for plan in plans:
        share = budget.share(1 if plan is plans[-1] else 0.7 if len(plans) == 2 else 0.45)
        built, still_known, cubes_left = Built(0, []), dict(known), sizes.total()
        for group in plan:
            mask, cubes = sum(1 << target for target in group), sum(sizes[t] for t in group)
            still_known = {wire: value for wire, value in still_known.items() if wire not in group}
            own = {cube: written & mask for cube, written in cover.items() if written & mask}
            part = _built_with(own, qubits, still_known, share.share(cubes / (cubes_left or 1)))
            built = Built(built.cost + part.cost, built.gates + part.gates)
            cubes_left -= cubes
            if best and built.cost >= best.cost:
                break
        else:
            best = built
        if not budget:
            break
    assert best is not None
    return best


def _built_with(cover: Cover, qubits: int, known: Known, budget: Budget) -> Built:
    """A qubit that holds 1 serves as a clean ancilla if every control on it is negated."""
    read = {wire_of(literal) for cube in cover for literal in cube}
    clean = [wire for wire in known if wire not in read]
    cost, gates = _Search(cover, qubits, clean).run(budget)
    if ones := {wire for wire in clean if known[wire]}:
        gates = [
            gate._replace(controls=tuple(~c if wire_of(c) in ones else c for c in gate.controls))
            for gate in gates
        ]
    return Built(cost, gates)


class _Search:
    def __init__(self, cover: Cover, qubits: int, clean: Sequence[int]) -> None:
        self._cover, self._qubits, self._clean = cover, qubits, list(clean)
        gates = plain_gates(cover)
        self._best = Built(price_of(gates, qubits), gates)
        self._tried: set[tuple[int, frozenset[tuple[frozenset[int], int]]]] = set()

    def run(self, budget: Budget) -> Built:
        if (
            len(self._cover) > _MOST_CUBES
            or max(map(len, self._cover), default=0) < 2
            or not budget
        ):
            return self._best
        as_given = _Setting([], self._clean, {})
        function = tabulate(self._cover, self._clean, budget.share(0.5))
        reduced = function and reduce_support(function, self._qubits, budget.share(0.7))
        is_small = reduced and len(reduced.variables) <= MOST_VARIABLES
        self._try_minimised(self._cover, as_given, budget.share(0.4 if is_small else 1))
        if reduced and is_small:
            self._try_changes(reduced, budget)
        is_reduced = function and reduced and function.variables != reduced.variables
        if function and is_reduced and len(function.variables) <= MOST_VARIABLES:
            self._try_changes(function, budget)
        return self._best

    def _try_changes(self, function: Tabulated, budget: Budget) -> None:
        variables, targets = function.variables, function.targets
        fixed = [bit for bit, variable in enumerate(variables) if variable in function.meanings]
        search = ChangeSearch(function.output_tables(), len(variables), fixed)
        changes = [search.improved(search.start, 0, budget.share(0.02))]
        changes.append(search.improved(changes[-1], 1, budget.share(0.12)))
        changes.append(search.improved(changes[-1], 2, budget.share(0.25)))
        changes = sorted(dict.fromkeys(changes), key=lambda change: change.estimate)
        for index, change in enumerate(changes):
            part = budget.share(0.6 if index + 1 < len(changes) else 0.8)
            setting = _setting_after(change, function)
            if not part.affords(min(change.estimate * 3, (len(targets) << len(variables)) + 100)):
                continue
            cover = cover_of_tables(search.tables(change), variables, targets)
            if change.polynomial.bit_count() <= 3 * sum(map(int.bit_count, cover.values())):
                self._try(
                    _on_wires(search.monomials(change), variables, targets),
                    setting,
                    part.share(0.3),
                )
            self._try_minimised(cover, setting, part)

    def _try_minimised(self, cover: Cover, setting: _Setting, budget: Budget) -> None:
        if 2 < len(cover) <= _MOST_CUBES and budget:
            variables = sorted({wire_of(literal) for cube in cover for literal in cube})
            place = {wire: bit for bit, wire in enumerate(variables)}
            place |= {~wire: ~bit for wire, bit in place.items()}
            esop = {tuple(map(place.__getitem__, cube)): mask for cube, mask in cover.items()}
            work = {
                effort: min(len(cover) * (len(cover) + 40 * len(variables)) * rounds // 4, most)
                + 3 * len(cover) * len(variables)
                for effort, rounds, most in (("high", 30, 8e6), ("normal", 8, 8e5), ("low", 1, 3e4))
            }
            effort = next((name for name in work if 2 * work[name] < budget.left), "low")
            budget.spend(work[effort])
            self._try(_on_wires(minimise_esop(esop, effort), variables), setting, budget.share(0.7))
        self._try(cover, setting, budget)

    def _try(self, cover: Cover, setting: _Setting, budget: Budget) -> None:
        key = hash(tuple(setting.gates)) + len(setting.meanings), frozenset(cover.items())
        if not cover:
            self._best = Built(0, [])
        if not cover or len(cover) > _MOST_CUBES or key in self._tried or budget.left < 0:
            return
        self._tried.add(key)
        literals = sum(map(len, cover))
        for expression, (gates, clean, _) in _factored_forms(cover, setting):
            planner = Planner(self._qubits, clean)
            around = [gate for gate in gates if gate.controls]
            toffolis = sum(len(gate.controls) == 2 for gate in around)
            cost = planner.cost(expression) + 2 * (price_of(around, self._qubits) - toffolis)
            if cost < self._best.cost:
                self._best = Built(cost, [*gates, *planner.gates(expression), *gates[::-1]])
            budget.spend(planner.work * _WORK_PER_SUBPROBLEM + literals * _WORK_PER_LITERAL)
            if not budget:
                return


def _factored_forms(cover: Cover, setting: _Setting) -> Iterator[tuple[Expression, _Setting]]:
    several, factoring = len(set(cover.values())) > 1, Factoring(setting.meanings)
    for kept in (_CLEAN_FOR_LOADS, 1) if len(setting.clean) > 1 else ():
        paired, with_pairs = _with_pairs_extracted(cover, setting, kept)
        if len(with_pairs.clean) < len(setting.clean):
            yield factoring.by_literals(paired), with_pairs
            if len(with_pairs.clean) > kept:
                break
    yield factoring.by_literals(cover), setting
    yield factoring.by_outputs(cover, with_kernels=True), setting
    if several:
        yield factoring.by_outputs(cover), setting


def _with_pairs_extracted(cover: Cover, setting: _Setting, kept: int) -> tuple[Cover, _Setting]:
    """AND the most common pair of literals into a clean ancilla, until only `kept` are left."""

    def pairs_in(cubes: Sequence[frozenset[int]]) -> Iterator[tuple[int, int]]:
        real = (sorted(cube.difference(setting.meanings)) for cube in cubes)
        return chain.from_iterable(combinations(literals, 2) for literals in real)

    cubes, gates, clean = list(cover), list(setting.gates), list(setting.clean)
    counts = Counter(pairs_in(cubes))
    while len(clean) > kept and counts:
        pair = max(counts, key=counts.__getitem__)
        if counts[pair] < _FEWEST_USES_OF_A_PAIR:
            break
        ancilla = clean.pop()
        gates.append(flip(ancilla, *pair))
        for index, cube in enumerate(cubes):
            if pair[0] in cube and pair[1] in cube:
                cubes[index] = cube.difference(pair) | {ancilla}
                for other in cube.difference(pair, setting.meanings):
                    for literal, change in ((pair[0], -1), (pair[1], -1), (ancilla, 1)):
                        counts[min(other, literal), max(other, literal)] += change
        del counts[pair]
    return dict(zip(cubes, cover.values(), strict=True)), setting._replace(gates=gates, clean=clean)


def _setting_after(change: Change, function: Tabulated) -> _Setting:
    gates, meanings = list(function.gates), dict(function.meanings)
    for changed, wires in (
        (change.input_gates, function.variables),
        (change.output_gates, function.targets),
    ):
        for gate in changed:
            target = wires[gate.targets[0]]
            if target in meanings:
                meanings[target], meanings[~target] = meanings[~target], meanings[target]
            else:
                gates.append(flip(target, *_placed(gate.controls, wires)))
    return _Setting(gates, function.clean, meanings)


def _placed(literals: Sequence[int], wires: Sequence[int]) -> Iterator[int]:
    return (wires[literal] if literal >= 0 else ~wires[~literal] for literal in literals)


def _on_wires(esop: Esop, variables: Sequence[int], targets: Sequence[int] | None = None) -> Cover:
    return {
        frozenset(_placed(cube, variables)): (
            outputs if targets is None else sum(1 << targets[bit] for bit in set_bits(outputs))
        )
        for cube, outputs in esop.items()
        if outputs
    }
