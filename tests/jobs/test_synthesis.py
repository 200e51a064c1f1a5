"""`synthesize` and `netgen synth`, checked by a plain simulator, by Qiskit and by ABC."""

import random

import numpy as np
import pytest
from random_logic import adder
from support import ROOT, equal_up_to_phase, peer, run_classical, run_tool, shared, unitary

import netgen
from netgen import CheckFailed, NetgenError
from netgen.jobs import synthesize_file
from netgen.jobs.synthesis import checking, choosing
from netgen.netlist import Netlist
from netgen.netlist.gates import flip
from netgen.synthesis import methods

ALU = ROOT / "examples" / "alu.v"
MAJORITY = ".i 3\n.o 1\n.ilb a b c\n.ob m\n11- 1\n1-1 1\n-11 1\n.e\n"
COUNTER = ".numvars 2\n.variables a b\n.begin\n01\n10\n11\n00\n.end\n"
WIDE = "module m(input [15:0] a, b, c, output y); assign y = (a ^ a * 3) + b < c; endmodule\n"


def alu(x):
    a, b, operation = x % 16, x >> 4 & 15, x >> 8
    y = (a + b, a - b, a & b, min(a, b))[operation] % 16
    return y | (y == 0) << 4


def assert_is_oracle(netlist, function, inputs):
    ends = run_classical(netlist, range(1 << inputs))
    assert ends == [x | function(x) << inputs for x in range(1 << inputs)]


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize("suffix", [".real", ".qasm", ".qasm3", ".v", ".tfc"])
def test_verilog_becomes_an_oracle_with_its_names_and_buses(cli, suffix):
    outcome = cli("synth", ALU, "-o", f"out{suffix}", "--effort", "low")
    assert outcome.status == 0, outcome.err
    assert "equal on all 1,024 inputs" in outcome.out
    netlist = netgen.read(f"out{suffix}")
    assert_is_oracle(netlist, alu, 10)
    assert [wire.name for wire in netlist.wires[9:15:4]] == ["op[1]", "y[3]"]
    assert {bus.name: bus.wires[0] for bus in netlist.buses} == {"a": 0, "b": 4, "op": 8, "y": 10}
    assert netlist.ancillas == tuple(range(15, netlist.qubits))
    assert cli("verify", f"out{suffix}", "--against", ALU).status == 0


@pytest.mark.parametrize("budget", [0, 2, np.int64(5)])
def test_a_budget_is_met(budget):
    netlist = netgen.synthesize(ALU, ancillas=budget, effort="low")
    assert netlist.qubits <= 15 + budget
    assert_is_oracle(netlist, alu, 10)


@pytest.mark.slow
def test_too_small_a_budget_names_the_least_that_works(cli, tmp_path):
    command = ["synth", written(tmp_path / "m.v", WIDE), "-o", "m.real", "--effort", "low"]
    refusal = cli(*command, "--ancillas", 0)
    least = int(refusal.err.split()[-1])
    assert refusal.status == 2
    assert cli(*command, "--ancillas", least - 1).err.endswith(f"--ancillas {least}\n")
    assert not (tmp_path / "m.real").exists()
    assert "proved" in cli(*command, "--ancillas", least).out
    netlist, rng = netgen.read("m.real"), random.Random(0)
    assert netlist.qubits <= 49 + least
    states = [rng.getrandbits(48) for _ in range(200)]
    for x, end in zip(states, run_classical(netlist, states), strict=True):
        a, b, c = x & 65535, x >> 16 & 65535, x >> 32
        assert end == x | ((a ^ a * 3) + b < c) << 48


@pytest.mark.slow
def test_a_wide_sum_of_products_fits_in_few_ancillas(tmp_path):
    rng = random.Random(0)
    cubes = ["".join(rng.choice("01----") for _ in range(24)) for _ in range(30)]
    rows = "".join(f"{cube} 1\n" for cube in cubes)
    source = written(tmp_path / "t.pla", f".i 24\n.o 1\n{rows}.e\n")
    netlist = netgen.synthesize(source, ancillas=8, effort="low")
    states = [rng.getrandbits(24) for _ in range(500)]
    for x, end in zip(states, run_classical(netlist, states), strict=True):
        hit = any(all(m in ("-", str(x >> k & 1)) for k, m in enumerate(c)) for c in cubes)
        assert end == x | hit << 24


def test_a_table_that_is_a_permutation_is_built_in_place(cli, tmp_path):
    source = written(tmp_path / "counter.spec", COUNTER)
    assert "in place" in cli("synth", source, "-o", "a.real").out
    # The first column is qubit 0, and is the top bit of a row.
    assert run_classical(netgen.read("a.real"), range(4)) == [2, 3, 1, 0]
    assert cli("synth", source, "-o", "b.real", "--no-in-place").status == 0
    assert_is_oracle(netgen.read("b.real"), [2, 3, 1, 0].__getitem__, 2)
    assert [cli("verify", f"{x}.real", "--against", source).status for x in "ab"] == [0, 0]


