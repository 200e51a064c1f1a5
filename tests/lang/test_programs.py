"""Programs in the language, against their meaning on integers."""

import operator
import random

import pytest
from support import run_classical

from netgen import NetgenError
from netgen.errors import CheckFailed
from netgen.lang import Program, Register, Table
from netgen.passes import reuse_ancillas
from netgen.verify import export

COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]
TABLE = [3, -2, 7, 0, 5, 1, 6, 4]


def signed(value, width=3):
    return value - (value >> width - 1 << width)


def outputs(program, bits):
    return run_classical(reuse_ancillas(program.netlist()), range(1 << bits))


@pytest.mark.parametrize("routines", ["compact", "paper", "paper-sqrt"])
@pytest.mark.parametrize("is_signed", [False, True])
@pytest.mark.parametrize("compare", COMPARISONS)
def test_comparisons_with_constants_in_and_out_of_range(compare, is_signed, routines):
    for k in range(-6, 10):
        program = Program(routines=routines)
        X, B = program.register("X", 3, signed=is_signed), program.register("B", 2)
        B[0] ^= compare(X, k)
        with program.when(compare(X, k)):
            B[1] ^= 1
        values = [signed(state % 8) if is_signed else state % 8 for state in range(32)]
        assert outputs(program, 5) == [s ^ 24 * compare(v, k) for s, v in enumerate(values)]


def random_condition(rng, Y, Z):
    """A condition, and its meaning."""
    k, i, compare = rng.randint(-5, 8), rng.randrange(3), rng.choice(COMPARISONS)
    return rng.choice(
        [
            (Y[i], lambda y, z: y >> i & 1),
            (~Y[i], lambda y, z: not y >> i & 1),
            (Y[i] & (Y[0] == 0), lambda y, z: y >> i & 1 and not y & 1),
            (compare(Y, k) & Z[i], lambda y, z: compare(y, k) and z >> i & 1),
            (~compare(Z, k), lambda y, z: not compare(signed(z), k)),
            (Y < Z[:], lambda y, z: y < z),
            (Y >= Z[:], lambda y, z: y >= z),
            (Y[:0] >= 0, lambda y, z: True),
        ]
    )


def random_statement(rng, Y, Z):
    """An operator, its operand, and the operand's value."""
    k, apply = rng.randint(-20, 20), rng.choice([operator.iadd, operator.isub, operator.ixor])
    operands = [
        (k, lambda y, z: k),
        (Y, lambda y, z: y),
        (Z, lambda y, z: signed(z)),
        (Table(TABLE)[Y], lambda y, z: TABLE[y]),
        (Table([9]).selected_by(Y[:1]), lambda y, z: 9 * (y & 1)),
    ]
    return apply, *rng.choice(operands)


@pytest.mark.parametrize("seed", range(45))
def test_random_programs_mean_what_they_say(seed):
    rng = random.Random(seed)
    budget = rng.choice([None, 20])
    program = Program(
        routines=rng.choice(["compact", "paper", "shallow"]), max_qubits=budget and 22
    )
    X, Y = program.register("X", 4), program.register("Y", 3)
    Z = program.register("Z", 3, signed=True)
    states = [(state % 16, state >> 4 & 7, state >> 7) for state in range(1024)]
    for _ in range(3):
        (outer, outer_holds), (inner, inner_holds) = (random_condition(rng, Y, Z) for _ in "ab")
        apply, operand, value = random_statement(rng, Y, Z)
        with program.when(outer), program.when(inner):
            apply(X, operand)
        states = [
            (apply(x, value(y, z)) % 16 if outer_holds(y, z) and inner_holds(y, z) else x, y, z)
            for x, y, z in states
        ]
    assert outputs(program, 10) == [x | y << 4 | z << 7 for x, y, z in states]


def test_computed_is_undone_and_inverted_runs_backwards():
    program = Program()
    X, Y, T = program.register("X", 3), program.register("Y", 3), program.ancillas("T", 3)

    def triple():
        T[:] += X
        T[1:] += X

    with program.inverted():
        with program.computed(triple):
            Y += T
        Y ^= 5
    assert outputs(program, 6) == [
        s % 8 | (((s >> 3) ^ 5) - 3 * (s % 8)) % 8 << 3 for s in range(64)
    ]


def change_what_the_condition_reads(program, X, Y):
    with program.when(X[:2] == 1):
        X += 1


def change_what_was_computed_from(program, X, Y):
    with program.computed(lambda: operator.iadd(Y, X)):
        X[0] ^= 1


def declare_inside_a_condition(program, X, Y):
    with program.when(X == 1):
        program.register("Z", 1)


def use_after_release(program, X, Y):
    T = program.ancillas("T", 2)
    program.release(T)
    X += T


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (
            change_what_the_condition_reads,
            "`X += k` changes a bit that the condition `X == k` reads",
        ),
        (change_what_was_computed_from, "yet to be uncomputed"),
        (declare_inside_a_condition, "cannot declare Z inside"),
        (use_after_release, "has been given back"),
        (lambda p, X, Y: operator.iadd(X, X[:2]), "changes a bit that it reads"),
        (lambda p, X, Y: operator.ixor(X[0], X > 2), "changes a bit that it reads"),
        (lambda p, X, Y: operator.setitem(X, 0, 1), "would erase it"),
        (lambda p, X, Y: operator.setitem(X, 0, Y[0]), "would erase it"),
        (lambda p, X, Y: bool(X == 1), "write `with program.when"),
        (lambda p, X, Y: operator.iadd(X, 0.5), "must be a whole number"),
        (lambda p, X, Y: operator.iadd(X, Program().register("Z", 3)), "another program"),
        (lambda p, X, Y: X[3], "has no bit 3"),
        (lambda p, X, Y: p.register("X", 1), "already a register named X"),
        (lambda p, X, Y: p.release(X), "not among the ancillas"),
        (lambda p, X, Y: Register.join([X, X[0]], "W"), "no bit twice"),
    ],
)
def test_misuse_is_refused_at_the_call(misuse, message):
    program = Program()
    with pytest.raises(NetgenError) as refusal:
        misuse(program, program.register("X", 3), program.register("Y", 3))
    assert message in str(refusal.value)


def test_a_false_promise_of_zero_stops_the_export(tmp_path):
    program = Program()
    X, T = program.register("X", 3), program.ancillas("T", 1)
    T ^= X == 5
    with pytest.raises(CheckFailed, match="ancilla T0 ends at 1 on input 0b00101"):
        export(program.netlist(), tmp_path / "leaky.real")
    assert not list(tmp_path.iterdir())
