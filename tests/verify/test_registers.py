"""Circuits against Python functions of their registers."""

import pytest

from netgen import NetgenError, compare, prove
from netgen.lang import Program
from netgen.passes import lower


def adder(width, signed=False):
    program = Program()
    X, Y = (program.register(name, width, signed=signed) for name in "XY")
    X += Y
    return program.netlist()


@pytest.mark.parametrize("gates", ["toffoli", "clifford+t"])
def test_results_wrap_and_a_difference_is_in_register_values(gates):
    netlist = adder(3) if gates == "toffoli" else lower(adder(3), gates)
    assert prove(netlist, lambda X, Y: {"X": X + Y}).strength == "proved"
    found = compare(netlist, lambda X, Y: {"X": X + Y + (X == 3 and Y == 6)}).counterexample
    assert (found.input, found.expected, found.actual) == ("X=3 Y=6", "X=2 Y=6", "X=1 Y=6")


def test_what_is_not_returned_must_not_change():
    assert not compare(adder(3), lambda: {})
    assert not compare(adder(3), lambda X, Y: {"X": X + Y, "Y": X})


def test_signed_registers_are_negative_numbers():
    check = compare(adder(3, signed=True), lambda X, Y: {"X": X + Y + (X == -4 and Y == -1)})
    assert check.counterexample.input == "X=-4 Y=-1"


@pytest.mark.parametrize("fault", [lambda X, Y: X == Y > 9, lambda X, Y: X * Y == 143])
def test_wide_registers_get_ties_and_small_values(fault):
    assert not compare(adder(40), lambda X, Y: {"X": X + Y + fault(X, Y)})


def test_where_picks_the_inputs_that_count():
    def without_carries(X, Y):
        return {"X": X | Y}

    check = compare(adder(3), without_carries, where=lambda X, Y: not X & Y)
    assert str(check).startswith("equal on all 27 inputs; ")
    assert "only the inputs that `where` accepts count" in check.assumptions
    assert not compare(adder(3), without_carries, where=lambda X: X < 2)


def test_a_condition_that_no_sample_meets_is_still_proved():
    lowered = lower(adder(8), "clifford+t")
    assert prove(lowered, lambda X: {"X": 2 * X}, where=lambda X, Y: X == Y == 77)


def test_a_sign_is_compared():
    program = Program()
    X = program.register("X", 4)
    unmarked = program.netlist()
    program.flip_phase(X == 5)
    assert compare(program.netlist(), lambda X: {"phase": -1 if X == 5 else 1}).phases
    assert compare(program.netlist(), lambda X: {"phase": 1 if X == 5 else -1})
    assert not compare(program.netlist(), lambda X: {"phase": -1 if X == 6 else 1})
    assert not compare(program.netlist(), lambda X: {})
    assert not compare(unmarked, lambda X: {"phase": -1 if X == 5 else 1})


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda A: {}, "takes A, but the circuit's registers are X, Y"),
        (lambda X: {"Z": X}, "returns 'Z'"),
        (lambda X: X, "must return the registers that change"),
        (lambda X: {"X": X / 2}, "not a whole number"),
        (lambda X: {"phase": -1} if X else {}, "on every input, or on none"),
        ("adder.real", "a netlist or a function"),
    ],
)
def test_a_function_that_does_not_fit_is_refused(function, words):
    with pytest.raises(NetgenError, match=words):
        compare(adder(2), function)
