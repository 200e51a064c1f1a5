"""Simulated annealing of a small decoder, in compiled loops.

A decoder is an array with a row for each slot. It is run on all strings at once: each string takes
16 bits of a 64-bit word, and the bit above its n qubits holds its sign. Every gate leaves the
string of zeros alone, so the likeliest string always has the code 0.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netgen.jit import kernel, kernel_with_work
from netgen.netlist.arrays import Indices
from netgen.netlist.kinds import Matrix

Slots = NDArray[np.int64]
Reals = NDArray[np.float64]

KIND, TARGET, FIRST, SECOND, FLAGS = range(5)
"""The columns of a slot. FIRST and SECOND are its controls."""
COLUMNS = 5
EMPTY, CNOT, TOFFOLI, MAJORITY = range(4)
"""A majority is a Toffoli, and then a CNOT from its target to each of its controls."""
NEGATE_FIRST, NEGATE_SECOND, NEGATE_Z, NEGATE_X, Z_BEFORE = (1 << bit for bit in range(5))
"""The flags. The last three choose among the signs that cost no further CNOT."""
PROBABILITY, STAND_IN, EXACT = range(3)
"""What is maximised: P squared, the fidelity for a symmetric source, or the source's own."""
QUBITS_PER_TABLE = 3

_LANES, _EACH_LANE = 4, 0x0001_0001_0001_0001
_MARGIN = 0.05
"""A move is scored in full only if it would pass on regaining this share of what does not fit."""


class Problem(NamedTuple):
    """The sizes, the gates allowed, and the tables from which a decoder is scored."""

    n: int
    keep: int
    flags: int
    """A mask of the flags in use. Without Z_BEFORE, Toffolis are exact and have no signs."""
    toffoli_cost: int
    """In CNOTs."""
    amplitudes: Reals
    """The square root of each string's probability, and after those their negatives."""
    moments: Matrix
    """A table of fourth moments for each group of up to `QUBITS_PER_TABLE` qubits."""


class Schedule(NamedTuple):
    """One run. Its score is the fidelity, less `price` for each CNOT of cost."""

    measure: int
    steps: int
    hot: float
    cold: float
    price: float
    seed: int


def _work(slots: Slots, problem: Problem, schedule: Schedule, *archive: object) -> float:
    return (schedule.steps + 1) * (len(slots) << problem.n) / 10


