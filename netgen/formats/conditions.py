"""Classical conditions as Boolean formulas over measured bits.

A gate in a netlist can only require that some bits are 1 and others are 0. Such a requirement is
a *cube*. Any other condition, such as `c != 0` or `c < 5`, is split into cubes of which at most
one holds, and the gate is repeated for each.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from netgen.errors import NetgenError, TooLarge
from netgen.limits import MAX_CONDITION_CASES, MAX_CONDITION_TERMS, MAX_WIRES


class Bit(NamedTuple):
    """The value of a classical wire after `version` measurements into it."""

    wire: int
    version: int


class Compound(NamedTuple):
    """The "not", "and" or "xor" of other formulas."""

    operator: str
    operands: tuple[Formula, ...]


Formula = bool | Bit | Compound
Cube = dict[Bit, bool]


class Word(NamedTuple):
    """An integer that is known only when the circuit runs: a formula a bit, lowest first."""

    bits: tuple[Formula, ...]
    signed: bool = False

    @staticmethod
    def of(value: Word | int) -> Word:
        """Return a constant as a word, or a word as it is."""
        if isinstance(value, Word):
            return value
        width = max(value.bit_length() + (value < 0), 1)
        return Word(tuple(bool(value >> bit & 1) for bit in range(width)), value < 0)

    def extended(self, width: int) -> list[Formula]:
        """Return at least `width` bits of the same integer."""
        return [*self.bits, *[self.signed and self.bits[-1]] * (width - len(self.bits))]

    def is_nonzero(self) -> Formula:
        """Return the formula that says whether the word counts as true."""
        return any_of(self.bits)


def negation(formula: Formula) -> Formula:
    """Return the formula that holds when `formula` does not."""
    if isinstance(formula, bool):
        return not formula
    if isinstance(formula, Compound) and formula.operator == "not":
        return formula.operands[0]
    return Compound("not", (formula,))


def all_of(formulas: Iterable[Formula]) -> Formula:
    """Return the AND of the formulas."""
    kept = tuple(formula for formula in formulas if formula is not True)
    if any(formula is False for formula in kept):
        return False
    return Compound("and", kept) if len(kept) > 1 else kept[0] if kept else True


def any_of(formulas: Iterable[Formula]) -> Formula:
    """Return the OR of the formulas."""
    return negation(all_of(map(negation, formulas)))


def formula_of(cube: Cube) -> Formula:
    """Return the formula that holds where the cube does."""
    return all_of(bit if value else negation(bit) for bit, value in cube.items())


def unary(operator: str, operand: Word) -> Word:
    """Apply `!` or `~`. Raises `NetgenError` for another operator."""
    if operator == "!":
        return Word((negation(operand.is_nonzero()),))
    if operator == "~":
        return Word(tuple(map(negation, operand.bits)), operand.signed)
    raise _no_arithmetic(operator)


def binary(operator: str, first: Word | int, second: Word | int) -> Word:
    """Apply a comparison, or a logical or bitwise operator, as OpenQASM 3 spells it.

    Raises `NetgenError` for arithmetic.
    """
    left = Word.of(first)
    if operator in ("<<", ">>") and isinstance(second, int) and second >= 0:
        width, shift = len(left.bits), min(second, MAX_WIRES)
        moved = [*[False] * shift, *left.bits] if operator == "<<" else left.extended(width + shift)
        return Word(tuple(moved[:width] if operator == "<<" else moved[-width:]), left.signed)
    right = Word.of(second)
    if operator in ("&&", "||"):
        join = all_of if operator == "&&" else any_of
        return Word((join((left.is_nonzero(), right.is_nonzero())),))
    signed = left.signed or right.signed
    width = max(len(left.bits), len(right.bits)) + signed
    pairs = list(zip(left.extended(width), right.extended(width), strict=True))
    if operator in ("&", "|"):
        return Word(tuple(map(all_of if operator == "&" else any_of, pairs)), signed)
    if operator == "^":
        return Word(tuple(_xor(*pair) for pair in pairs), signed)
    if operator in ("==", "!="):
        is_equal = all_of(_xor(a, negation(b)) for a, b in pairs)
        return Word((is_equal if operator == "==" else negation(is_equal),))
    if operator not in ("<", ">", "<=", ">="):
        raise _no_arithmetic(operator)
    if signed:  # In two's complement, the top bit counts negatively.
        pairs[-1] = pairs[-1][::-1]
    is_less: Formula = False
    for a, b in pairs if operator in ("<", ">=") else (pair[::-1] for pair in pairs):
        is_less = any_of((all_of((negation(a), b)), all_of((_xor(a, negation(b)), is_less))))
    return Word((is_less if operator in ("<", ">") else negation(is_less),))


def chosen(holds: Formula, first: Word, second: Word) -> Word:
    """Return the word that is `first` where `holds` is true, and `second` elsewhere."""
    signed = first.signed or second.signed
    width = max(len(first.bits), len(second.bits)) + (first.signed != second.signed)
    pairs = zip(first.extended(width), second.extended(width), strict=True)
    bits = (any_of((all_of((holds, a)), all_of((negation(holds), b)))) for a, b in pairs)
    return Word(tuple(bits), signed)


def require_short(formula: Formula) -> None:
    """Raise `TooLarge` if a formula, written out in full, is past the limit on its terms."""
    waiting = [formula]
    for _ in range(MAX_CONDITION_TERMS):
        if isinstance(last := waiting.pop(), Compound):
            waiting += last.operands
        if not waiting:
            return
    raise TooLarge(
        f"a variable depends on measurements through more than the limit of "
        f"{MAX_CONDITION_TERMS:,} terms; test the bits directly"
    )


def cubes_of(formula: Formula, wanted: bool, given: list[Cube]) -> list[Cube]:
    """Return disjoint cubes for the part of the disjoint cubes `given` where `formula` is `wanted`.

    Raises `TooLarge` if that takes more cubes than the limit.
    """
    if not given or isinstance(formula, bool):
        return given if formula is wanted else []
    if isinstance(formula, Bit):
        return [cube | {formula: wanted} for cube in given if cube.get(formula, wanted) is wanted]
    first, *others = formula.operands
    if formula.operator == "not":
        return cubes_of(first, not wanted, given)
    if wanted and formula.operator == "and" and (literals := _as_cube(formula.operands)):
        return [
            cube | literals
            for cube in given
            if all(literals.get(bit, value) is value for bit, value in cube.items())
        ]
    cubes: list[Cube] = []
    if formula.operator == "xor":
        for value in (False, True):
            cubes += cubes_of(others[0], value != wanted, cubes_of(first, value, given))
        return _within_limit(cubes)
    for index, operand in enumerate(formula.operands):
        if not wanted:  # The first operand that is false decides which cube holds.
            cubes = _within_limit(cubes + cubes_of(operand, False, given))
        if wanted or index < len(others):
            given = cubes_of(operand, True, given)
    return given if wanted else cubes


def _as_cube(formulas: tuple[Formula, ...]) -> Cube | None:
    """Return their AND as a cube, if they test distinct bits. This keeps `c == 5` linear."""
    cube = {}
    for formula in formulas:
        if not isinstance(bit := formula if isinstance(formula, Bit) else negation(formula), Bit):
            return None
        cube[bit] = bit is formula
    return cube if len(cube) == len(formulas) else None


def _xor(first: Formula, second: Formula) -> Formula:
    if isinstance(first, bool):
        first, second = second, first
    if isinstance(second, bool):
        return negation(first) if second else first
    return Compound("xor", (first, second))


def _within_limit(cubes: list[Cube]) -> list[Cube]:
    if len(cubes) > MAX_CONDITION_CASES:
        raise TooLarge(
            f"the condition splits into more than the limit of {MAX_CONDITION_CASES:,} cases; "
            "test fewer bits"
        )
    return cubes


def _no_arithmetic(operator: str) -> NetgenError:
    return NetgenError(f"arithmetic ({operator}) on measured bits is not supported; compare them")
