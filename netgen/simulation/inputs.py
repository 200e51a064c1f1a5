"""The inputs that circuits are compared on: all of them, random ones, or aimed ones.

A gate with k controls fires on one random input in 2^k, so random samples say nothing about wide
gates. An aimed input is made by running a random input up to such a gate, setting the gate's
controls, and running the circuit backwards from there.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from netgen.jit import kernel_with_work
from netgen.netlist import Gates, Kind, Netlist
from netgen.netlist.arrays import Indices, ranges
from netgen.netlist.gates import wire_of
from netgen.netlist.kinds import Z_AXIS
from netgen.netlist.substitute import expand_composites
from netgen.simulation.bitsliced import Slices, apply_nots

Flags = NDArray[np.bool_]

_ONES = ~np.uint64(0)
_COUNTING_WORDS = [sum((lane >> bit & 1) << lane for lane in range(64)) for bit in range(6)]
_FEWEST_CONTROLS_AIMED_AT = 4
_LONGEST_RUN = 32
_INPUTS_PER_CUBE, _FEWEST_AIMED_AT_CUBES = 8, 1 << 14
_UNLIKELY = 1e-3
_WORDS_PER_CALL = 100_000_000


def every_input(wires: int, held: Mapping[int, int], first_word: int = 0, words: int = 0) -> Slices:
    """Count through the values of the wires that are not held: all, or a stretch of `words`."""
    free = [wire for wire in range(wires) if wire not in held]
    indices = first_word + np.arange(words or max(1 << len(free) >> 6, 1), dtype=np.uint64)
    slices = np.zeros((wires, len(indices)), dtype=np.uint64)
    for bit, wire in enumerate(free):
        is_low = bit < len(_COUNTING_WORDS)
        slices[wire] = (
            _COUNTING_WORDS[bit] if is_low else (indices >> np.uint64(bit - 6) & 1) * _ONES
        )
    return holding(slices, held)


def sampled_inputs(wires: int, held: Mapping[int, int], words: int) -> Slices:
    """Return 64 * `words` seeded inputs: all 0s, all 1s, then even, sparse and dense ones."""
    rng = np.random.default_rng(0)
    draws = rng.integers(0, _ONES, (3, wires, words), dtype=np.uint64, endpoint=True)
    sparse, dense = np.bitwise_and.reduce(draws), np.bitwise_or.reduce(draws)
    eighth = np.uint64(0x0404040404040404)
    slices = (draws[0] & ~(eighth | eighth << 1)) | (sparse & eighth) | (dense & eighth << 1)
    slices[:, 0] = slices[:, 0] & ~np.uint64(3) | np.uint64(2)
    return holding(slices, held)


def aimed_at_cubes(cubes: Sequence[str]) -> Slices:
    """Return a row for each column of the cubes, with a few inputs for every cube.

    Half of those lie inside the cube, and half miss it by one literal.
    """
    marks = np.frombuffer("".join(cubes).encode(), np.uint8).reshape(len(cubes), -1)
    rounds = max(_INPUTS_PER_CUBE, _FEWEST_AIMED_AT_CUBES // len(cubes)) // 2
    rng, marks = np.random.default_rng(0), np.tile(np.repeat(marks, 2, axis=0), (rounds, 1))
    marks = np.resize(marks, (len(marks) + -len(marks) % 64, marks.shape[1]))
    is_literal = marks != ord("-")
    draws = rng.integers(1, 255, marks.shape, dtype=np.uint8, endpoint=True)
    bits = np.where(is_literal, marks, draws) & 1
    misses = np.arange(1, len(bits), 2)
    bits[misses, (draws * is_literal)[misses].argmax(axis=1)] ^= 1
    return np.ascontiguousarray(np.packbits(bits.T, axis=1, bitorder="little")).view(np.uint64)


def wide_conditions(netlist: Netlist) -> list[dict[int, bool]]:
    """Return each distinct condition on many classical bits, as the value that each must have."""
    gates, qubits = netlist.gates, netlist.qubits
    bits_tested = gates.control_counts() - netlist.quantum_controls()
    conditions = dict.fromkeys(
        tuple(control for control in gate.controls if wire_of(control) >= qubits)
        for gate in gates.take(np.flatnonzero(bits_tested >= _FEWEST_CONTROLS_AIMED_AT))
    )
    return [{wire_of(control): control >= 0 for control in each} for each in conditions]


def aimed_draws(draws: NDArray[np.float64], wires: Indices, condition: Mapping[int, bool]) -> None:
    """Bias the random numbers that decide measurements into `wires` towards meeting a condition.

    A very unlikely outcome is still not picked, because rescaling it would magnify rounding.
    """
    for wire, value in condition.items():
        draws[wires == wire] = _UNLIKELY if value else 1 - _UNLIKELY


class WideGates:
    """The gates of a circuit that few inputs fire, and inputs that do fire them.

    A gate of any kind is wide if it has many controls. The target of a phase gate counts as a
    control, and so does each input of an AND that a held wire carries to the gate. Only gates
    that flip a qubit are run, with each measurement as a CNOT onto its bit. So the aim can miss
    where other gates change the controls.
    """

    def __init__(self, netlist: Netlist, held: Mapping[int, int]) -> None:
        gates, self._held = expand_composites(netlist).gates, held
        self._qubits, self._wires = netlist.qubits, len(netlist.wires)
        self._is_held = np.zeros(self._wires, dtype=np.bool_)
        self._is_held[[*held, *range(self._qubits, self._wires)]] = True
        measures = gates.kinds == Kind.MEASURE
        flips = (gates.kinds == Kind.X) | (gates.kinds == Kind.Y) | measures
        if len(gates.angles):
            flips |= (gates.kinds == Kind.U) & (np.cos(gates.angles[:, 0]) < 0)
        widths = counts = gates.control_counts() + (measures | (gates.axes() == Z_AXIS))
        if self._is_held.any() and counts.max(initial=0) > 1:
            widths = _cone_widths(gates.offsets, gates.operands, counts, flips, self._is_held)
        wide = np.flatnonzero(widths >= _FEWEST_CONTROLS_AIMED_AT)
        self._wide = wide[np.lexsort((-widths[wide], -counts[wide]))]
        self._gates, self._counts, self._flips = gates, counts, flips

    def __len__(self) -> int:
        return len(self._wide)

    def aimed_inputs(self, words: int, seed: int, in_runs: bool = False) -> Slices:
        """Return 64 * `words` inputs for the circuit's qubits.

        They go round the wide gates, widest first, with two inputs for each: one fires
        it, and one misses by a single control, which shows a control that has been lost. With
        `in_runs`, they also fire a few of its neighbours, because a still wider gate may have been
        decomposed into all of those.
        """
        step = max(_WORDS_PER_CALL // len(self._gates.operands), 1)
        pieces = [(start, min(step, words - start)) for start in range(0, words, step)]
        return np.hstack([self._aimed(start, size, seed, in_runs) for start, size in pieces])

    def _aimed(self, first_word: int, words: int, seed: int, in_runs: bool) -> Slices:
        rng, gates = np.random.default_rng([seed, first_word]), self._gates
        slices = rng.integers(0, _ONES, (self._wires, words), dtype=np.uint64, endpoint=True)
        slices[self._qubits :] = 0
        pairs = np.arange(32 * words)
        aims = self._wide[(32 * first_word + pairs) % len(self)]
        misses = rng.integers(self._counts[aims])
        if in_runs:
            owners, neighbours = self._neighbours(aims, rng)
            aims, pairs = np.concatenate([neighbours, aims]), np.concatenate([owners, pairs])
            misses = np.concatenate([np.full(len(owners), -1), misses])
        nots: Gates = gates.take(np.flatnonzero(self._flips[: aims.max() + 1]))
        apply_nots(nots, holding(slices, self._held))
        order = np.argsort(-aims, kind="stable")
        program = (gates.offsets, gates.operands, self._counts, self._flips, self._is_held)
        aimed = _run_backwards(*program, aims[order], pairs[order], misses[order], slices)
        return holding(aimed, self._held)[: self._qubits]

    def _neighbours(self, aims: Indices, rng: np.random.Generator) -> tuple[Indices, Indices]:
        """Draw a run of Toffolis round each aim. Returns whose each is, and its index."""
        products = np.flatnonzero(self._counts > 1)
        lengths = 2 << rng.integers(_LONGEST_RUN.bit_length() - 1, size=len(aims))
        starts = np.searchsorted(products, aims) - rng.integers(lengths)
        places = np.clip(ranges(starts, lengths), 0, len(products) - 1)
        return np.repeat(np.arange(len(aims)), lengths), products[places]


def holding(slices: Slices, held: Mapping[int, int]) -> Slices:
    """Give the held wires their values, in place, and return the slices."""
    for wire, value in held.items():
        slices[wire] = _ONES if value else 0
    return slices


@kernel_with_work(lambda offsets, operands, *rest: len(operands) / 20)
def _cone_widths(
    offsets: Indices, operands: NDArray[np.int32], counts: Indices, flips: Flags, is_held: Flags
) -> Indices:
    """Count each gate's controls, and for a held wire the controls of the AND that it carries."""
    widths, carried = np.zeros(len(counts), np.int64), np.zeros(len(is_held), np.int64)
    for gate in range(len(counts)):
        for slot in range(offsets[gate], offsets[gate] + counts[gate]):
            control = operands[slot]
            widths[gate] += max(carried[control], 1) if control >= 0 else 1
        target = operands[offsets[gate + 1] - 1]
        if flips[gate] and is_held[target]:
            carried[target] = 0 if carried[target] else min(widths[gate], len(is_held))
    return widths


