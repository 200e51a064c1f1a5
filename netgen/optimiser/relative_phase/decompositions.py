"""The ways to lower a group of NOTs on one target, and the phase corrections that each needs.

NOTs on few wires become a parity network on the target, which is right up to phases on parities of
the controls. Wider NOTs are decomposed exactly, one by one.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice, product
from typing import NamedTuple

from netgen.lowering import phase_polynomials
from netgen.lowering.gate_sets import idle_wires, wide_not
from netgen.lowering.multi_controlled import exact_plan, in_x_basis
from netgen.lowering.phase_polynomials import PI
from netgen.netlist import Gate
from netgen.netlist.gates import flip, wire_of
from netgen.optimiser.relative_phase.target_groups import Cube, TargetGroup

_WIDEST_NETWORK = 12
"""A network on k wires has up to 2^k parities, so its time doubles with each wire."""
# These three bound the choices for each gate, and so the time.
_MOST_PARITIES_WITH_CHOICE = 16
_MOST_CUBES_WITH_OWN_SIGNS = 3
_GROUPS_SEARCHED = 16


class Decomposition(NamedTuple):
    """Gates for a group, and the phases that must be applied before and after them.

    `build` takes the group's support and then its target. A phase's mask is over those wires.
    """

    cnots: float
    build: Callable[[Sequence[int]], list[Gate]]
    correction_before: phase_polynomials.Terms = {}  # noqa: RUF012 (never changed)
    correction_after: phase_polynomials.Terms = {}  # noqa: RUF012


class Piece(NamedTuple):
    """Part of a group that is lowered as one, and its decompositions, the likeliest first."""

    group: TargetGroup
    decompositions: Sequence[Decomposition]


class Style(NamedTuple):
    """The number of qubits, whether rotations finer than T are allowed, and a tuning figure."""

    qubits: int
    any_angle: bool
    parity_price: float
    """The CNOTs expected for each parity: 1 if other gates share its correction, and 2 if not."""


def pieces_of(group: TargetGroup, style: Style) -> list[Piece]:
    """Split a group into pieces that share a parity network, and pieces of wide gates."""
    subgroups, wide = _subgroups(group, style)
    pieces = [Piece(subgroup, _networks(subgroup)) for subgroup in subgroups]
    return pieces + [_wide_piece(group.target, cube, style) for cube in wide]


def with_polarity(cube: Cube, gates: list[Gate]) -> list[Gate]:
    """Return gates made for positive controls, between NOTs on the cube's negative ones."""
    nots = [flip(~control) for control in cube if control < 0]
    return [*nots, *gates, *nots]


def _networks(group: TargetGroup) -> Sequence[Decomposition]:
    bit_of = {wire: bit for bit, wire in enumerate(group.support())}
    shape = tuple(tuple(bit_of[c] if c >= 0 else ~bit_of[~c] for c in cube) for cube in group.cubes)
    return _networks_for_shape(shape, len(bit_of))


def _subgroups(group: TargetGroup, style: Style) -> tuple[list[TargetGroup], list[Cube]]:
    """Put each cube into the network to which it adds fewest parities, unless it is best alone."""
    widest = _WIDEST_NETWORK if style.any_angle else 2
    subgroups: list[tuple[TargetGroup, set[int]]] = []
    wide = [cube for cube in group.cubes if len(cube) > widest]
    for cube in sorted((c for c in group.cubes if len(c) <= widest), key=len, reverse=True):
        parities = _subsets(cube)
        best, fewest = None, len(parities) - 1
        for subgroup, seen in subgroups[-_GROUPS_SEARCHED:]:
            added = len(parities - seen)
            if added < fewest and _fits(subgroup, cube):
                best, fewest = (subgroup, seen), added
        if best is None:
            subgroups.append((TargetGroup(group.target, [cube]), parities))
        else:
            best[0].cubes.append(cube)
            best[1].update(parities)

    as_networks, total = [], sum(_cnots_alone(cube, style) for cube in wide)
    for subgroup, seen in subgroups:
        alone = sum(_cnots_alone(cube, style) for cube in subgroup.cubes)
        together = style.parity_price * len(seen)
        if together - 2 <= alone or len(subgroup.cubes[0]) <= 3:
            as_networks.append(subgroup)
        else:
            wide += subgroup.cubes
        total += min(alone, together)
    size = len(group.support())
    is_one_network = style.any_angle and 2 < size <= _WIDEST_NETWORK
    if is_one_network and style.parity_price * (1 << size) <= total:
        return [group], []
    return as_networks, wide