def test_lists_and_python_functions():
    images = random.Random(0).sample(range(16), 16)
    for source in (images, np.array(images), tuple(images)):
        assert run_classical(netgen.synthesize(source, effort="low"), range(16)) == images
    assert netgen.synthesize(lambda x: 5 * x % 16, 4).qubits == 4
    assert_is_oracle(netgen.synthesize([3, 3, 0, 1], in_place=False), [3, 3, 0, 1].__getitem__, 2)
    assert_is_oracle(netgen.synthesize(lambda x: np.bool_(x == 5), np.int8(3)), (5).__eq__, 3)
    product = netgen.synthesize(lambda a, b: a * b, (2, 3), 6)
    assert_is_oracle(product, lambda x: x % 4 * (x >> 2), 5)
    assert [(bus.name, len(bus.wires)) for bus in product.buses] == [("a", 2), ("b", 3), ("y", 6)]


def test_dont_cares_are_used(tmp_path):
    partial = netgen.synthesize(lambda x: x == 15 if x in (7, 15) else None, 4)
    assert netgen.stats(partial).toffoli == 0
    assert [end >> 4 for end in run_classical(partial, [7, 15])] == [0, 1]
    source = written(tmp_path / "t.pla", ".i 3\n.o 1\n.type fr\n111 1\n000 0\n.e\n")
    result = synthesize_file(source, tmp_path / "t.real")
    assert netgen.stats(result.netlist).toffoli == 0
    assert "don't-cares" in str(result.check)


def test_constant_repeated_and_unused_ports(tmp_path):
    text = (
        "module m(input a, b, output p, q, r, s); assign {s, r, q, p} = {~a, a, a, 1'b1}; endmodule"
    )
    netlist = netgen.synthesize(written(tmp_path / "m.v", text))
    assert_is_oracle(netlist, lambda x: 7 if x & 1 else 9, 2)
    no_inputs = written(tmp_path / "k.v", "module k(output [1:0] y); assign y = 2; endmodule")
    for garbage in (False, True):
        assert run_classical(netgen.synthesize(no_inputs, garbage=garbage), [0]) == [2]


def test_garbage_is_declared_as_revlib_does(cli, tmp_path):
    source = written(tmp_path / "t.pla", ".i 2\n.o 1\n.ilb a b\n.ob y\n11 1\n.e\n")
    assert cli("synth", source, "-o", "and.real", "--garbage").status == 0
    text = (tmp_path / "and.real").read_text(encoding="utf-8")
    assert ".inputs a b 0\n.outputs g g y\n.constants --0\n.garbage 11-\n" in text
    netlist = netgen.synthesize(written(tmp_path / "m.pla", MAJORITY), garbage=True)
    assert [end >> 2 for end in run_classical(netlist, range(8))] == [0, 0, 0, 1, 0, 1, 1, 1]


def test_dont_cares_make_an_embedding_narrower():
    netlist = netgen.synthesize(lambda x: 0 if x < 2 else None, 4, 4, garbage=True)
    assert netlist.qubits == 5
    assert [end >> 1 for end in run_classical(netlist, range(2))] == [0, 0]


def test_more_qubits_make_an_embedding_cheaper():
    narrow, wide = (netgen.synthesize(ALU, garbage=True, ancillas=k, effort="low") for k in (0, 40))
    assert narrow.qubits <= 15 < wide.qubits
    assert netgen.stats(wide).toffoli < netgen.stats(narrow).toffoli
    for netlist in (narrow, wide):
        ends = run_classical(netlist, range(1024))
        assert [end >> netlist.qubits - 5 for end in ends] == [alu(x) for x in range(1024)]


@pytest.mark.parametrize("gates", ["cx", "clifford+t"])
def test_a_lowered_oracle_has_no_stray_phase(cli, tmp_path, gates):
    source = written(tmp_path / "t.pla", ".i 4\n.o 1\n111- 1\n-011 1\n.e\n")
    assert "with phases" in cli("synth", source, "-o", "t.qasm", "--gates", gates).out
    circuit = peer("qiskit").QuantumCircuit.from_qasm_file("t.qasm")
    assert all(len(each.qubits) < 3 for each in circuit.data)
    columns = peer("qiskit.quantum_info").Operator(circuit).data[:, :16]
    ends = [x | (x & 7 == 7 or x >> 1 == 6) << 4 for x in range(16)]
    assert equal_up_to_phase(columns, np.eye(len(columns))[:, ends])


def test_an_odd_permutation_in_clifford_t_takes_an_ancilla():
    images = [*range(14), 15, 14]
    netlist = netgen.synthesize(images, gates="clifford+t", effort="low")
    assert netlist.ancillas == (4,)
    assert equal_up_to_phase(unitary(netlist)[:, :16], np.eye(32)[:, images])
    with pytest.raises(NetgenError, match="the least that works is --ancillas 1"):
        netgen.synthesize(images, gates="clifford+t", ancillas=0, effort="low")


