"""Verilog's bitwise, arithmetic, shift, reduction and relational operators, by pyverilog's names.

The operands have already been extended to the widths that the expression gives them.
"""

from functools import reduce

from netgen.errors import NetgenError
from netgen.formats.nets import Nets
from netgen.formats.nets.draft import Cause
from netgen.formats.verilog.logic import words
from netgen.formats.verilog.logic.words import Word
from netgen.logic.graph import FALSE
from netgen.textfile import quoted

NEGATED = {"Xnor", "Unand", "Unor", "Uxnor", "Ulnot", "NotEq", "NotEql", "LessEq", "GreaterEq"}
"""The operators whose result is the opposite of what `arithmetic` or `condition` returns."""


def arithmetic(nets: Nets, kind: str, a: Word, b: Word, signs: tuple[bool, bool]) -> Word:
    """Return the result of an operator that gives a word as wide as `a`. XNOR is not negated."""
    match kind:
        case "And":
            return list(map(nets.and_, a, b))
        case "Or":
            return list(map(nets.or_, a, b))
        case "Xor" | "Xnor":
            return list(map(nets.xor, a, b))
        case "Unot":
            return words.inverted(a)
        case "Uminus":
            return words.negated_if(nets, 1, a)
        case "Plus":
            return words.add(nets, a, b)[:-1]
        case "Minus":
            return words.subtract(nets, a, b)[:-1]
        case "Times":
            return words.multiply(nets, a, b)
        case "Divide" | "Mod":
            return words.divide(nets, a, b, signs[0])[kind == "Mod"]
        case "Power":
            return words.power(nets, a, b, signs)
        case "Sll" | "Sla":
            return words.shifted_down(nets, a[::-1], b, FALSE, len(a))[::-1]
    return words.shifted_down(nets, a, b, a[-1] if kind == "Sra" and signs[0] else FALSE, len(a))


def condition(nets: Nets, kind: str, a: Word, b: Word, is_signed: bool) -> int:
    """Return the result of an operator that gives one bit. NAND, != and such are not negated."""
    match kind:
        case "Uand" | "Unand":
            return nets.all_of(a)
        case "Uor" | "Unor" | "Ulnot":
            return nets.any_of(a)
        case "Uxor" | "Uxnor":
            return reduce(nets.xor, a)
        case "Land":
            return nets.and_(nets.any_of(a), nets.any_of(b))
        case "Lor":
            return nets.or_(nets.any_of(a), nets.any_of(b))
        case "LessThan" | "GreaterEq":
            return words.less(nets, a, b, is_signed)
        case "GreaterThan" | "LessEq":
            return words.less(nets, b, a, is_signed)
        case "Eql" | "NotEql":
            return _identical(nets, a, b)
    assert kind in ("Eq", "NotEq")
    return words.equal(nets, a, b)


def past_the_end(nets: Nets) -> int:
    """Return the value that a variable index selects when it is outside its vector or array."""
    return nets.unknown(Cause.OUT_OF_RANGE, "an index is out of range")


def widening_error(port: str, width: int, given: int) -> NetgenError:
    """Return the error for an expression such as `a + b` that is connected to a wider port."""
    return NetgenError(
        f"port {quoted(port)} has {width} bits but its expression has {given}, and tools "
        "disagree on how to widen that; assign it to a wire first"
    )


def _identical(nets: Nets, a: Word, b: Word) -> int:
    """Return `a === b`. An x that is written there differs from any value that is known."""
    problem = "this compares a value that may be x; use == or != with known values"
    differences = []
    for pair in zip(a, b, strict=True):
        known = [nets.known(bit, problem) for bit in pair if not nets.is_unknown(bit)]
        if len(known) == 1:  # Always true, but it keeps the check that the other side is known.
            differences.append(nets.xor(nets.definite(known[0]), nets.definite(known[0] ^ 1)))
        elif known:
            differences.append(nets.xor(*known))
    return nets.any_of(differences) ^ 1
