"""Whatever the language lacks is refused with advice, and leaves the program usable."""

import math
import operator
import warnings
from itertools import product

import numpy as np
import pytest
from support import run_classical

from netgen import NetgenError
from netgen.errors import NetgenWarning
from netgen.lang import Program, Register, Table
from netgen.lang.refusals import Value

STEMS = "add sub mul truediv floordiv mod pow matmul lshift rshift and or xor".split()  # noqa: SIM905
BINARY = [
    *(getattr(operator, f"__{prefix}{stem}__") for stem in STEMS for prefix in ("", "i")),
    *(getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge")),
    divmod,
]
UNARY = [operator.neg, operator.pos, operator.invert, abs, bool, int, float, round, math.floor, hex]


def names(program):
    X, Y, Z = (program.register(name, 3) for name in "XYZ")
    S = program.register("S", 3, signed=True)
    return {
        "program": program,
        "X": X,
        "Y": Y,
        "Z": Z,
        "S": S,
        "Table": Table,
        "Register": Register,
    }


def values_on(X):
    return [X, X[0], X > 2, X + 1, Table([1, 2])[X[:1]]]


def test_no_operator_raises_a_bare_error_or_answers_with_a_python_value():
    registers = names(Program())
    ours, others = values_on(registers["X"]), values_on(registers["Y"])
    plain = [0, 3, -1, True, np.int64(3), 0.5, None]
    calls = [(function, (value,)) for function, value in product(UNARY, ours)]
    pairs = [*product(ours, others + plain), *product(plain, ours)]
    calls += product(BINARY, pairs)
    for function, arguments in calls:
        try:
            result = function(*arguments)
        except NetgenError:
            continue
        assert isinstance(result, Value), (function, arguments)


@pytest.mark.parametrize(
    ("statement", "advice"),
    [
        ("Z += X // 2", "X >> k"),
        ("Z += X % 5", "program.modulo"),
        ("Z += X ** 2", "X * X"),
        ("Z += X * Y * Y", "at most two registers"),
        ("Z += (X + Y) >> 1", "program.computed"),
        ("Z += X << Y", "program.rotate"),
        ("Z += X << -1", "from 0 to"),
        ("Z ^= X & Y", "Z[i] ^= X[i] & Y[i]"),
        ("Z ^= X ^ Y", "Z ^= X and then Z ^= Y"),
        ("Z ^= ~X", "X ^= -1"),
        ("Z[0] ^= X == 1 | Y == 2", "brackets"),
        ("Z[0] ^= X[0] & Y", "brackets"),
        ("Z[0] ^= 1 < X < 5", "(1 < X) & (X < 5)"),
        ("Z[0] ^= X in (1, 2)", "| for `or`"),
        ("Z[0] ^= Table([1, 2])[X] == 2", "program.computed"),
        ("Z += X + (Y > 1)", "program.computed"),
        ("Z += [1, 2][X]", "Table(values)[X]"),
        ("Z += Table([1, 2])[X + 1]", "must be a register"),
        ("Z += (X + Y)[0]", "only a register has bits"),
        ("Z += X[0.5:]", "whole numbers"),
        ("X <<= 1", "program.rotate"),
        ("X &= Y", "would erase"),
        ("X[0] |= Y[0]", "would erase"),
        ("X[0], X[1] = X[1], X[0]", "program.swap"),
        ("X *= 2", "is odd"),
        ("X *= Y", "Z += X * Y"),
        ("X += X * Y", "changes a bit that it reads"),
        ("E = X >> 1; E += 1", "change a register"),
        ("program.swap(X, Y[:2])", "equal width"),
        ("program.swap(X[:2], X[1:])", "share no bit"),
        ("program.swap(X, 3)", "must be a register"),
        ("program.rotate(X, X[:1])", "changes a bit that it reads"),
        ("program.flip_phase(X)", "such as B[0]"),
        ("with program.when(X[0]): program.swap(X, Y)", "the condition"),
        ("with program.computed(None): pass", "takes a function"),
        ("with program.modulo(6): X *= 3", "no factor in common"),
        ("with program.modulo(9): X += 1", "at least 4 bits"),
        ("with program.modulo(3): S += 1", "unsigned"),
        ("with program.modulo(0): X += 1", "at least 2"),
    ],
)
def test_advice(statement, advice):
    with pytest.raises(NetgenError) as refusal:
        exec(statement, names(Program()))
    assert advice in str(refusal.value)


@pytest.mark.parametrize(
    "statement",
    ["with program.when(X == 3): Y += 1; X += 1", "with program.modulo(7): Z += X * Y"],
)
def test_a_refused_statement_leaves_no_gate_and_holds_no_ancilla(statement):
    program = Program(max_qubits=17)
    registers = names(program)
    with pytest.raises(NetgenError):
        exec(statement, registers)
    assert program.spare_qubits == 5
    registers["X"] += 1
    assert run_classical(program.netlist(), range(8)) == [1, 2, 3, 4, 5, 6, 7, 0]


def test_an_expression_that_is_assigned_instead_of_added_gives_a_warning():
    program = Program()
    X, Y = program.register("X", 3), program.register("Y", 3)
    Y += 2 * X + 1
    with warnings.catch_warnings(action="error"):
        program.netlist()
    X = X + 1
    with pytest.warns(NetgenWarning, match=r"`X \+ k` was never used"):
        program.netlist()
