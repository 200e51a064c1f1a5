"""Round trips, and the files that people really have."""

import random
import re
from dataclasses import replace

import numpy as np
import pytest
from support import (
    equal_up_to_phase,
    random_netlist,
    run_classical,
    shared,
    unitary,
)

from netgen import NetgenError, export
from netgen.analysis import stats
from netgen.formats import read, read_table, write
from netgen.formats.gate_lists import scanner
from netgen.formats.verilog import read_with_pyverilog
from netgen.netlist import Bus, Gate, Kind, Netlist, Wire
from netgen.netlist.gates import flip
from netgen.schumacher import Design
from netgen.verify import compare, compare_with_table, convert

CLASSICAL = [Kind.X, Kind.X, Kind.SWAP, Kind.PERES, Kind.PERES_DG]
KINDS_BY_SUFFIX = {
    ".real": [*CLASSICAL, Kind.V, Kind.VDG],
    ".tfc": CLASSICAL,
    ".v": CLASSICAL,
    ".qc": [*CLASSICAL, Kind.Y, Kind.Z, Kind.H, Kind.S, Kind.SDG, Kind.T, Kind.TDG],
    ".qasm": [kind for kind in Kind if kind not in (Kind.MEASURE, Kind.RESET)],
    ".qasm3": [kind for kind in Kind if kind not in (Kind.MEASURE, Kind.RESET)],
}
AWKWARD_NAMES = [
    "module",
    "x",
    "a b",
    "a_b",
    "a-b",
    "1st",
    "é",
    "E",
    "e",
    "*/ `x //",
    "#\n.end",
    "",
]
COSTS_THAT_DISAGREE_WITH_THEIR_FILE = {
    "urf6_281", "sym9_193", "cm82a_208", "rd53_133", "urf5_159", "0410184_169",
    "4_49_17", "5xp1_194",
}  # fmt: skip


def parsed(tmp_path, name, text):
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return read(tmp_path / name)


@pytest.mark.parametrize("suffix", KINDS_BY_SUFFIX)
@pytest.mark.parametrize("seed", range(8))
def test_the_unitary_survives_and_the_scanner_agrees(seed, suffix, tmp_path, monkeypatch):
    rng, path = random.Random(seed), tmp_path / f"circuit{suffix}"
    netlist = random_netlist(rng, 5, 40, KINDS_BY_SUFFIX[suffix], max_controls=seed % 5)
    write(netlist, path)
    reading = read(path)
    assert equal_up_to_phase(unitary(reading), unitary(netlist))
    assert reading.is_classical == netlist.is_classical
    monkeypatch.setattr(scanner, "SCANNED_FROM_BYTES", 0)
    assert read(path).gates == reading.gates


@pytest.mark.parametrize("suffix", KINDS_BY_SUFFIX)
def test_names_constants_buses_and_blocks_survive(suffix, tmp_path):
    wires = [
        Wire(name, index % 3 if index % 3 < 2 else None, index % 4 == 0, output_label=name or None)
        for index, name in enumerate(AWKWARD_NAMES)
    ]
    netlist = Netlist.of([*wires, Wire.clean("t")], [flip(i, i + 1) for i in range(12)], "a\nname")
    netlist = replace(netlist, buses=(Bus("pair", (3, 4), "input"), Bus("back", (2, 0), "output")))
    write(netlist, tmp_path / f"wire{suffix}")
    reading = read(tmp_path / f"wire{suffix}")
    assert [replace(w, input_label=None, output_label=None) for w in reading.wires] == [
        replace(w, output_label=None) for w in netlist.wires
    ]
    assert [w.output_label for w in reading.wires[:11]] == AWKWARD_NAMES[:11]
    assert (reading.gates, reading.name, reading.buses) == (
        netlist.gates,
        netlist.name,
        netlist.buses,
    )
    design = Design(5).netlist()
    write(design, tmp_path / f"design{suffix}")
    assert [s.path for s in read(tmp_path / f"design{suffix}").steps()] == [
        s.path for s in design.steps()
    ]


@pytest.mark.parametrize("controls", [3, 6, 13, 14, 20])
def test_a_gate_that_spans_every_line_comes_back_from_qasm_as_itself(controls, tmp_path):
    netlist = Netlist.of(controls + 1, [flip(0, *range(1, controls + 1))])
    write(netlist, tmp_path / "wide.qasm")
    assert read(tmp_path / "wide.qasm").gates == netlist.gates


def test_real_as_revlib_writes_it(tmp_path):
    netlist = parsed(
        tmp_path,
        "a.real",
        """.version 2.0
        .numvars 4
        .variables a b E e  # differ in case only
        .inputs "in #1" b 0 0
        .outputs g g "s.0" "s.1"
        .constants --01
        .garbage 11--
        .outputbus s E e
        .define both x y z
        .description two CNOTs
        t x y
        t x z
        .enddefine
        .begin
        f4 -a b E e
        both e b a
        p a b E
        pi a b E
        v+ a e
        .end""",
    )
    assert list(netlist.gates) == [
        Gate(Kind.SWAP, (~0, 1), (2, 3)),
        flip(1, 3),
        flip(0, 3),
        Gate(Kind.PERES, (), (0, 1, 2)),
        Gate(Kind.PERES_DG, (), (0, 1, 2)),
        Gate(Kind.VDG, (0,), (3,)),
    ]
    assert netlist.wires[0] == Wire("a", None, True, input_label="in #1", output_label="g")
    assert netlist.wires[3] == Wire("e", 1, False, input_label="0", output_label="s.1")
    assert netlist.buses == (Bus("s", (2, 3), "output"),)


