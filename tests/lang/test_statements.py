"""Each statement on every input, against the same line of text run on Python's integers."""

import random
from contextlib import ExitStack
from itertools import product

import pytest
from support import run_classical

import netgen
from netgen.lang import Program, Table
from netgen.netlist import Kind
from netgen.netlist.counts import count
from netgen.passes import erase_by_measurement, reuse_ancillas

TABLE = [3, -2, 7, 0, 5, 1, 6, 4, 11, 9, -7, 2, 2, 0, 13, 8]
STYLES = [
    {},
    {"measured": True},
    {"routines": "shallow"},
    {"routines": "paper"},
]
GUARDS = [None, "C[0]", "~C[0]", "X[0]", "(Y != 1) & C[0]"]


class Number(int):
    """An integer that can be indexed as a register is."""

    def __new__(cls, bits, width, signed):
        self = super().__new__(cls, bits - (bits >> width - 1 << width if signed else 0))
        self.bits = [bits >> i & 1 for i in range(width)]
        return self

    def __getitem__(self, index):
        bits = self.bits[index]
        return Truth(bits) if isinstance(index, int) else sum(b << i for i, b in enumerate(bits))

    def __iter__(self):
        return iter(self.bits)


class Truth(int):
    def __invert__(self):
        return Truth(1 - self)


def run(netlist, inputs):
    """Bit-sliced, with a sign for each input. Returns the final states and the signs."""
    ones = (1 << inputs) - 1
    columns = [
        sum((state >> wire & 1) << state for state in range(inputs)) if inputs >> wire > 1 else 0
        for wire in range(netlist.qubits)
    ]
    signs = 0
    for gate in netlist.gates:
        fires = ones
        for control in gate.controls:
            fires &= columns[control] if control >= 0 else ~columns[~control]
        if gate.kind is Kind.X:
            columns[gate.targets[0]] ^= fires
        else:
            assert gate.kind is Kind.Z
            signs ^= fires & columns[gate.targets[0]]
    data = inputs.bit_length() - 1
    assert not any(columns[data:]), "an ancilla is left dirty"
    return [
        (sum((columns[wire] >> state & 1) << wire for wire in range(data)), signs >> state & 1)
        for state in range(inputs)
    ]


def built(statement, shapes, guard=None, inverted=False, modulus=None, spare=None, **style):
    """`shapes` gives the widths of Z, X and Y. A negative width is a signed register."""
    budget = spare and sum(map(abs, shapes)) + 1 + spare
    program = Program(max_qubits=budget, **style)
    names = {"program": program, "T": Table(TABLE)}
    for name, shape in zip("ZXYC", [*shapes, 1], strict=True):
        names[name] = program.register(name, abs(shape), signed=shape < 0)
    with ExitStack() as stack:
        if guard:
            stack.enter_context(program.when(eval(guard, names)))
        if inverted:
            stack.enter_context(program.inverted())
        if modulus:
            stack.enter_context(program.modulo(modulus))
        exec(statement, names)
    netlist = reuse_ancillas(program.netlist())
    assert not budget or netlist.qubits <= budget
    return netlist


def check(statement, shapes, meaning=None, guard=None, inverted=False, modulus=None, **options):
    """The meaning is Python that may assign Z, X, Y or `minus`. By default it is the statement."""
    netlist = built(statement, shapes, guard, inverted, modulus, **options)
    widths = [*map(abs, shapes), 1]
    starts = [sum(widths[:i]) for i in range(4)]
    code, holds = compile(meaning or statement, "", "exec"), compile(guard or "1", "", "eval")
    numbers = [
        [Number(bits, abs(shape), shape < 0) for bits in range(1 << abs(shape))]
        for shape in [*shapes, 1]
    ]
    expected = []
    for values in product(*reversed(numbers)):
        names = dict(zip("CYXZ", values, strict=True), T=TABLE, minus=0)
        if eval(holds, names) and not (modulus and names["Z"] >= modulus):
            exec(code, names)
            names["Z"] %= modulus or 1 << widths[0]
        parts = zip("ZXYC", widths, starts, strict=True)
        state = sum(names[name] % (1 << width) << start for name, width, start in parts)
        expected.append((state, int(names["minus"])))
    if inverted:
        backwards = {state: (start, minus) for start, (state, minus) in enumerate(expected)}
        expected = [backwards[state] for state in range(len(expected))]
    assert run(netlist, len(expected)) == expected, (statement, shapes, guard, modulus, options)


def settings(seed, amount, guards=GUARDS):
    """Every style and guard in turn, on registers of random widths and signs."""
    rng = random.Random(seed)
    for index in range(amount):
        shapes = [rng.randint(1, widest) * rng.choice([1, -1]) for widest in (4, 3, 3)]
        options = {"guard": guards[index % len(guards)], "inverted": rng.random() < 0.3}
        yield shapes, options | STYLES[index % len(STYLES)]


