"""What to write in place of each Python operator that a value of the language does not support."""

from collections.abc import Callable
from typing import NoReturn

from netgen.errors import NetgenError

_LONGEST_TEXT = 60
"""A value's text names its blocks in every export, and a loop can make it longer than a line."""

_NUMBER = (
    "to use a table entry or a condition as a number, XOR it into ancillas with program.computed"
)
_DIVISION = (
    "write X >> k or X[:k] for a power of two, `with program.modulo(N):` for arithmetic modulo N, "
    "or look the result up with Table(values)[X]"
)
_BITWISE = (
    "&, | and ~ take bits and comparisons, each in brackets, as in (X == 1) | Y[0]; for whole "
    "registers write `for i in range(n): Z[i] ^= X[i] & Y[i]`, and X ^= -1 for ~X"
)
_XOR = (
    "^ takes bits and comparisons, each in brackets, as in (X == 1) ^ Y[0]; for whole registers "
    "write Z ^= X and then Z ^= Y"
)
_NO_VALUE = (
    "it has no value until the circuit runs; write `with program.when(...)` for `if`, "
    "Table(values)[X] for a function of X, or use netgen.simulate"
)
_NO_BITS = "only a register has bits; compute the value into ancillas with program.computed"
_SHIFT = "a shift would lose bits; write program.rotate(X, k), or Y += X << k"
_IN_PLACE = (
    "only +=, -=, ^= and *= change a register, since they can be undone; "
    "put any other result into another register"
)

_BINARY = {
    "add": ("+", _NUMBER),
    "sub": ("-", _NUMBER),
    "mul": ("*", _NUMBER),
    "lshift": ("<<", "shift a register by a constant, or write program.rotate(X, S)"),
    "rshift": (">>", "shift a register by a constant, or write program.rotate(X, S)"),
    "truediv": ("/", _DIVISION),
    "floordiv": ("//", _DIVISION),
    "mod": ("%", _DIVISION),
    "divmod": ("divmod", _DIVISION),
    "pow": ("**", "write X * X for a square, or look the power up with Table(values)[X]"),
    "matmul": ("@", "write the sum of products out, as in Z += X[0] * Y[0] + X[1] * Y[1]"),
    "and": ("&", _BITWISE),
    "or": ("|", _BITWISE),
    "xor": ("^", _XOR),
}
_OTHERS = {
    "eq": ("==", _NUMBER),
    "ne": ("!=", _NUMBER),
    "lt": ("<", _NUMBER),
    "le": ("<=", _NUMBER),
    "gt": (">", _NUMBER),
    "ge": (">=", _NUMBER),
    "neg": ("-", _NUMBER),
    "pos": ("+", _NUMBER),
    "invert": ("~", _BITWISE),
    "abs": ("abs", "copy the sign into an ancilla S, and write `with program.when(S[0]): X *= -1`"),
    "bool": ("if", f"{_NO_VALUE}; join conditions with &, | and ~"),
    "index": ("int", _NO_VALUE),
    "round": ("round", _NO_VALUE),
    "trunc": ("trunc", _NO_VALUE),
    "contains": ("in", "write (X == 1) | (X == 5)"),
    "len": ("len", _NO_BITS),
    "iter": ("a loop", _NO_BITS),
    "getitem": ("indexing", _NO_BITS),
    "setitem": ("indexing", _NO_BITS),
    "delitem": ("del", "take a slice, or free ancillas with program.release"),
}
_IN_PLACE_ONLY = {
    "ilshift": ("<<=", _SHIFT),
    "irshift": (">>=", _SHIFT),
    "itruediv": ("/=", "multiply by the inverse, as in X *= pow(k, -1, 1 << len(X))"),
    "ifloordiv": ("//=", _IN_PLACE),
    "imod": ("%=", "write `with program.modulo(N):` around the statements that change it"),
    "ipow": ("**=", _IN_PLACE),
}


class Value:
    """The base of the language's values. An operator that a subclass lacks raises an error."""

    _text: str
    """The value as the user wrote it, for messages and for the names of blocks."""

    __array_ufunc__ = None  # With this, numpy's integers leave their operators to us.

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._text}>"


def abridged(text: str) -> str:
    """Return a value's text, cut short if it is long."""
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}..."


def _refusal(symbol: str, advice: str) -> Callable[..., NoReturn]:
    def refuse(self: Value, *others: object) -> NoReturn:
        raise NetgenError(f"`{self._text}` does not support `{symbol}` here: {advice}")

    return refuse


_REFLECTED = {f"r{name}": row for name, row in _BINARY.items()}
for _name, _row in (_BINARY | _REFLECTED | _OTHERS | _IN_PLACE_ONLY).items():
    setattr(Value, f"__{_name}__", _refusal(*_row))
