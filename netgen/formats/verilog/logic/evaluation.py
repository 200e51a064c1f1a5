"""Turns Verilog expressions into logic, by the width and sign rules of IEEE 1364-2005, section 5.

There are three passes over an expression. The first finds each operation's own width and sign,
from the leaves up. The second passes the width and sign of the whole down to the operands that
take them from their context. The third builds the logic.
"""

from netgen.errors import NetgenError
from netgen.formats.collector import require_width
from netgen.formats.nets import Nets
from netgen.formats.verilog.expressions import LEAF, Expression, plain_name
from netgen.formats.verilog.logic import words
from netgen.formats.verilog.logic.operators import NEGATED, arithmetic, condition, past_the_end
from netgen.formats.verilog.logic.signals import INTEGER_BITS, Signal, number_digits, part_of
from netgen.formats.verilog.logic.source import NeedsYosys
from netgen.formats.verilog.logic.words import Word
from netgen.logic.graph import FALSE
from netgen.textfile import quoted

_SIZED_BY_OPERANDS = {
    *("Unot", "Uminus", "And", "Or", "Xor", "Xnor"),
    *("Plus", "Minus", "Times", "Divide", "Mod"),
}
_SIZED_BY_LEFT = {"Sll", "Sla", "Srl", "Sra", "Power"}
_COMPARISONS = {"Eq", "NotEq", "Eql", "NotEql", "LessThan", "GreaterThan", "LessEq", "GreaterEq"}
_SELECTS = {"Pointer", "Partselect", "PlusSelect", "MinusSelect"}


class Scope:
    """The signals of one instance of a module, whose nets' names start with `prefix`."""

    def __init__(self, nets: Nets, prefix: str) -> None:
        self.nets, self.prefix = nets, prefix
        self.signals: dict[str, Signal] = {}

    def word(self, expression: Expression, width: int = 0) -> tuple[Word, bool]:
        """Return the value, at least `width` bits wide, and whether it is signed."""
        return _Evaluation(self, expression).word(len(expression.operations) - 1, width)

    def integer(self, expression: Expression) -> int:
        """Return the value of a constant expression. Raises `NetgenError` if it is not one."""
        return _Evaluation(self, expression).integer(len(expression.operations) - 1)

    def targets(self, expression: Expression) -> list[str]:
        """Return the nets on the left of an assignment, least significant first."""
        return _Evaluation(self, expression).targets(len(expression.operations) - 1)

    def signal(self, leaf: str) -> Signal:
        """Return what a name, a name with a constant index, or a number stands for."""
        if leaf in self.signals:
            return self.signals[leaf]
        if leaf[0] in "'0123456789":
            digits, is_signed = number_digits(leaf)
            bits = [self.nets.unknown() if bit == "x" else int(bit) for bit in reversed(digits)]
            return Signal(bits, is_signed)
        name, *index = leaf.split() if leaf[0] == "\\" else leaf.replace("[", " [").split()
        name = plain_name(name)
        if not index:  # A name that is not declared is a net of one bit.
            return self.signals.get(name) or Signal([self.prefix + name])
        if name not in self.signals:
            raise NetgenError(f"{quoted(name)} is not declared")
        return part_of(self.signals[name], int(index[0][1:-1]), 1, name)

    def values(self, signal: Signal) -> Word:
        """Return the literals of a signal's bits."""
        return [self.nets.value(bit) if isinstance(bit, str) else bit for bit in signal.bits]


def takes_context(expression: Expression) -> bool:
    """Return whether the expression is computed at the width of what it is assigned to."""
    return expression.operations[-1].kind in {*_SIZED_BY_OPERANDS, *_SIZED_BY_LEFT, "Cond"}


