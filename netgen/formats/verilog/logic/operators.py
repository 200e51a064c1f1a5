"""Verilog's arithmetic, shift, reduction and comparison operators, by pyverilog's names.

The operands have already been extended to the widths that the expression gives them.
"""

from functools import reduce

from netgen.formats.nets import Nets
from netgen.formats.verilog.logic import words
from netgen.formats.verilog.logic.words import Word
from netgen.logic.graph import FALSE


def arithmetic(nets: Nets, kind: str, a: Word, b: Word, signs: tuple[bool, bool]) -> Word:
    """Return the result of an operator that gives a word as wide as `a`."""
    match kind:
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
            return words.equal(nets, [nets.known(bit) for bit in a], [nets.known(bit) for bit in b])
    assert kind in ("Eq", "NotEq")
    return words.equal(nets, a, b)