@kernel_with_work(_work)
def anneal(
    slots: Slots, problem: Problem, schedule: Schedule, fidelities: Reals, circuits: Slots
) -> float:
    """Improve `slots` in place, and return their fidelity.

    The best decoder met with t Toffolis and c CNOTs is left in `circuits[t, c]`, and its fidelity
    in `fidelities[t, c]`.
    """
    n, keep = problem.n, problem.keep
    codes = np.arange(max(1 << n, _LANES)).astype(np.int16).view(np.int64)
    words, kept_words = codes.copy(), max((1 << keep) // _LANES, 1)
    strings = words.view(np.int16)
    sums, digits = np.zeros(1 << n), np.zeros((1 << keep, n // QUBITS_PER_TABLE + 2), np.int64)
    random = np.full(1, 2 * schedule.seed + 1, np.uint64)
    trial, score, fidelity, regained = slots.copy(), -np.inf, 0.0, 1.0
    temperature = schedule.hot
    cooling = (schedule.cold / schedule.hot) ** (1 / max(schedule.steps, 1))
    for step in range(schedule.steps + 1):
        _copy(slots, trial)
        if step:
            _move(trial, n, problem.flags, random)
        temperature *= cooling
        toffolis, cnots = _counts(trial)
        penalty = schedule.price * (problem.toffoli_cost * toffolis + cnots)
        needed = score + penalty + temperature * math.log((_below(random, 1 << 30) + 1) / (1 << 30))
        if needed > 1:
            continue
        _decode(trial, n, problem.flags, codes[:kept_words], words[:kept_words])
        probability = 0.0
        for code in range(1 << keep):
            probability += problem.amplitudes[strings[code]] ** 2
        found = probability**2
        if schedule.measure != PROBABILITY:
            if found + regained + _MARGIN * (1 - probability) < needed:
                continue
            _decode(trial, n, problem.flags, codes[kept_words:], words[kept_words:])
            if schedule.measure == STAND_IN:
                found += _regained_by_stand_in(strings, n, keep, problem.amplitudes, sums)
            else:
                found = _exact_fidelity(strings, n, keep, problem.moments, digits)
        if found > fidelities[toffolis, cnots]:
            fidelities[toffolis, cnots] = found
            _copy(trial, circuits[toffolis, cnots])
        if found >= needed:
            _copy(trial, slots)
            fidelity, regained = found, found - probability**2
            score = found - penalty
    return fidelity


@kernel
def _copy(slots: Slots, into: Slots) -> None:
    """numba compiles these loops much sooner than an assignment of arrays."""
    for slot in range(len(slots)):
        for column in range(COLUMNS):
            into[slot, column] = slots[slot, column]


@kernel
def _below(random: NDArray[np.uint64], bound: int) -> int:
    """Knuth's 64-bit linear congruential generator, of which only the high bits are used."""
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(random[0] >> np.uint64(33)) * bound >> 31)


@kernel
def _counts(slots: Slots) -> tuple[int, int]:
    toffolis, cnots = 0, 0
    for slot in range(len(slots)):
        kind = slots[slot, KIND]
        toffolis += 1 if kind >= TOFFOLI else 0
        cnots += 1 if kind == CNOT else 2 if kind == MAJORITY else 0
    return toffolis, cnots


@kernel
def _move(slots: Slots, n: int, flags: int, random: NDArray[np.uint64]) -> None:
    slot, move = _below(random, len(slots)), _below(random, 16)
    one, other = _below(random, n), _below(random, n - 1)
    other += 1 if other >= one else 0
    if move < 5 or slots[slot, KIND] == EMPTY:  # A new gate, or none.
        slots[slot, KIND] = _below(random, MAJORITY + 1)
        third = _below(random, n - 2)
        third += 1 if third >= min(one, other) else 0
        third += 1 if third >= max(one, other) else 0
        slots[slot, TARGET], slots[slot, FIRST], slots[slot, SECOND] = one, other, third
        slots[slot, FLAGS] = _below(random, flags + 1)
    elif move < 6:
        slots[slot, KIND] = _below(random, MAJORITY + 1)
    elif move < 8:
        slots[slot, FLAGS] = _below(random, flags + 1)
    elif move < 13:  # Exchange two qubits, in this slot alone or from here on.
        one = slots[slot, TARGET + _below(random, 3)]
        for later in range(slot, slot + 1 if move < 11 else len(slots)):
            for column in range(TARGET, SECOND + 1):
                wire = slots[later, column]
                slots[later, column] = other if wire == one else one if wire == other else wire
    else:  # Carry the gate to another place.
        place = _below(random, len(slots))
        direction = 1 if place > slot else -1
        for here in range(slot, place, direction):
            for column in range(COLUMNS):
                moved = slots[here, column]
                slots[here, column] = slots[here + direction, column]
                slots[here + direction, column] = moved


@kernel
def _decode(slots: Slots, n: int, flags: int, codes: Indices, words: Indices) -> None:
    for word in range(len(words)):
        words[word] = codes[word]
    signed = _EACH_LANE if flags & Z_BEFORE else 0
    for slot in range(len(slots)):
        kind, target = slots[slot, KIND], slots[slot, TARGET]
        first, second, chosen = slots[slot, FIRST], slots[slot, SECOND], slots[slot, FLAGS]
        z_before = _EACH_LANE if chosen & Z_BEFORE else 0
        if kind == CNOT:
            for word in range(len(words)):
                x = words[word]
                flips, sign = x >> first & _EACH_LANE, x >> target & z_before
                words[word] = x ^ flips << target ^ sign << n
        elif kind != EMPTY:
            not_first = _EACH_LANE if chosen & NEGATE_FIRST else 0
            not_second = _EACH_LANE if chosen & NEGATE_SECOND else 0
            minus_z = _EACH_LANE if chosen & NEGATE_Z else 0
            minus_x = _EACH_LANE if chosen & NEGATE_X else 0
            spreads = _EACH_LANE if kind == MAJORITY else 0
            for word in range(len(words)):
                x = words[word]
                a, b, t = x >> first ^ not_first, x >> second ^ not_second, x >> target
                flips = (a & b ^ not_first & not_second) & _EACH_LANE
                sign = (a & (b & minus_x | ~b & (t ^ minus_z)) ^ t & z_before) & signed
                spread = (t ^ flips) & spreads
                words[word] = x ^ flips << target ^ sign << n ^ spread << first ^ spread << second


@kernel
def _regained_by_stand_in(
    strings: NDArray[np.int16], n: int, keep: int, amplitudes: Reals, sums: Reals
) -> float:
    """Return the fidelity that comes from outside the kept subspace.

    The stand-in's two states differ only in the sign of |1>. So two terms of an overlap interfere
    only if their strings differ in the same places, and the sum takes 2^n steps.
    """
    total, size, mask = 0.0, 1 << keep, (1 << n) - 1
    for start in range(size, 1 << n, size):
        sent = strings[start : start + size]
        for code in range(size):
            back, given = np.uint16(strings[code]), np.uint16(sent[code])
            sums[np.uint16((back ^ given) & mask)] += amplitudes[back] * amplitudes[given]
        for code in range(size):
            places = np.uint16((strings[code] ^ sent[code]) & mask)
            total += sums[places] ** 2
            sums[places] = 0.0
    return total


@kernel
def _exact_fidelity(
    strings: NDArray[np.int16], n: int, keep: int, moments: Matrix, digits: Indices
) -> float:
    """The sum in `compression.fidelity`, of which only half is needed, as it is Hermitian."""
    total, size, tables = 0.0, 1 << keep, (n - 1) // QUBITS_PER_TABLE + 1
    for start in range(0, 1 << n, size):
        for code in range(size):
            back, given = int(strings[code]), int(strings[start + code])
            digits[code, tables] = 1 - 2 * ((back ^ given) >> n)
            for table in range(tables):
                digits[code, table] = 0
            for qubit in range(n):
                pair = 2 * (back >> qubit & 1) + (given >> qubit & 1)
                digits[code, qubit // QUBITS_PER_TABLE] += pair << 2 * (qubit % QUBITS_PER_TABLE)
            for other in range(code + 1):
                term = complex(digits[code, tables] * digits[other, tables])
                for table in range(tables):
                    term *= moments[table, digits[code, table], digits[other, table]]
                total += term.real if other == code else 2 * term.real
    return total
