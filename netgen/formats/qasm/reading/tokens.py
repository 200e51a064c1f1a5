"""Split OpenQASM text into tokens, one statement at a time, and parse its expressions."""

import re
from typing import NamedTuple

from netgen.errors import NetgenError
from netgen.textfile import quoted

INTEGER_COLUMN, FLOAT_COLUMN = "\x01", "\x02"
"""In a line's pattern, these stand where the lines that share it have their own numbers."""

_COMMENT = rb"//[^\n]*+|/\*.*?\*/"
# Before Python 3.11.5, `(...)*+` loses its place if a branch fails half way. `(?>...)` does not.
_GAP = re.compile(rb"(?>(?:\s++|" + _COMMENT + rb")*)", re.DOTALL)
_UP_TO_MARK = re.compile(
    rb'(?>(?:[^;{}/"]++|' + _COMMENT + rb'|/(?!\*)|"[^"\n]*+"|")*)[;{}]', re.DOTALL
)
_DIRECTIVE = re.compile(rb"(?:#\s*pragma\b|(pragma\b|@\w))[^\n]*+")
_TOKEN = re.compile(
    r"""[^\W\d]\w*+|[][(),;]|//[^\n]*+|/\*.*?\*/|0[xXbBoO]\w++
    |(?:[0-9][0-9_]*+\.?+[0-9_]*+|\.[0-9][0-9_]*+)(?:[eE][-+]?[0-9]++)?
    |"[^"\n]*+"|'[^'\n]*+'|->|\+\+|&&|\|\||(?:\*\*|<<|>>|[-+*/%&|^<>=!])=?|\S""",
    re.VERBOSE | re.DOTALL,
)
_LEVELS = ("++", "||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %", "", "**")
_BINDING = {operator: level for level, text in enumerate(_LEVELS) for operator in text.split()}
_UNARY = _LEVELS.index("")
_SIZED_CASTS = frozenset(("int", "uint", "float", "angle", "bit"))
_UNITS = {
    **dict.fromkeys(("im", "j"), "complex numbers"),
    **dict.fromkeys(("dt", "ns", "us", "µs", "ms"), "durations"),
}
_LONGEST_NUMBER = 4000


class Node(NamedTuple):
    """A part of an expression.

    `sort` is "number", "name", "unary", "binary", "call", "cast", "index", "range", "set",
    "physical", "column", or "absent" for an omitted part. `text` is the name or operator.
    """

    sort: str
    text: str = ""
    parts: tuple["Node", ...] = ()
    number: float = 0


ABSENT = Node("absent")