def _fits(subgroup: TargetGroup, cube: Cube) -> bool:
    return len({*subgroup.support(), *map(wire_of, cube)}) <= _WIDEST_NETWORK


def _subsets(cube: Cube) -> set[int]:
    subsets = {0}
    for control in cube:
        subsets |= {subset | 1 << wire_of(control) for subset in subsets}
    return subsets


def _cnots_alone(cube: Cube, style: Style) -> float:
    return exact_plan(len(cube), style.qubits - len(cube) - 1, style.any_angle).cnots


def _wide_piece(target: int, cube: Cube, style: Style) -> Piece:
    def exact(wires: Sequence[int]) -> list[Gate]:
        gate = flip(target, *wires[:-1])
        idle = list(islice(idle_wires(gate, style.qubits), len(wires)))
        return with_polarity(cube, wide_not(gate, idle, style.any_angle))

    return Piece(TargetGroup(target, [cube]), [Decomposition(_cnots_alone(cube, style), exact)])


@lru_cache(maxsize=4096)
def _networks_for_shape(cubes: tuple[Cube, ...], size: int) -> list[Decomposition]:
    if max(map(len, cubes)) <= 1:
        return [Decomposition(sum(map(len, cubes)), partial(_plain, cubes))]
    group = TargetGroup(size, list(cubes))
    own_signs = min(len(cubes), _MOST_CUBES_WITH_OWN_SIGNS if size <= 4 else 1)
    tables = [
        group.table([*signs, *signs[-1:] * len(cubes)])
        for signs in product((1, -1), repeat=own_signs)
    ]
    if len(cubes) > 1 and max(map(len, cubes)) > 2:
        tables += [tables[0] % 2, -(tables[0] % 2)]
    decompositions = [
        decomposition
        for table in tables
        for decomposition in _networks_for_terms(phase_polynomials.flip_terms(table), size)
    ]
    return sorted(decompositions, key=_likely_cnots)


def _likely_cnots(each: Decomposition) -> float:
    return each.cnots + len(each.correction_before) + len(each.correction_after)


def _plain(cubes: Sequence[Cube], wires: Sequence[int]) -> list[Gate]:
    return [flip(wires[-1], *(wires[c] if c >= 0 else ~wires[~c] for c in cube)) for cube in cubes]


def _networks_for_terms(terms: phase_polynomials.Terms, size: int) -> Iterator[Decomposition]:
    """A path need not return to parity 0: stopping early only adds a CZ to the correction."""
    correction = {mask: -angle for mask, angle in terms.items() if mask}
    masks, target = frozenset(terms), 1 << size
    path = phase_polynomials.short_path(masks, 0)
    cnots = phase_polynomials.path_length(path)
    yield Decomposition(cnots, partial(_network_gates, path, terms), correction)
    for end in masks - {0} if len(masks) <= _MOST_PARITIES_WITH_CHOICE else ():
        if end.bit_count() == 1:
            path = phase_polynomials.short_path(masks, end)
            cnots = phase_polynomials.path_length(path)
            cz = {end: PI // 2, target: PI // 2, end | target: -PI // 2}
            both = correction | cz | {end: correction[end] + cz[end]}
            yield Decomposition(cnots, partial(_network_gates, path, terms), correction, cz)
            yield Decomposition(cnots, partial(_network_gates, path[::-1], terms), both)


def _network_gates(
    path: Sequence[int], terms: phase_polynomials.Terms, wires: Sequence[int]
) -> list[Gate]:
    return in_x_basis(wires[-1], phase_polynomials.parity_network(wires[-1], wires, path, terms))