@pytest.mark.parametrize("qubit", [0, 10, 15], ids=["input", "output", "ancilla"])
def test_a_wrong_circuit_is_not_written(cli, monkeypatch, tmp_path, qubit):
    make = choosing.as_oracle
    stray = flip(qubit, *range(1, 10))
    monkeypatch.setattr(
        choosing, "as_oracle", lambda f, gates, k, is_xor: make(f, [*gates, stray], k)
    )
    assert cli("synth", ALU, "-o", "alu.real", "--effort", "low").status == 1
    assert not list(tmp_path.iterdir())


def test_wrongly_reduced_logic_and_a_wrong_lowering_are_caught(monkeypatch):
    def negating(graph, _):
        copy = checking.fully_specified(graph)
        copy.outputs[0] = copy.outputs[0]._replace(literal=copy.outputs[0].literal ^ 1)
        return copy

    def shortening(start, gates, measure, lower=choosing.lower_cheaply):
        netlist = lower(start, gates).netlist
        return type(start)(Netlist.of(netlist.wires, list(netlist.gates)[:-1]))

    monkeypatch.setattr(choosing, "lower_cheaply", shortening)
    with pytest.raises(CheckFailed):
        netgen.synthesize(lambda x: x == 7, 3, gates="clifford+t")
    monkeypatch.setattr(methods, "minimise_ands", negating)
    with pytest.raises(CheckFailed):
        netgen.synthesize(lambda x: x == 7, 3)
    with pytest.raises(CheckFailed, match="reduced logic"):
        netgen.synthesize(adder(10))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([0, 0, 1, 2],), {}, "not a permutation"),
        (([0, 1, 2],), {}, "2, 4, 8"),
        (([0, 1], 2), {}, "does not have 2 bits"),
        ((abs,), {}, "number of bits"),
        ((abs, 21), {}, "past the limit of 20"),
        ((abs, 3, 2), {}, "has 3 bits"),
        ((lambda x: -x, 2), {}, "input 1 must be a whole number"),
        ((lambda x: x / 2, 2), {}, "whole number"),
        ((ALU, 4), {}, "leave them out"),
        ((ALU,), {"ancillas": -1}, "0 or more"),
        ((ALU,), {"effort": "max"}, "unknown effort"),
        ((ALU,), {"gates": "nand"}, "unknown gate set"),
        ((ALU,), {"in_place": True}, "not a permutation"),
        (("adder.real",), {}, "not a file of logic"),
        (({0: 1},), {}, "cannot synthesise a dict"),
    ],
)
def test_bad_requests_say_what_is_wrong(arguments, options, message):
    with pytest.raises(NetgenError, match=message):
        netgen.synthesize(*arguments, **options)


def test_the_same_input_gives_the_same_bytes(cli, tmp_path):
    for name in "ab":
        cli("synth", ALU, "-o", f"{name}.real", "--ancillas", 1, "--effort", "low")
    assert (tmp_path / "a.real").read_bytes() == (tmp_path / "b.real").read_bytes()


@pytest.mark.parametrize(
    ("name", "best_known"),
    [
        ("ctrl", 45),
        ("int2float", 85),
        ("adder", 128),
        pytest.param("router", 93, marks=pytest.mark.slow),
        pytest.param("cavlc", 394, marks=pytest.mark.slow),
        pytest.param("bar", 832, marks=pytest.mark.slow),
    ],
)
def test_epfl_circuits_are_cheap_and_abc_finds_them_right(name, best_known, tmp_path):
    (source,) = shared(f"benchmarks/logic/{name}.aig")
    result = synthesize_file(source, tmp_path / "out.real")
    assert result.check.strength != "samples"
    assert netgen.stats(result.netlist).toffoli <= 1.2 * 2 * best_known
    written(tmp_path / "out.blif", as_blif(result.netlist, result.inputs, result.outputs))
    said = run_tool("berkeley-abc", "-q", f"cec -T 30 -n {source} out.blif", cwd=tmp_path).stdout
    assert "Networks are equivalent" in said


def as_blif(netlist, inputs, outputs):
    """The oracle's outputs, gate by gate, without netgen's own writer."""
    nets = [f"x{qubit}" if qubit < inputs else "zero" for qubit in range(netlist.qubits)]
    lines = [".model m", f".inputs {' '.join(nets[:inputs])}"]
    lines += [f".outputs {' '.join(f'y{k}' for k in range(outputs))}", ".names zero"]
    for index, (_, controls, (target,), _) in enumerate(netlist.gates):
        lines += [f".names {' '.join(nets[max(c, ~c)] for c in controls)} p{index}"]
        lines += ["".join(str(int(c >= 0)) for c in controls) + " 1"]
        lines += [f".names p{index} {nets[target]} n{index}", "01 1", "10 1"]
        nets[target] = f"n{index}"
    lines += [f".names {nets[inputs + k]} y{k}\n1 1" for k in range(outputs)]
    return "\n".join([*lines, ".end\n"])