def test_revlib_modules_in_place_and_in_another_file(tmp_path):
    module = ".variables x y\n.begin\nt2 x y\nt1 x\n.end\n"
    parsed(tmp_path, "inner.real", module)
    text = f".variables a b c\n.module near\n{module}.module far inner.real\n"
    netlist = parsed(tmp_path, "a.real", text + ".begin\nnear b a\nfar -a b c\n.end")
    assert list(netlist.gates) == [flip(0, 1), flip(1), flip(2, ~0, 1), flip(1, ~0)]
    with pytest.raises(NetgenError, match="include each other"):
        parsed(tmp_path, "loop.real", ".variables a\n.module m loop.real\n.begin\n.end")


def test_two_vs_make_a_cnot_with_no_phase_and_v_is_not_its_inverse(tmp_path):
    def circuit(*lines):
        return parsed(tmp_path, "v.real", "\n".join([".variables a b", ".begin", *lines, ".end"]))

    assert np.allclose(unitary(circuit("v a b", "v a b")), unitary(circuit("t2 a b")))
    assert not compare(circuit("v a b"), circuit("v+ a b"))
    with pytest.raises(NetgenError, match="Verilog cannot hold the circuit's v gates"):
        write(circuit("v a b"), tmp_path / "v.v")


def test_tfc_and_qc(tmp_path):
    tfc = parsed(
        tmp_path,
        "a.tfc",
        ".v a,b,c,\n.i c,a\n.o b\n.ol the sum\n.c 1\nBEGIN\nT3 a',c,b\nf2 a,c\nEND",
    )
    assert list(tfc.gates) == [flip(1, ~0, 2), Gate(Kind.SWAP, (), (0, 2))]
    assert tfc.wires[:2] == (Wire("a", garbage=True), Wire("b", 1, output_label="the sum"))
    qc = parsed(
        tmp_path,
        "a.qc",
        ".v 1 2 3\n.i 1 2\nBEGIN two(p q)\nT* p\ntof p q\nEND two\nBEGIN\ntwo^2 3 1\nZd 1 2 3\nEND",
    )
    assert list(qc.gates) == [Gate(Kind.TDG, (), (2,)), flip(0, 2)] * 2 + [
        Gate(Kind.Z, (0, 1), (2,))
    ]
    assert [wire.constant for wire in qc.wires] == [None, None, 0]


def test_a_toffoli_spelt_with_hadamards_converts_to_real(tmp_path):
    parsed(tmp_path, "a.qc", ".v a b c\nBEGIN\nH c\nZ a b c\nH c\nEND")
    convert(tmp_path / "a.qc", tmp_path / "a.real")
    assert list(read(tmp_path / "a.real").gates) == [flip(2, 0, 1)]


def test_qasm_registers_broadcast_and_keep_idle_lines(tmp_path):
    text = "OPENQASM 2.0; qreg b[2]; creg c[9]; qreg a[3];\ncx b, /* ; */ a[1]; // x a;\nbarrier b;"
    netlist = parsed(tmp_path, "a.qasm", text)
    assert (netlist.qubits, list(netlist.gates)) == (5, [flip(3, 0), flip(3, 1)])


def test_a_global_phase_turns_relative_under_a_control(tmp_path):
    text = "qubit[2] q; gate g(t) a { rz(t) a; gphase(t/2); }\n"
    text += "ctrl @ rz(1) q[0], q[1];\nnegctrl @ inv @ g(2) q[0], q[1];"
    matrix = unitary(parsed(tmp_path, "a.qasm3", text))
    assert equal_up_to_phase(matrix, np.diag(np.exp([0, -0.5j, -2j, 0.5j])))


@pytest.mark.parametrize(
    "reformat",
    [
        lambda text: re.sub(r"\s+", " ", text),
        lambda text: re.sub(r"([();,=^&~\[\]:])", r" \n/* ; */\t\1 ", text),
        lambda text: re.sub(r"wire (n\d+); assign \1", r"(* keep *) wire \1", text),
        lambda text: re.sub(r"= (.*);", r"=((\1));", text).replace(" ^ ", "^"),
    ],
)
def test_verilog_after_reformatting(reformat, tmp_path):
    netlist = random_netlist(random.Random(0), 6, 30, max_controls=4)
    netlist = replace(netlist, buses=(Bus("x", (1, 2, 3), "input"),))
    write(netlist, tmp_path / "a.v")
    text = reformat(re.sub(r"//.*", "", (tmp_path / "a.v").read_text()))
    assert (
        parsed(tmp_path, "b.v", text).gates
        == netlist.gates
        == read_with_pyverilog(tmp_path / "a.v").gates
    )


