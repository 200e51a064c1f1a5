"""`simulate` with the values of named registers, as a command and from Python."""

from pathlib import Path

import pytest

import netgen
from netgen import NetgenError
from netgen.lang import Program
from netgen.passes import reuse_ancillas

BELL = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg a[1];\nqreg b[2];\nh a[0];\ncx a[0],b[1];\n'
HALF_ADDER = """.version 1.0
.numvars 3
.variables x0 x1 x2
.inputs a b 0
.outputs g sum carry
.constants --0
.garbage 1--
.begin
t3 x0 x1 x2
t2 x0 x1
.end
"""


def product(marks=False):
    program = Program()
    X, Y = program.register("X", 3, signed=True), program.register("Y", 3)
    Z = program.register("Z", 6, signed=True, initialized=True)
    Z += X * Y
    if marks:
        program.flip_phase(Z == -15)
    return reuse_ancillas(program.netlist())


@pytest.mark.parametrize("name", ["product.qasm", "product.real"])
def test_registers_keep_their_names_and_signs_in_files(cli, name):
    netgen.write(product(), name)
    assert cli("simulate", name, "X=-3", "Y=5", "X=2 Y=0b11", "Y=1").out.splitlines() == [
        "X=-3 Y=5 Z=0 -> X=-3 Y=5 Z=-15",
        "X=2 Y=3 Z=0 -> X=2 Y=3 Z=6",
        "X=0 Y=1 Z=0 -> X=0 Y=1 Z=0",
    ]


def test_a_phase_is_shown(cli):
    netgen.write(product(marks=True), "a.qasm")
    assert cli("simulate", "a.qasm", "X=-3", "Y=5").out.endswith("Z=-15, phase -1\n")


def test_the_files_of_other_tools_have_registers_and_labels(cli):
    Path("bell.qasm").write_text(BELL)
    Path("adder.real").write_text(HALF_ADDER)
    assert cli("simulate", "bell.qasm", "b=1").out.splitlines() == [
        "a=0 b=1 -> 2 terms",
        "  +0.707107+0.000000j  a=0 b=1",
        "  +0.707107+0.000000j  a=1 b=3",
    ]
    assert cli("simulate", "adder.real", "a=1", "b=1").out == "a=1 b=1 -> sum=0 carry=1\n"
    with pytest.raises(NetgenError, match="superposition"):
        netgen.simulate(netgen.read("bell.qasm"), {"b": 1})


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("W=1", "no input register W; the circuit has X, Y, Z"),
        ("X=4", "does not fit X, which is signed and of width 3"),
        ("Y=-1", "does not fit Y"),
        ("Z=1", "fixed start value"),
        ("X=three", "cannot read the value"),
    ],
)
def test_bad_values_print_nothing(cli, given, message):
    netgen.write(product(), "a.qasm")
    outcome = cli("simulate", "a.qasm", "5", given)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize("name", ["a.qasm", "a.real"])
def test_the_inputs_of_a_synthesised_oracle_pass_through(cli, name):
    netgen.write(netgen.synthesize(lambda a, b: a + b, [2, 2], oracle="xor"), name)
    assert cli("simulate", name, "a=3", "b=2", "y=1").out == "a=3 b=2 y=1 -> a=3 b=2 y=4\n"


def test_from_python():
    assert netgen.simulate(product(), {"X": -4, "Y": 7}) == {"X": -4, "Y": 7, "Z": -28}
    program = Program()
    X, T = program.register("X", 2), program.ancillas("T", 1)
    T ^= X == 2
    with pytest.raises(NetgenError, match="an ancilla ends at 1"):
        netgen.simulate(program.netlist(), {"X": 2})
    with pytest.raises(NetgenError, match="whole number"):
        netgen.simulate(program.netlist(), "X=2")
