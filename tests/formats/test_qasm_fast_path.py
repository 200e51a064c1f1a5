"""The fast path gives what the ordinary reader gives: the same gates, or the same error."""

import cmath
import random
import re
import subprocess
import sys

import pytest

from netgen import NetgenError
from netgen.formats import read
from netgen.formats.qasm.reading.fast_path import similar_lines
from netgen.formats.qasm.reading.parser import Parser

pytestmark = pytest.mark.filterwarnings("ignore::netgen.errors.NetgenWarning")

LINES = (
    """h {q};
cx {q},{q};
  ccx {q}, {q} ,{q}; // 12 o'clock
rz({x}) {q};
rx(-{x}*pi) {q};
ry({i}/{i}) {q};
u3({x},{i}*pi/4,-{x}) {q};
u1({i}^2) {q};
g({x}) {q},{q};
fixed({x}j,"{i}") {q};
negctrl(2) @ inv @ rz({x}) {q},{q},{q};
ctrl @ rz({i}) {q},{q};
pow({i}) @ t {q};
rz({x})[{i} ns] {q};
delay[{i}dt] {q};
barrier {q},{q};
measure {q} -> c[{i}];
c[{i}] = measure {q};
reset {q};
if(c=={i}) x {q};
if (!c[{i}]) {{ cz {q},{q}; }}
if (c[{i}]) x {q};\\nelse y {q};
x back[{i}];
x {q}; y {q};
/* x {q};\\nx {q}; */
for int k in [0:1] {{\\nx {q};\\n}}
// netgen:block ["b{i}"]""".replace("\n", "\0")
    .replace("\\n", "\n")
    .split("\0")
)


def random_file(rng, registers):
    version = rng.choice([2, 3])
    names = [f"r{index}[{bit}]" for index in range(registers) for bit in range(24 // registers)]
    text = f"OPENQASM {version};\n" + "".join(
        f"qreg r{i}[{24 // registers}];\n" for i in range(registers)
    )
    text += "creg c[4];\nqreg w[9];\nlet back = w[8:-2:0];\n"
    text += "gate g(t) a,b { rz(t/2) a; cx a,b; }\ngate fixed(s,t) a { h a; }\n"
    patterns = rng.sample(LINES, 4)
    for _ in range(90):
        qubits = iter(rng.sample(names, 3))

        class Fields(dict):
            def __missing__(self, field, qubits=qubits):
                if field == "q":
                    return next(qubits)
                return (
                    rng.randint(1, 3) if field == "i" else rng.random() * 10 ** rng.randint(-7, 1)
                )

        text += rng.choice(patterns).format_map(Fields()) + "\n"
    if rng.random() < 0.4:
        place = rng.randrange(len(text) // 2, len(text))
        text = (
            text[:place]
            + rng.choice(["", "99", ".", ";", "e", "\x01", "\n", "-"])
            + text[place + 1 :]
        )
    return text


def outcome(path):
    try:
        netlist = read(path)
    except NetgenError as error:
        return str(error)
    phase = cmath.exp(1j * netlist.global_phase)
    return netlist.gates, netlist.wires, netlist.blocks, round(phase.real, 4), round(phase.imag, 4)


def with_lines_joined(text, rng, share):
    """Comments that come to hold statements must stay comments."""
    return re.sub("\n", lambda _: rng.choice(("", " ")) if rng.random() < share else "\n", text)


@pytest.mark.parametrize(("registers", "joined"), [(1, 0), (12, 0), (1, 0.6), (12, 0.97)])
def test_both_paths_agree_on_random_and_damaged_files(registers, joined, tmp_path, monkeypatch):
    rng, path, accepted = random.Random(registers), tmp_path / "a.qasm", 0
    for _ in range(40):
        path.write_text(with_lines_joined(random_file(rng, registers), rng, joined))
        monkeypatch.setattr(similar_lines, "STATEMENTS_BEFORE_START", 10**9)
        ordinary = outcome(path)
        monkeypatch.setattr(similar_lines, "STATEMENTS_BEFORE_START", 0)
        assert outcome(path) == ordinary, path.read_text()
        accepted += not isinstance(ordinary, str)
    assert accepted > 15


@pytest.mark.parametrize(
    "line",
    [
        "rz({x}) r{a}[0];",
        "measure r{a}[0] -> c[{a}];",
        "if(c=={a}) h r{a}[0];",
        "delay[{a}dt] r{a}[0];",
    ],
)
@pytest.mark.parametrize("end", ["\n", ""])
def test_few_lines_of_a_long_file_are_parsed(line, end, tmp_path, monkeypatch):
    rng, parsed, statement = random.Random(0), [], Parser.statement
    text = "creg c[30];\n" + "".join(f"qreg r{index}[1];\n" for index in range(30))
    text += "".join(line.format(x=rng.random(), a=rng.randrange(30)) + end for _ in range(3000))
    (tmp_path / "a.qasm").write_text(text)
    monkeypatch.setattr(Parser, "statement", lambda parser: parsed.append(1) or statement(parser))
    assert len(read(tmp_path / "a.qasm").gates) == 3000 * ("delay" not in line)
    assert len(parsed) < 100


def test_a_small_conversion_does_not_import_numba(tmp_path):
    lines = (f"rz(0.{k}) q[0];\nmeasure q[0] -> c[0];\nif(c==1) x q[1];\n" for k in range(500))
    (tmp_path / "a.qasm").write_text("qreg q[2];\ncreg c[1];\n" + "".join(lines))
    script = (
        "import sys, netgen; netgen.convert('a.qasm', 'b.qasm3'); assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