@pytest.mark.parametrize("suffix", KINDS_BY_SUFFIX)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("latin-1"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace(" ", "\t").encode(),
        lambda text: text.replace("\n", "  \n\n").encode(),
        lambda text: text.rstrip().encode(),
    ],
)
def test_however_a_file_was_saved(save, suffix, tmp_path):
    write(Design(3).netlist(), clean := tmp_path / f"a{suffix}")
    text = f"{'#' if suffix in ('.real', '.tfc', '.qc') else '//'} café\n{clean.read_text()}"
    reading = parsed(tmp_path, f"b{suffix}", save(text))
    assert (reading.gates, reading.wires) == (read(clean).gates, read(clean).wires)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.REAL", ".NUMVARS 2\n.VARIABLES a b\n.BEGIN\nT2 a b\n.END"),
        ("a.tfc", ".V a,b\nbegin\nT2 a,b\nend"),
        ("a.qasm", 'OPENQASM 2.0;\nINCLUDE "qelib1.inc";\nQREG q[2];\nCX q[0],q[1];'),
    ],
)
def test_keywords_in_either_case(name, text, tmp_path):
    assert list(parsed(tmp_path, name, text).gates) == [flip(1, 0)]


def test_tables_put_the_first_variable_leftmost(tmp_path):
    cnot = Netlist.of(2, [flip(1, 0)])
    (tmp_path / "a.spec").write_text(".numvars 2\n.variables a b\n.begin\n00\n0-\n11\n10\n.end\n")
    assert compare_with_table(cnot, read_table(tmp_path / "a.spec"))
    assert not compare_with_table(cnot, read_table(tmp_path / "a.spec"), reverse=True)

    wires = [Wire("a", garbage=True), Wire("b", garbage=True), Wire("out", constant=1)]
    gate = Netlist.of(wires, [flip(2, ~0, 1)])
    (tmp_path / "a.pla").write_text(".i 2\n.o 1\n1- 1\n-0 1\n.e\n")
    (tmp_path / "b.pla").write_text(".i 2\n.o 1\n.ilb b a\n.ob out\n-1 1\n0- 1\n")
    assert compare_with_table(gate, read_table(tmp_path / "a.pla"))
    assert compare_with_table(gate, read_table(tmp_path / "b.pla"))
    wrong = compare_with_table(gate, read_table(tmp_path / "a.pla"), inputs=["b", "a"])
    assert str(wrong.counterexample) == "input 0b101: expected 0b0--, actual 0b101 (wrong on out)"


@pytest.mark.parametrize(
    ("circuit", "table"),
    [
        ("3_17_14", "3_17_6"),
        ("4_49_16", "4_49_7"),
        ("con1_216", "con1"),
        ("dc2_222", "dc2"),
        ("hwb4_50", "hwb4_12"),
        ("hwb5_300", "hwb5_13"),
        ("hwb7_59", "hwb7_15"),
        ("rd53_251", "rd53"),
        ("sqrt8_260", "sqrt8"),
    ],
)
def test_revlib_circuits_match_their_tables(circuit, table):
    netlist = read(*shared(f"benchmarks/real/{circuit}.real"))
    assert compare_with_table(netlist, read_table(*shared(f"benchmarks/pla/{table}.pla")))


@pytest.mark.parametrize("step", [16, pytest.param(1, marks=pytest.mark.slow)])
def test_revlib_files_load_convert_and_have_their_stated_costs(step, tmp_path):
    rng = random.Random(0)
    for path in shared("benchmarks/real/*")[::step]:
        netlist = read(path)
        stated = re.search(r"quantum costs?: *(\d+)", path.read_text(errors="replace"))
        if stated and path.stem not in COSTS_THAT_DISAGREE_WITH_THEIR_FILE:
            assert stats(netlist).quantum_cost == int(stated[1]), path.name
        if len(netlist.gates) > 3000:
            continue
        states = [rng.getrandbits(netlist.qubits) for _ in range(8)]
        for suffix in (".real", ".qasm", ".v")[: 3 if netlist.is_classical else 2]:
            write(netlist, copy := tmp_path / f"copy{suffix}")
            reading = read(copy)
            assert netlist.is_classical or export(netlist, copy), (path.name, suffix)
            assert not netlist.is_classical or run_classical(reading, states) == run_classical(
                netlist, states
            )
            assert reading.buses == netlist.buses
            for wire, original in zip(reading.wires, netlist.wires, strict=True):
                assert wire == replace(
                    original, input_label=original.input_label or wire.input_label
                )


@pytest.mark.slow
def test_every_tfc_and_qc_file_loads_unless_it_repeats_an_operand(tmp_path):
    for path in [*shared("benchmarks/tfc/*"), *shared("benchmarks/qc/*")]:
        if path.stem == "cycle_17_3":
            with pytest.raises(NetgenError, match="twice"):
                read(path)
        else:
            assert convert(path, tmp_path / "copy.qasm")