ROUNDS = [6, pytest.param(40, marks=pytest.mark.slow)]
OPERANDS = [
    "X",
    "X << 1",
    "X >> 1",
    "X >> 5",
    "X << 7",
    "-X",
    "7 * X",
    "X * -11 + 3",
    "X - Y",
    "5 - X - X",
    "X * Y",
    "X * X",
    "X * X[::-1]",
    "-2 * X * Y",
    "3 * X * Y",
    "(X + 1) * (Y - 2)",
    "X * Y[0]",
    "X[0] * X",
    "sum(X) + sum(Y)",
    "X[:0] * Y + X[:0]",
    "T[X[:]]",
]


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.parametrize("operand", OPERANDS)
def test_adding_subtracting_and_xoring_an_expression(operand, rounds):
    rng = random.Random(operand)
    for shapes, options in settings(f"{operand}{rounds}", rounds):
        check(f"Z {rng.choice(['+=', '-=', '^='])} {operand}", shapes, **options)


@pytest.mark.parametrize("measured", [False, True])
@pytest.mark.parametrize("statement", ["Z += X", "Z ^= X", "Z += X * Y"])
def test_every_width_and_sign(statement, measured):
    others = [1, -1, 2, -2] if "Y" in statement else [1]
    for shapes in product([1, 2, 4], [1, -1, -2, 3, -3], others):
        check(statement, shapes, guard="C[0]" if sum(shapes) % 2 else None, measured=measured)


@pytest.mark.parametrize("guard", [None, "~C[0]"])
def test_multiplying_by_each_constant(guard):
    for width in range(1, 6):
        for k in range(-1, 1 << width, 2):
            check(f"Z *= {k}", [width, 1, 1], guard=guard, measured=k % 4 == 1)


CONDITIONS = [
    *(f"X {symbol} Y" for symbol in ("==", "!=", "<", "<=", ">", ">=")),
    "X == X[::-1]",
    "X[1:] < X",
    "X >= X",
    "X == Y << 1",
    "X > Y + 1",
    "2 - X >= 1",
    "-X == 1",
    "X + Y == 3",
    "X * Y > 2",
    "X * X - Y <= -1",
    "sum(X) == 2",
    "X[0] | Y[0]",
    "X[0] ^ Y[0] ^ X[0] ^ (Y > 0)",
    "X[0] == Y[0]",
    "X[0] != (Y < 1)",
    "X[0] < Y[0]",
    "X[0] | ~X[0]",
    "(X[0] & ~X[0]) | (X == Y)",
    "((X < Y) | (X == 1) | Y[0]) & ((X > 0) ^ C[0])",
    "((X[0] & Y[0]) == 0) ^ ((X[0] ^ C[0]) != 1)",
    "0 | X[0] & 1",
]


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.parametrize("condition", CONDITIONS)
def test_each_use_of_a_condition(condition, rounds):
    uses = [
        ("Z[0] ^= {}", "Z ^= {}"),
        ("program.flip_phase({})", "minus = {}"),
        ("with program.when(~({})): Z += 3", "Z += 0 if {} else 3"),
        ("Z -= {}", "Z -= {}"),
        ("with program.when({}): program.flip_phase()", "minus = {}"),
        ("program.flip_phase(~({}))", "minus = not ({})"),
    ]
    for index, (shapes, options) in enumerate(settings(f"{condition}{rounds}", rounds)):
        statement, meaning = (text.format(condition) for text in uses[index % len(uses)])
        check(statement, [2, *shapes[1:]], meaning, **options)


def test_comparisons_of_every_width_and_sign():
    for x, y in product([1, -1, 2, -2, 3, -3], repeat=2):
        statement = "Z[0] ^= X < Y; Z[1] ^= X == Y"
        check(statement, [2, x, y], "Z ^= (X < Y) + 2 * (X == Y)", measured=x > y)


@pytest.mark.parametrize("guard", [None, "C[0]", "(Y == 1) & ~C[0]"])
def test_swaps_and_rotations(guard):
    check("program.swap(Z, X)", [3, 3, 1], "Z, X = X, Z", guard)
    check("program.swap(Z[0], Z[1])", [2, 1, 1], "Z = Z[::-1]", guard, routines="shallow")
    rotated = "Z = Z << ({1}) % {0} | Z >> {0} - ({1}) % {0}"
    for width in range(1, 7):
        for places in range(-1, width + 1):
            meaning = rotated.format(width, places)
            check(f"program.rotate(Z, {places})", [width, 1, 1], meaning, guard)
    for width, shape in product([3, 4], [2, -3]):
        check("program.rotate(Z, X)", [width, shape, 1], rotated.format(width, "X"), guard)


