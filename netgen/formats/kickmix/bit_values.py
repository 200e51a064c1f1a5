"""The value of a classical bit, as a polynomial over GF(2) in earlier outcomes.

A netlist has no operations on bits, so the reader follows them in this form. It is canonical: a bit
that is changed and later restored gets its old value back, however that was done.
"""

from collections.abc import Sequence
from functools import reduce

from netgen.errors import TooLarge
from netgen.formats import conditions
from netgen.formats.conditions import Bit, Formula, Word
from netgen.limits import MAX_CONDITION_TERMS

Value = frozenset[frozenset[Bit]]
"""The XOR of some products of bits."""

ZERO: Value = frozenset()
ONE: Value = frozenset([frozenset()])


def value_of(bit: Bit) -> Value:
    """Return the polynomial that is one bit."""
    return frozenset([frozenset([bit])])


def product(factors: Sequence[Value]) -> Value:
    """Return the AND of the values. Raises `TooLarge` past the limit on terms."""
    result = ONE
    for factor in factors:
        terms: set[frozenset[Bit]] = set()
        for first in result:
            for second in factor:
                terms ^= {first | second}
        result = frozenset(terms)
        if len(result) > MAX_CONDITION_TERMS:
            raise TooLarge(
                f"a bit depends on measurements through more than the limit of "
                f"{MAX_CONDITION_TERMS:,} terms; test the outcomes directly"
            )
    return result


def chosen(holds: Value, new: Value, old: Value) -> Value:
    """Return the value that is `new` where `holds` is 1, and `old` elsewhere."""
    return old ^ product([holds, new ^ old])


def is_literal(value: Value) -> bool:
    """Return whether the value is a constant, one bit, or one bit's negation."""
    return sum(map(len, value)) <= 1


def terms_of(value: Value) -> list[Formula]:
    """Return the products whose XOR is the value, in a fixed order."""
    return [conditions.all_of(term) for term in sorted(map(sorted, value))]


def formula_of(value: Value) -> Formula:
    """Return the formula that holds where the value is 1."""
    words = (Word((term,)) for term in terms_of(value))
    return reduce(lambda a, b: conditions.binary("^", a, b), words, Word.of(0)).bits[0]