@kernel_with_work(lambda offsets, operands, *rest: len(operands) * rest[-1].shape[1] / 10)
def _run_backwards(
    offsets: Indices,
    operands: NDArray[np.int32],
    counts: Indices,
    flips: Flags,
    is_held: Flags,
    aims: Indices,
    pairs: Indices,
    misses: Indices,
    plain: Slices,
) -> Slices:
    """Undo the circuit from the last gate aimed at, and set each aim's controls on the way.

    The aims come last gate first, and each sets the pair of inputs whose number is in `pairs`.
    A held wire cannot be set at the input. So when one is needed as a control, the gate that last
    wrote it is made to fire, or not to, in turn. `plain`, the same run without aims, says when.
    """
    words = plain.shape[1]
    aimed, needed, done = plain.copy(), np.zeros_like(plain), 0
    for gate in range(aims[0], -1, -1):
        first, last = offsets[gate], offsets[gate + 1] - 1
        target = operands[last]
        for word in range(words if flips[gate] else 0):
            fires = plain_fires = _ONES
            for slot in range(first, last):
                wire = max(operands[slot], ~operands[slot])
                negation = _ONES if operands[slot] < 0 else ~_ONES
                fires &= aimed[wire, word] ^ negation
                plain_fires &= plain[wire, word] ^ negation
            aimed[target, word] ^= fires
            plain[target, word] ^= plain_fires
            if is_held[target] and needed[target, word]:
                wrong = needed[target, word] & (aimed[target, word] ^ plain[target, word])
                aimed[target, word] ^= wrong
                forced, stopped = wrong & ~fires, wrong & fires
                for slot in range(first, last):
                    wire = max(operands[slot], ~operands[slot])
                    negation = _ONES if operands[slot] < 0 else ~_ONES
                    aimed[wire, word] ^= forced & ~(aimed[wire, word] ^ negation)
                    aimed[wire, word] ^= stopped if slot == first else ~_ONES
                    needed[wire, word] |= needed[target, word] & (forced | fires)
                needed[target, word] = 0
        while done < len(aims) and aims[done] == gate:
            word, place, miss = pairs[done] // 32, np.uint64(pairs[done] % 32 * 2), misses[done]
            done += 1
            for index in range(counts[gate]):
                control = operands[first + index]
                values = (3 if control >= 0 else 0) ^ (2 if index == miss else 0)
                wire, pair = max(control, ~control), np.uint64(3) << place
                aimed[wire, word] = aimed[wire, word] & ~pair | np.uint64(values) << place
                needed[wire, word] |= pair
    return aimed