MODULAR = ["5", "-1", "X", "X[:1]", "-X", "3 * X + 1", "X * Y", "2 * X * X - Y", "T[X[:]]", "X > 0"]


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.parametrize("operand", MODULAR)
def test_adding_modulo_a_constant(operand, rounds):
    rng = random.Random(operand)
    for shapes, options in settings(f"{operand}{rounds}", rounds):
        width = abs(shapes[0])
        statement = f"Z {rng.choice(['+=', '-='])} {operand}"
        check(statement, [width, *shapes[1:]], modulus=rng.randint(2, 1 << width), **options)


@pytest.mark.parametrize("modulus", [2, 3, 4, 5, 6, 7, 8, 9, 15])
def test_each_constant_and_register_modulo(modulus):
    width = modulus.bit_length()
    for k, guard in zip(range(modulus), [None, "C[0]", "~C[0]"] * 5, strict=False):
        check(f"Z += {k}", [width, 1, 1], guard=guard, modulus=modulus)
        if any(k * inverse % modulus == 1 for inverse in range(modulus)):
            check(f"Z *= {k}", [width, 1, 1], guard=guard, modulus=modulus, measured=k % 2)
    check("Z += X", [width, width, 1], modulus=modulus)


@pytest.mark.parametrize("statement", ["Z += X", "Z -= X + 5", "Z *= 3", "Z += X * X"])
def test_the_promise_of_a_range_saves_gates_and_keeps_the_result(statement):
    promised = f"with program.modulo(7, in_range=True), program.when(C[0]): {statement}"
    netlist = built(promised, [3, 3, 1])
    tested = built(statement, [3, 3, 1], "C[0]", modulus=7)
    assert count(netlist).toffoli < count(tested).toffoli
    for z, x, c in product(range(7), range(7), range(2)):
        names = {"Z": z, "X": x}
        exec(statement, names)
        rest = x << 3 | c << 7
        assert netgen.simulate(netlist, z | rest) == {(names["Z"] % 7 if c else z) | rest: 1}


@pytest.mark.parametrize(
    ("statement", "meaning", "spare"),
    [
        ("Z += X", None, 4),
        ("Z += X * Y", None, 6),
        ("Z += 11 * X", None, 6),
        ("Z *= 11", None, 3),
        ("program.flip_phase(Z == 9)", "minus = Z == 9", 3),
    ],
)
@pytest.mark.parametrize("guard", [None, "C[0]"])
def test_few_spare_qubits(statement, meaning, spare, guard):
    check(statement, [5, -2, 2], meaning, guard, spare=spare, measured=bool(guard))


def test_a_phase_flip_whose_flag_is_borrowed():
    check("program.flip_phase(Z == 37)", [8, 1, 1], "minus = Z == 37", spare=1)


@pytest.mark.parametrize(
    ("statement", "modulus"),
    [
        ("Z += X * Y", None),
        ("Z[0] ^= (X < Y) | (X == Y << 1)", None),
        ("program.flip_phase(X + Y > 2)", None),
        ("Z += X", 5),
        ("Z *= 3", 7),
    ],
)
def test_erasing_by_measurement_keeps_the_meaning(statement, modulus):
    netlist = built(statement, [3, 2, -2], "C[0]", modulus=modulus, measured=True)
    erased = erase_by_measurement(netlist)
    assert (erased.gates.kinds == Kind.MEASURE).any()
    assert netgen.compare(erased, netlist)


@pytest.mark.parametrize("measured", [False, True])
@pytest.mark.parametrize(
    ("statement", "modulus"),
    [
        ("Z += 0xB5A3D96F * X", None),
        ("Z *= 0xB5A3D96F", None),
        ("Z -= X * Y", None),
        ("Z *= 0xB5A3D96F", 1_000_003),
        ("Z += X * Y - 77 * Y", 1_000_003),
    ],
)
def test_wide_windows_on_samples(statement, modulus, measured):
    rng = random.Random(statement)
    netlist = built(statement, [20, -17, 11], "C[0]", modulus=modulus, measured=measured)
    states, expected = [rng.getrandbits(49) for _ in range(60)], []
    for state in states:
        z = state % 2**20
        names = {"Z": z, "X": Number(state >> 20 & 2**17 - 1, 17, True), "Y": state >> 37 & 2047}
        exec(statement, names)
        is_changed = state >> 48 and z < (modulus or 2**20)
        expected.append(state - z + names["Z"] % (modulus or 2**20) if is_changed else state)
    assert run_classical(netlist, states) == expected


def test_nested_conditions_cost_in_proportion():
    program = Program()
    X, Y, B = program.register("X", 600), program.register("Y", 600), program.register("B", 1)
    carry = X[0] & Y[0]
    for x, y in zip(X[1:], Y[1:], strict=True):
        carry = (x & y) | (carry & (x ^ y))
    B ^= carry
    netlist = program.netlist()
    assert count(netlist).toffoli <= 6 * 600
    start = 1 | (2**600 - 1) << 600
    assert netgen.simulate(netlist, start) == {start | 1 << 1200: 1}
