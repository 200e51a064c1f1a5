"""`netgen verify` on pairs of files that a careless check gets wrong, with and without --prove."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest
from support import shared

from netgen.formats import read, write
from netgen.passes import lower


def real(names, gates, constants=None, garbage=None):
    marks = "-" * len(names.split())
    head = f".version 2.0\n.numvars {len(marks)}\n.variables {names}\n"
    head += f".constants {constants or marks}\n.garbage {garbage or marks}\n"
    return ".real", head + ".begin\n" + gates.replace("; ", "\n") + "\n.end\n"


def qasm(qubits, body, bits=0, ancilla=None):
    marks = json.dumps([f"q{ancilla}", {"constant": 0, "ancilla": True}])
    head = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
    head += f"// netgen:wire {marks}\n" * (ancilla is not None)
    head += f"qubit[{qubits}] q;\n" + f"bit[{bits}] c;\n" * (bits > 0)
    return ".qasm", head + body.replace("; ", ";\n") + ";\n" * bool(body)


def pla(inputs, outputs, rows, head=""):
    return ".pla", f".i {inputs}\n.o {outputs}\n{head}" + rows.replace("; ", "\n") + "\n.e\n"


def verilog(expression):
    ports = "input wire a, input wire b, input wire c, output wire y"
    return ".v", f"module m({ports});\n  assign y = {expression};\nendmodule\n"


def wide(gate, count):
    """A gate on qubit `count`, whose controls fire on one pattern of the qubits before it."""
    operands = ", ".join(f"q[{qubit}]" for qubit in range(count + 1))
    return f"negctrl({count // 2}) @ ctrl({count - count // 2}) @ {gate} {operands}"


def coin_tosses(count, value, then):
    tosses = (f"h q[{k + 1}]; c[{k}] = measure q[{k + 1}]; reset q[{k + 1}]" for k in range(count))
    return qasm(count + 1, "; ".join(tosses) + f"; if (c == {value}) {then}", count)


def needle(flipped):
    controls = [f"{'-' * ((k % 3 == 0) != (k == flipped))}a{k}" for k in range(24)]
    return real(f"{NAMES} y z", f"t25 {' '.join(controls)} y")


def saved(name, file):
    Path(name + file[0]).write_text(file[1])
    return name + file[0]


NAMES = " ".join(f"a{k}" for k in range(24))
OR_GATE = "t3 -a -b y"
CNOT = real("a b", "t2 b a")
BELL = "h q[0]; cx q[0], q[1]"
READ = "c[0] = measure q[0]; c[1] = measure q[1]"
CROSSED = "c[1] = measure q[0]; c[0] = measure q[1]"
WIRE = pla(1, 1, "1 1")
TRUSTING = "--use-constants --use-garbage"
ON_Q0 = "--inputs q0 --outputs q0"
MAJORITY = "11- 1; 1-1 1; -11 1"
RARE_CUBE = pla(24, 1, f"1{'-' * 23} 1; 0{'10' * 11}1 1")
ON_WIDE = f"--inputs {','.join(f'q{k}' for k in range(24))} --outputs q24"

DIFFERENT = {
    "each has its own constants": (
        real("a b y", OR_GATE, "--0", "11-"),
        real("a b y", OR_GATE, "--1", "11-"),
        TRUSTING,
        "y is held at 1 in the reference and at 0 in the circuit",
    ),
    "an extra qubit starts at its constant": (
        real("a b k", "t2 b a; t2 k b", "--1"),
        CNOT,
        "--use-constants",
        "k is held at 1",
    ),
    "an output is a coin toss": (
        qasm(2, "h q[1]; c[0] = measure q[1]; if (c[0]) x q[0]", 1),
        WIRE,
        ON_Q0,
        "probability 0.5",
    ),
    "an output is nearly certain": (qasm(1, "ry(0.001) q[0]"), WIRE, ON_Q0, "distance of 0.0005"),
    "one outcome in 2^3": (coin_tosses(3, 5, "x q[0]"), qasm(1, ""), "", "probability 0.125"),
    "one outcome in 2^7": (coin_tosses(7, 77, "x q[0]"), qasm(1, ""), "", "bits read 0b1001101"),
    "one outcome in 2^30": (coin_tosses(30, 123456789, "x q[0]"), qasm(1, ""), "", ""),
    "a sign on one outcome in 2^30": (coin_tosses(30, 987654321, "z q[0]"), qasm(1, ""), "", ""),
    "a small rotation": (qasm(1, "ry(0.0002) q[0]"), qasm(1, ""), "", "distance of 0.0001"),
    "a small change of angle": (
        qasm(2, f"{BELL}; rx(1.00002) q[1]"),
        qasm(2, f"{BELL}; rx(1) q[1]"),
        "",
        "distance of 1e-05",
    ),
    "another bit is written": (
        qasm(1, "c[1] = measure q[0]", 2),
        qasm(1, "c[0] = measure q[0]", 2),
        "",
        "1 in c[1]",
    ),
    "the bits are crossed": (
        qasm(2, f"x q[1]; {CROSSED}", 2),
        qasm(2, f"x q[1]; {READ}", 2),
        "",
        "1 in c[0]",
    ),
    "a measurement in the middle": (
        qasm(1, "h q[0]; c[0] = measure q[0]; h q[0]", 1),
        qasm(1, ""),
        "",
        "",
    ),
    "a mark in the file under test": (
        qasm(3, "swap q[0], q[1]; ccx q[2], q[0], q[1]", ancilla=2),
        qasm(3, "swap q[0], q[1]"),
        "",
        "--use-constants",
    ),
    "a marked ancilla stays set": (
        qasm(2, "x q[0]; cx q[0], q[1]; x q[0]", ancilla=1),
        qasm(2, "cx q[0], q[1]; x q[1]", ancilla=1),
        "",
        "ancilla q1 ends at 1",
    ),
    "a marked ancilla stays set on one input in 2^32": (
        qasm(33, wide("x", 32), ancilla=32),
        qasm(33, wide("x", 32), ancilla=32),
        "",
        "ancilla q32 ends at 1",
    ),
    "a wide sign": (qasm(44, f"h q[43]; {wide('z', 36)}"), qasm(44, "h q[43]"), "", "phase 1 pi"),
    "a wide small phase": (qasm(44, wide("p(0.01)", 36)), qasm(44, ""), "", "phase 0.0031831 pi"),
    "a wide rotation": (qasm(44, wide("ry(0.3)", 36)), qasm(44, ""), "", ""),
    "a wide gate against a table": (
        real(f"{NAMES} y", f"t2 a0 y; t25 {NAMES} y", "-" * 24 + "0", "1" * 24 + "-"),
        pla(24, 1, f"1{'-' * 23} 1"),
        "",
        "(wrong on y)",
    ),
    "a missing cube": (qasm(25, "cx q[0], q[24]"), RARE_CUBE, ON_WIDE, "(wrong on q24)"),
    "a missing cube, with amplitudes": (
        qasm(26, "ry(1) q[25]; cx q[0], q[24]"),
        RARE_CUBE,
        ON_WIDE,
        "expected 0b-1---",
    ),
    "xnor is one operator": (verilog("a ^~ b & c"), verilog("a ^ ~b & c"), "", ""),
    "a dash under type f": (real("a", "t1 a"), pla(1, 1, "- -", ".type f\n"), "", ""),
    "outputs in another order": (
        real("a b s c", "t3 a b c; t2 a s; t2 b s", "--00", "11--"),
        pla(2, 2, "01 01; 10 01; 11 10"),
        "",
        "with --outputs c,s it is equal on all 4 inputs",
    ),
    "equal only from zero": (
        qasm(2, f"cx q[0], q[1]; {BELL}; {READ}", 2),
        qasm(2, f"{BELL}; {READ}", 2),
        "",
        "with --from-zero they are equal",
    ),
    "strict about final measurements": (
        qasm(2, BELL),
        qasm(2, f"{BELL}; {READ}", 2),
        "--strict",
        "",
    ),
}

EQUAL = {
    "a constant 1 as a control": (
        real("a b k", "t3 b k a", "--1"),
        CNOT,
        "--use-constants",
        "k is held at 1",
    ),
    "other constants, the same function": (
        real("a b y", f"{OR_GATE}; t1 y; t1 a", "--0", "11-"),
        real("a b y", OR_GATE, "--1", "11-"),
        TRUSTING,
        "the garbage on a, b is ignored",
    ),
    "a qubit that only the reference has": (CNOT, real("a b c", "t3 -c b a"), "", "c is held at 0"),
    "both ON and don't-care": (
        real("a b c y", "t3 a b y; t3 a c y", "---0", "111-"),
        pla(3, 1, f"{MAJORITY}; -11 -"),
        "",
        "don't-cares are not compared",
    ),
    "an oracle against a table without labels": (
        real("a b y", "t3 a b y", "--0"),
        pla(2, 1, "11 1"),
        "",
        "the table's outputs are on y, matched by position",
    ),
    "routed": (
        qasm(2, f"ry(1) q[0]; cx q[0], q[1]; swap q[0], q[1]; {CROSSED}", 2),
        qasm(2, f"ry(1) q[0]; cx q[0], q[1]; {READ}", 2),
        "",
        "only what they measure is compared",
    ),
    "not measured at the end": (
        qasm(2, BELL),
        qasm(2, f"{BELL}; {READ}", 2),
        "",
        "the final measurements into c[0], c[1], which the other circuit lacks, are left out",
    ),
    "a phase before a measurement": (
        qasm(2, f"{BELL}; t q[1]; {READ}", 2),
        qasm(2, f"{BELL}; {READ}", 2),
        "",
        "with phases",
    ),
    "a reset by measurement": (
        qasm(1, "c[0] = measure q[0]; if (c[0]) x q[0]; h q[0]", 1),
        qasm(1, "reset q[0]; h q[0]"),
        "",
        "the outcomes in c[0] are not compared",
    ),
    "a rounded angle": (qasm(1, "rx(1.00000001) q[0]"), qasm(1, "rx(1) q[0]"), "", "to within"),
    "ordinary logic": (verilog("a ^~ b & c"), verilog("~(a ^ (b & c))"), "", ""),
}

with_and_without_proof = pytest.mark.parametrize("prove", [[], ["--prove"]], ids=["", "prove"])


def verify(cli, circuit, reference, *options):
    return cli("verify", saved("one", circuit), "--against", saved("other", reference), *options)


@with_and_without_proof
@pytest.mark.parametrize("case", DIFFERENT)
def test_differences_are_found(cli, case, prove):
    circuit, reference, options, words = DIFFERENT[case]
    status, out, _ = verify(cli, circuit, reference, *options.split(), *prove)
    assert (status, "differs from" in out, words in out) == (1, True, True), out


@with_and_without_proof
@pytest.mark.parametrize("case", EQUAL)
def test_equal_pairs_pass_and_name_their_assumptions(cli, case, prove):
    circuit, reference, options, words = EQUAL[case]
    status, out, _ = verify(cli, circuit, reference, *options.split(), *prove)
    assert (status, words in out) == (0, True), out
    assert ("proved equal" if prove else "equal on all") in out


@with_and_without_proof
@pytest.mark.parametrize("gates", ["cx", "clifford+t"])
def test_lowered_wide_gates_are_found(cli, gates, prove):
    for name, flipped in (("one", None), ("other", 7)):
        write(lower(read(saved(name, needle(flipped))), gates), f"{name}.qasm")
    for reference in ("other.qasm", "other.real", saved("nothing", qasm(26, ""))):
        assert cli("verify", "one.qasm", "--against", reference, *prove).status == 1
    assert cli("verify", "one.qasm", "--against", "one.real", *prove).status == 0


def test_files_of_one_name_are_told_apart(cli):
    Path("old").mkdir()
    out = cli("verify", saved("a", CNOT), "--against", saved("old/a", real("a b", ""))).out
    assert out.startswith(f"a.real differs from {Path('old/a.real')}\n")


def test_json_has_the_verdict_and_its_assumptions(cli):
    equal = json.loads(verify(cli, CNOT, real("a b c", "t3 -c b a"), "--json").out)
    assert equal == {
        "file": "one.real",
        "reference": "other.real",
        "passed": True,
        "strength": "all inputs",
        "cases": 4,
        "phases": False,
        "tolerance": 0,
        "assumptions": ["c is held at 0"],
    }
    status, out, _ = verify(cli, CNOT, real("a b", ""), "--json")
    found = {"input": "0b10", "expected": "0b10", "actual": "0b11"}
    assert (status, json.loads(out)["counterexample"]) == (1, found)


@pytest.mark.slow
def test_a_rare_outcome_is_found_when_both_circuits_measure(cli):
    sides = (coin_tosses(22, value, "x q[0]") for value in (1234567, 1234568))
    assert verify(cli, *sides, "--from-zero").status == 1


@pytest.mark.parametrize(
    ("reference", "options"),
    [
        (CNOT, "--inputs a,b"),
        (CNOT, "--measured-only"),
        (CNOT, "--prove --timeout 0"),
        (CNOT, "--timeout nan"),
        (real("x y", ""), "--by-name"),
        (real("a b", "", garbage="11"), "--use-garbage"),
        (WIRE, ""),
        (WIRE, "--inputs a --outputs nowhere"),
        (WIRE, "--inputs a --outputs a --use-garbage"),
        ((".real", "nonsense"), ""),
        ((".txt", ""), ""),
    ],
)
def test_a_question_that_cannot_be_asked_is_not_a_difference(cli, reference, options):
    status, out, err = verify(cli, CNOT, reference, *options.split())
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_a_public_circuit_whose_outputs_are_in_another_order(cli):
    files = *shared("benchmarks/real/rd53_131.real"), *shared("benchmarks/pla/rd53.pla")
    status, out, _ = cli("verify", files[0], "--against", files[1])
    assert (status, "matched by position" in out, "--outputs g,a,f" in out) == (1, True, True)
    assert cli("verify", files[0], "--against", files[1], "--outputs", "g,a,f").status == 0


def test_small_files_are_checked_without_numba(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cases = ["a wide sign", "one outcome in 2^7", "a missing cube", "xnor is one operator"]
    commands = [
        ["verify", saved(f"one{k}", one), "--against", saved(f"other{k}", other), *options.split()]
        for k, (one, other, options, _) in enumerate([*map(DIFFERENT.get, cases), EQUAL["routed"]])
    ]
    code = f"import sys; from netgen.cli.main import main; [main(each) for each in {commands}]"
    code += "; sys.exit('numba' in sys.modules)"
    assert not subprocess.run(
        [sys.executable, "-c", code], capture_output=True, check=False
    ).returncode


def test_a_folder_gets_a_row_for_each_file_and_one_bad_file_stops_no_other(cli):
    for folder in ("new", "old"):
        Path(folder).mkdir()
    for name in ("same", "other", "broken", "alone", "and_7"):
        saved(f"new/{name}", (".real", "nonsense") if name == "broken" else CNOT)
    for name, file in (("same", CNOT), ("other", real("a b", "")), ("broken", CNOT)):
        saved(f"old/{name}", file)
    saved("old/and", pla(2, 2, "01 11; 10 10; 11 01"))
    status, out, err = cli("verify", "new", "--against", "old", "--format", "csv")
    rows = {row["file"]: row for row in csv.DictReader(out.splitlines())}
    assert (status, len(rows), err.count("\n")) == (1, 5, 2)
    assert rows["same.real"]["check"].startswith("proved equal")
    assert rows["other.real"]["check"].startswith("differs")
    assert (rows["and_7.real"]["reference"], rows["and_7.real"]["check"][:5]) == (
        "and.pla",
        "equal",
    )
    assert "no file of its name" in rows["alone.real"]["error"]


def test_vectors_that_are_numbered_from_the_other_end_are_pointed_out(cli):
    def module(order):
        body = "assign y = {a[1] & ~a[0], a[0]};" if order else "assign y = {a[1], a[0] & ~a[1]};"
        return ".v", f"module m(input [1:0] a, output [1:0] y); {body} endmodule"

    options = "--inputs a[1],a[0] --outputs y[1],y[0]"
    assert f"with {options} it is equal" in verify(cli, module(0), module(1)).out
    assert verify(cli, module(0), module(1), *options.split()).status == 0
