"""The instructions of a .kmx file, and the parser of one line."""

import re
from typing import NamedTuple

from netgen.errors import NetgenError, TooLarge
from netgen.limits import MAX_WIRES
from netgen.netlist import Kind
from netgen.textfile import quoted

GATES = {
    "X": (Kind.X, 0),
    "CX": (Kind.X, 1),
    "CCX": (Kind.X, 2),
    "Z": (Kind.Z, 0),
    "CZ": (Kind.Z, 1),
    "CCZ": (Kind.Z, 2),
    "SWAP": (Kind.SWAP, 0),
    "CSWAP": (Kind.SWAP, 1),
}
"""The gates that are their own inverses, each with its kind and its number of controls."""

_OPERANDS = {
    **{name: ("q" * (count + 1 + (kind is Kind.SWAP)),) for name, (kind, count) in GATES.items()},
    "Z_POW": ("qe",),
    "NEG": ("",),
    "R": ("q",),
    "HMR": ("qb",),
    "BIT_INVERT": ("b",),
    "BIT_STORE0": ("b",),
    "BIT_STORE1": ("b",),
    "PUSH_CONDITION": ("",),
    "POP_CONDITION": ("",),
    "REGISTER": ("r",),
    "APPEND_TO_REGISTER": ("qr", "br"),
    "INFO_TAG": ("",),
    "DEBUG_PRINT": ("", "q", "b", "r", "qb", "qr", "br", "qbr"),
}
"""The operands that each instruction may take, as a letter for each."""
_NOUNS = {"q": "a qubit", "b": "a bit", "r": "a register", "e": "an exponent"}
_UNCONDITIONAL = ("POP_CONDITION", "REGISTER", "APPEND_TO_REGISTER")
_LINE = re.compile(r'(\S+)([^"]*?)(?:\sif\s+b([0-9]{1,9}))?\s*(?:"([^"]*)")?')
_ID = re.compile(r"[qbr][0-9]{1,9}")
_EXPONENT = re.compile(r"[-+]?[0-9]{1,400}(?:\.[0-9]{1,400})?")
_ESCAPES = {"\\": "B", '"': "Q", "#": "P", "\n": "n", "\r": "r"}
_ESCAPED = {letter: character for character, letter in _ESCAPES.items()}


class Instruction(NamedTuple):
    """One line. `text` is the quoted text, or the exponent of a `Z_POW`."""

    name: str
    qubits: tuple[int, ...]
    bit: int | None
    register: int | None
    condition: int | None
    text: str


def parsed(line: str) -> Instruction:
    """Return the instruction on a line that has no comment. Raises `NetgenError` if it is wrong."""
    found = _LINE.fullmatch(line)
    if not found:
        raise NetgenError("quoted text must end the line, and have a mark at each end")
    name, words, text = found[1].upper(), found[2].split(), _unescaped(found[4] or "")
    if name not in _OPERANDS:
        raise NetgenError(f"unknown instruction {quoted(found[1])}; check its spelling")
    sorts = "".join(map(_sort_of, words))
    if sorts not in _OPERANDS[name]:
        wanted = ", ".join(_NOUNS[sort] for sort in _OPERANDS[name][0]) or "no operand"
        raise NetgenError(f"{name} takes {wanted}, not {quoted(' '.join(words))}")
    if found[3] and name in _UNCONDITIONAL:
        raise NetgenError(f"{name} takes no condition; remove the `if`")
    if not found[3] and name == "PUSH_CONDITION":
        raise NetgenError("PUSH_CONDITION needs a bit; write PUSH_CONDITION if b0")
    ids = {sort: [int(word[1:]) for word in words if word[0] == sort] for sort in "qbr"}
    if len(set(ids["q"])) < len(ids["q"]):
        raise NetgenError("the gate uses a qubit twice; its operands must differ")
    if max(ids["q"], default=0) >= MAX_WIRES:
        raise TooLarge(f"qubit q{max(ids['q'])} is past the limit of {MAX_WIRES:,} qubits")
    return Instruction(
        name,
        tuple(ids["q"]),
        ids["b"][0] if ids["b"] else None,
        ids["r"][0] if ids["r"] else None,
        int(found[3]) if found[3] else None,
        words[-1] if "e" in sorts else text,
    )


def in_quotes(text: str) -> str:
    """Return a user's text as the format quotes it. Only comments may hold more than ASCII."""
    escaped = (f"\\{_ESCAPES[each]}" if each in _ESCAPES else each for each in text)
    return '"' + re.sub(r"[^ -~]", "_", "".join(escaped)) + '"'


def _sort_of(word: str) -> str:
    if _ID.fullmatch(word):
        return word[0]
    return "e" if _EXPONENT.fullmatch(word) else "?"


def _unescaped(text: str) -> str:
    def character(escape: re.Match[str]) -> str:
        if escape[1] not in _ESCAPED:
            raise NetgenError(f"unknown escape {quoted(escape[0])}; write a backslash as \\B")
        return _ESCAPED[escape[1]]

    return re.sub(r"\\(.?)", character, text)
