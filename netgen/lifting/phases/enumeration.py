"""Evaluate a sum of phase terms on every input, for circuits with few inputs.

Each value is a truth table held in an integer, and the sum is kept as one table for each binary
digit of the angle. The inputs are taken a block at a time, which bounds the memory.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from netgen.lifting.diagrams import TooComplex
from netgen.lifting.elementary import TURN
from netgen.logic.symbolic import FALSE, TRUE, Logic
from netgen.logic.tables import set_bits

_BLOCK_BITS = 14
"""A table then takes 2 KB, so that thousands of them stay in the cache."""
_DIGITS = TURN.bit_length() - 1


class _Rule(NamedTuple):
    """A table is the AND of some tables, XORed with another. `~place` is a negated table."""

    place: int
    factors: list[int]
    rest: int


def differing_inputs(
    logic: Logic, terms: Mapping[int, int], inputs: Sequence[int], work: int
) -> tuple[int, ...]:
    """Return two inputs on which the sum differs, or none if it is constant.

    Raises `TooComplex` if that takes more than `work` operations on a block, or if a term depends
    on a variable that is not among the inputs.
    """
    free = [qubit for qubit, value in enumerate(inputs) if value > TRUE]
    inner = min(len(free), _BLOCK_BITS)
    blocks, ones = 1 << len(free) - inner, (1 << (1 << inner)) - 1
    places = {value: place for place, value in enumerate([FALSE, *(inputs[q] for q in free)])}
    rules = _rules(logic, terms, places, work // blocks - 3 * len(terms))
    summands = [(_place(value, places), list(set_bits(angle))) for value, angle in terms.items()]
    tables = [0] * len(places)
    for bit in range(inner):
        tables[1 + bit] = ones // ((1 << (1 << bit)) + 1) << (1 << bit)

    def table(place: int) -> int:
        return tables[place] if place >= 0 else tables[~place] ^ ones

    def state(row: int) -> int:
        held = sum(1 << qubit for qubit, value in enumerate(inputs) if value == TRUE)
        return held | sum((row >> bit & 1) << qubit for bit, qubit in enumerate(free))

    first: list[int] = []
    for block in range(blocks):
        logic.deadline.check()
        for bit in range(len(free) - inner):
            tables[1 + inner + bit] = ones * (block >> bit & 1)
        for place, (factor, *factors), rest in rules:
            product = table(factor)
            for factor in factors:
                product &= table(factor)
            tables[place] = product ^ table(rest)
        digits = _added((table(place), bits) for place, bits in summands)
        first = first or [ones * (digit & 1) for digit in digits]
        for digit, expected in zip(digits, first, strict=True):
            if digit != expected:
                return state(0), state(block << inner | (digit ^ expected).bit_length() - 1)
    return ()


def _place(value: int, places: Mapping[int, int]) -> int:
    return ~places[value ^ TRUE] if value & TRUE else places[value]


def _rules(logic: Logic, values: Iterable[int], places: dict[int, int], most: int) -> list[_Rule]:
    """Give each value a place and a rule, reusing the first value met with each newest atom."""
    leaders = {value.bit_length(): value for value in places}
    pending, rules = [value & ~TRUE for value in values], list[_Rule]()
    while pending:
        if len(rules) > most:
            raise TooComplex
        if (value := pending[-1]) in places:
            pending.pop()
            continue
        part = leaders.setdefault(value.bit_length(), value)
        factors: tuple[int, ...] = (part,)
        if part == value:
            part = next(logic.atoms_of(value))
            factors = logic.factors_of(part)
            if not factors or max(factors).bit_length() >= part.bit_length():
                raise TooComplex
        missing = [each & ~TRUE for each in (*factors, value ^ part) if each & ~TRUE not in places]
        pending += missing
        if not missing:
            places[value] = len(places)
            sources = [_place(factor, places) for factor in factors]
            rules.append(_Rule(places[value], sources, _place(value ^ part, places)))
    if len(rules) > most:
        raise TooComplex
    return rules


def _added(summands: Iterable[tuple[int, list[int]]]) -> list[int]:
    digits = [0] * _DIGITS
    for table, bits in summands:
        for bit in bits:
            carry, place = table, bit
            while carry and place < _DIGITS:
                digits[place], carry = digits[place] ^ carry, digits[place] & carry
                place += 1
    return digits