class _Evaluation:
    """One expression in one scope. Operations are known by their positions."""

    def __init__(self, scope: Scope, expression: Expression) -> None:
        self._scope, self._nets = scope, scope.nets
        self._operations, self._leaves = expression
        self._signals: dict[int, Signal] = {}
        self._types: list[tuple[int, bool]] = []
        for position, (kind, operands, _) in enumerate(self._operations):
            self._types.append(self._own_type(position, kind, operands))

    def word(self, root: int, width: int = 0) -> tuple[Word, bool]:
        start, types = self._operations[root].start, self._types
        contexts = {root: (max(width, types[root][0]), types[root][1])}
        for position in range(root, start - 1, -1):
            kind, operands, _ = self._operations[position]
            if position in contexts and position not in self._signals:
                contexts.update(self._operand_contexts(kind, operands, contexts[position]))
        values: dict[int, Word] = {}
        for position in sorted(contexts):
            kind, operands, _ = self._operations[position]
            width, is_signed = contexts[position]
            if position in self._signals:
                value = self._scope.values(self._signals[position])
            else:
                signs = [contexts[each][1] for each in operands]
                value = self._apply(kind, operands, [values.pop(each) for each in operands], signs)
                value = words.inverted(value) if kind in NEGATED else value
            values[position] = words.resized(value, width, is_signed)
        return values[root], contexts[root][1]

    def integer(self, root: int) -> int:
        value = words.value_of(*self.word(root))
        if value is None:
            raise NetgenError("a width, a count or the bound of a range must be a constant")
        return value

    def targets(self, root: int) -> list[str]:
        nets: list[str] = []
        pending = [root]
        while pending:
            kind, operands, _ = self._operations[position := pending.pop()]
            bits = self._signals[position].bits if position in self._signals else [FALSE]
            if kind == "Concat":
                pending += operands
            elif isinstance(bits[0], str):
                nets += map(str, bits)
            else:
                raise NetgenError("only nets, and constant parts of them, can be assigned to")
        return nets

    def _own_type(self, position: int, kind: str, operands: tuple[int, ...]) -> tuple[int, bool]:
        if kind == LEAF:
            signal = self._signals[position] = self._scope.signal(self._leaves[operands[0]])
            return len(signal.bits), signal.is_signed
        types = [self._types[each] for each in operands]
        if kind != "Concat" and not all(width for width, _ in types):
            raise NetgenError("a replication of 0 may stand only in a concatenation with more")
        if kind in _SIZED_BY_OPERANDS or kind == "Cond":
            return _common(types[1:] if kind == "Cond" else types)
        if kind in _SIZED_BY_LEFT:
            return types[0]
        if kind in _SELECTS:
            return self._select_width(position, kind, operands), False
        if kind in ("Concat", "Repeat"):
            is_repeat = kind == "Repeat"
            width = (
                types[0][0] * self.integer(operands[1]) if is_repeat else sum(w for w, _ in types)
            )
            if width < 0:
                raise NetgenError("a replication count cannot be negative")
            require_width(width)
            return width, False
        if kind in ("$signed", "$unsigned", "$clog2") and len(operands) == 1:
            return INTEGER_BITS if kind == "$clog2" else types[0][0], kind != "$unsigned"
        if kind.startswith("$"):
            raise NeedsYosys(f"the system function {quoted(kind)}")
        return 1, False

    def _select_width(self, position: int, kind: str, operands: tuple[int, ...]) -> int:
        """Return the width of a part of a vector, and note its bits if its place is constant."""
        if self._operations[operands[0]].kind != LEAF:
            raise NeedsYosys("an array")
        signal = self._signals[operands[0]]
        name = self._leaves[self._operations[operands[0]].operands[0]]
        if kind == "Partselect":
            lsb: int | None = self.integer(operands[2])
            width = (self.integer(operands[1]) - (lsb or 0)) * signal.step + 1
        else:
            width = 1 if kind == "Pointer" else self.integer(operands[2])
            base = words.value_of(*self.word(operands[1]))
            lsb = None if base is None else base - _bits_below(kind, signal, width) * signal.step
        if width < 1:
            raise NetgenError(f"a part of {quoted(name)} must run the same way as its range")
        require_width(width)
        if lsb is not None:
            self._signals[position] = part_of(signal, lsb, width, name)
        return width

    def _operand_contexts(
        self, kind: str, operands: tuple[int, ...], context: tuple[int, bool]
    ) -> dict[int, tuple[int, bool]]:
        if kind in _SIZED_BY_OPERANDS:
            return dict.fromkeys(operands, context)
        own = {each: self._types[each] for each in operands}
        if kind in _COMPARISONS:
            return dict.fromkeys(operands, _common(list(own.values())))
        if kind == "Cond":
            return own | dict.fromkeys(operands[1:], context)
        return own | {operands[0]: context} if kind in _SIZED_BY_LEFT else own

    def _apply(
        self, kind: str, operands: tuple[int, ...], values: list[Word], signs: list[bool]
    ) -> Word:
        """Return the result of an operation, before the negation that some kinds have."""
        nets, first, last = self._nets, values[0], values[-1]
        match kind:
            case "Cond":
                return words.chosen(nets, nets.any_of(first), values[1], last)
            case "Concat":
                return [bit for value in reversed(values) for bit in value]
            case "Repeat":
                return first * self.integer(operands[1])
            case "$signed" | "$unsigned":
                return first
            case "$clog2":
                logarithm = max(self.integer(operands[0]) - 1, 0).bit_length()
                return words.constant(logarithm, INTEGER_BITS)
        if kind in _SELECTS:
            return self._variable_select(kind, operands, first, values[1], signs[1])
        if kind in _SIZED_BY_OPERANDS or kind in _SIZED_BY_LEFT:
            return arithmetic(nets, kind, first, last, (signs[0], signs[-1]))
        return [condition(nets, kind, first, last, signs[0])]

    def _variable_select(
        self, kind: str, operands: tuple[int, ...], bits: Word, index: Word, is_signed: bool
    ) -> Word:
        """Bits outside the vector are unknown, and a part may lie partly outside at either end."""
        nets, signal = self._nets, self._signals[operands[0]]
        width = 1 if kind == "Pointer" else self.integer(operands[2])
        size = max(len(index), INTEGER_BITS) + 2
        index = words.resized(index, size, is_signed)
        offset = width - 1 - _bits_below(kind, signal, width) - signal.lsb * signal.step
        steps = words.negated_if(nets, int(signal.step < 0), index)
        amount = words.add(nets, steps, words.constant(offset, size))[:-1]
        outside = past_the_end(nets)
        return words.shifted_down(nets, [outside] * (width - 1) + bits, amount, outside, width)


def _common(types: list[tuple[int, bool]]) -> tuple[int, bool]:
    return max(types[0][0], types[-1][0]), types[0][1] and types[-1][1]


def _bits_below(kind: str, signal: Signal, width: int) -> int:
    """Return how many bits of an indexed part are less significant than its base."""
    return width - 1 if (kind == "MinusSelect") == (signal.step > 0) else 0