class Tokens:
    """A stream of tokens that never reads past the `;`, `{` or `}` that ends the present one.

    Attributes:
        place: The byte offset of the first unread text.
        start: The byte offset of the statement that is being read.
        version: 2 or 3. The two give `^` different meanings.
        columns: The number of placeholders that have been taken.
    """

    def __init__(self, data: bytes, version: int) -> None:
        self.data, self.version = data, version
        self.place = self.start = self.columns = 0
        self._is_caret_a_power = False
        self._unread: list[str] = []
        """In reverse order."""

    def peek(self, ahead: int = 0) -> str:
        """Return a coming token without taking it, or "" if it is past the statement's end."""
        if not self._unread:
            self._load()
        return self._unread[-1 - ahead] if ahead < len(self._unread) else ""

    def take(self) -> str:
        """Take the next token."""
        if not self._unread:
            self._load()
        token = self._unread.pop()
        self.columns += token in (INTEGER_COLUMN, FLOAT_COLUMN)
        return token

    def holds_any(self, tokens: frozenset[str]) -> bool:
        """Return whether the rest of the statement has one of these tokens."""
        return not tokens.isdisjoint(self._unread)

    def accept(self, token: str) -> bool:
        """Take the next token if it is `token`, and return whether it was."""
        if self.peek() != token:
            return False
        self._unread.pop()
        return True

    def expect(self, token: str) -> None:
        """Take the next token. Raises `NetgenError` unless it is `token`."""
        if (found := self.take()) != token:
            raise NetgenError(f"expected {token!r}, not {quoted(found)}")

    def name(self) -> str:
        """Take an identifier. Raises `NetgenError` if the next token is something else."""
        if not (token := self.take()).isidentifier():
            raise NetgenError(f"expected a name, not {quoted(token)}")
        return token

    def is_followed_by(self, word: bytes) -> bool:
        """Whether the text after a finished statement starts with the keyword `word`."""
        start = self.after_gap()
        following = self.data[start + len(word) : start + len(word) + 1]
        is_whole = following < b"\x80" and not following.isalnum() and following != b"_"
        return self.data.startswith(word, start) and is_whole

    def after_gap(self) -> int:
        """Return the offset of the next token, past blanks and comments."""
        gap = _GAP.match(self.data, self.place)
        assert gap is not None
        return gap.end()

    def skip_directive(self) -> bool:
        """Pass over a pragma or an annotation at `place`, and return whether there was one."""
        found = _DIRECTIVE.match(self.data, self.place)
        if not found or (found[1] and self.version == 2):
            return False
        self.place = found.end()
        return True

    def expression(self, weakest: int = 0) -> Node:
        """Parse an expression whose operators bind at least as tightly as level `weakest`."""
        left = self._operand()
        while True:
            operator = self.peek()
            if operator == "^" and self._is_caret_a_power:
                operator = "**"
            level = _BINDING.get(operator, -1)
            if level < weakest:
                return left
            self._unread.pop()
            right = self.expression(_UNARY if operator == "**" else level + 1)
            left = Node("binary", operator, (left, right))

    def expressions(self, closing: str) -> tuple[Node, ...]:
        """Parse expressions between commas, and then the token `closing`."""
        items = []
        while not self.accept(closing):
            items.append(self.expression())
            if (token := self.take()) == closing:
                break
            if token != ",":
                raise NetgenError(f"expected ',' or {closing!r}, not {quoted(token)}")
        return tuple(items)

    def angles(self) -> tuple[Node, ...]:
        """Parse a gate's arguments. Only here is `^` a power in OpenQASM 2: pytket's bits XOR."""
        self._is_caret_a_power = self.version == 2
        angles = self.expressions(")")
        self._is_caret_a_power = False
        return angles

    def skipped_expressions(self) -> tuple[Node, ...]:
        """Pass over any text up to the closing bracket. Returns an absent node for each item."""
        depth, items = 1, int(self.peek() != ")")
        while depth:
            if (token := self.take()) in (";", "{", "}"):
                raise NetgenError(f"expected ')', not {quoted(token)}")
            depth += (token in ("(", "[")) - (token in (")", "]"))
            items += token == "," and depth == 1
        return (ABSENT,) * items

    def selection(self) -> Node:
        """Parse what follows `[`: an index, a set, or a range `start:stop` or `start:step:stop`."""
        parts = [ABSENT if self.peek() == ":" else self.expression()]
        while len(parts) < 3 and self.accept(":"):
            parts.append(ABSENT if self.peek() in (":", "]") else self.expression())
        self.expect("]")
        if len(parts) == 1:
            return parts[0]
        return Node("range", "", (parts[0], parts[1] if len(parts) == 3 else ABSENT, parts[-1]))

    def _operand(self) -> Node:
        token = self.take()
        if token.isidentifier():
            node = Node("name", token)
            if self.accept("("):
                node = Node("call", token, self.expressions(")"))
        elif token[0] in "0123456789" or (token[0] in ".\"'" and len(token) > 1):
            if (unit := self.peek()) in _UNITS:
                raise NetgenError(f"{_UNITS[unit]} such as {token}{unit} are not supported here")
            return Node("number", "", (), _number(token))
        elif token in ("-", "+", "!", "~"):
            return Node("unary", token, (self.expression(_UNARY),))
        elif token == "(":
            node = self.expression()
            self.expect(")")
        elif token == "{":
            return Node("set", "", self.expressions("}"))
        elif token == "$":
            return Node("physical", "", (self._operand(),))
        elif token in (INTEGER_COLUMN, FLOAT_COLUMN):
            return Node("column", token, (), self.columns - 1)
        else:
            raise NetgenError(f"expected a name or a number, not {quoted(token)}")
        while self.accept("["):
            selection = self.selection()
            if node.text in _SIZED_CASTS and node.sort == "name" and self.accept("("):
                node = Node("cast", token, (selection, *self.expressions(")")))
            else:
                node = Node("index", "", (node, selection))
        return node

    def _load(self) -> None:
        self.start = self.place = self.after_gap()
        while self.skip_directive():
            self.start = self.place = self.after_gap()
        found = _UP_TO_MARK.match(self.data, self.place)
        if not found:
            raise NetgenError("the file ends inside a statement; it may have been cut short")
        text, self.place = found[0].decode(), found.end()
        tokens = _TOKEN.findall(text)
        if "//" in text or "/*" in text:
            tokens = [token for token in tokens if not token.startswith(("//", "/*"))]
        self._unread = tokens[::-1]


def _number(token: str) -> float:
    """A string of bits in quotes is a number too."""
    try:
        if len(token) <= _LONGEST_NUMBER:
            if token[0] in "\"'":
                return int(token[1:-1], 2)
            if token[1:2] in ("x", "X", "b", "B", "o", "O"):
                return int(token, 0)
            return int(token) if token.replace("_", "").isdigit() else float(token)
    except ValueError:
        pass
    raise NetgenError(f"cannot read the number {quoted(token)}")
