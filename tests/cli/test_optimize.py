"""`netgen optimize` on one file and on many."""

import csv
import json
from pathlib import Path

import pytest
from support import ROOT, run_classical

from netgen.errors import Undecided
from netgen.formats import read
from netgen.jobs.optimization import checks

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
REAL = ".version 1.0\n.numvars 3\n.variables a b c\n.begin\nt3 a b c\nt1 a\nt3 a b c\nt1 a\n.end\n"


def qasm(name, text):
    Path(name).write_text(HEADER + text)
    return name


def test_the_summary_is_short_and_verbose_adds_the_passes(cli):
    Path("in.real").write_text(REAL)
    short = cli("optimize", "in.real", "-o", "out.real").out
    assert [line.split() for line in short.splitlines()[:3]] == [
        ["qubits", "gates", "Toffolis", "CNOTs", "depth", "quantum", "cost"],
        ["before", "3", "4", "2", "0", "4", "12"],
        ["after", "3", "1", "0", "1", "1", "1"],
    ]
    assert "after pass" in cli("optimize", "in.real", "-o", "out.real", "--verbose").out
    assert "after pass" not in short


def test_no_t_count_is_shown_where_rotations_could_hide_t_gates(cli):
    source = qasm("in.qasm", "qreg q[3]; ccx q[0],q[1],q[2];")
    for gates, has_t in (("cx", False), ("clifford+t", True)):
        (row,) = json.loads(cli("optimize", source, "-o", "o.qasm", "--gates", gates, "--json").out)
        assert ("t" in row["after"], row["before"]["cx"]) == (has_t, 6)


@pytest.mark.parametrize("gates", ["toffoli", "cx"])
@pytest.mark.parametrize(
    "text", ["qreg q[2]; cu1(pi/2) q[0],q[1];", "qreg q[1]; sx q[0]; rz(0.3) q[0]; sx q[0];"]
)
def test_the_file_never_costs_more_than_the_input_written_alike(cli, text, gates):
    arguments = qasm("in.qasm", text), "-o", "out.qasm", "--gates", gates, "--json"
    (row,) = json.loads(cli("optimize", *arguments).out)
    assert len(read("out.qasm").gates) == row["after"]["gates"] <= row["before"]["gates"]
    if gates == "toffoli":
        cli("convert", "in.qasm", "-o", "plain.qasm")
        assert row["before"]["gates"] == len(read("plain.qasm").gates)


def test_registers_resets_and_conditions_are_kept(cli):
    text = "qreg a[1]; qreg b[2]; creg gap[3]; creg c[2]; reset b[0]; x b[1]; x b[1]; h a[0];"
    text += "measure a[0] -> c[1]; if(c==2) cx b[0],b[1]; measure b[1] -> gap[2];"
    assert cli("optimize", qasm("in.qasm", text), "-o", "out.qasm").status == 0
    written = Path("out.qasm").read_text().replace(" ", "")
    for statement in text.replace("x b[1]; x b[1];", "").split(";"):
        assert statement.replace(" ", "") in written
    assert "\nxb[1]" not in written


def test_what_cannot_be_checked_is_written_only_on_request(cli, monkeypatch):
    def give_up(*_, **__):
        raise Undecided("the state is too large")

    monkeypatch.setattr(checks, "compare", give_up)
    Path("in.real").write_text(REAL)
    refused = cli("optimize", "in.real", "-o", "out.real")
    assert (refused.status, Path("out.real").exists()) == (3, False)
    assert "the state is too large" in refused.err
    assert "--no-check" in refused.err
    assert "UNCHECKED" in cli("optimize", "in.real", "-o", "out.real", "--no-check").out
    assert "UNCHECKED" in Path("out.real").read_text()


def test_a_folder_gets_a_row_a_file_and_goes_on_past_a_bad_one(cli):
    Path("in").mkdir()
    for name, text in (("=a.real", REAL), ("bad.real", "nonsense"), ("z.real", REAL)):
        Path("in", name).write_text(text)
    outcome = cli("optimize", "in", "-o", "out", "--format", "csv", "--to", "tfc")
    rows = list(csv.DictReader(outcome.out.splitlines()))
    assert [(r["file"], r["quantum_cost_before"], r["quantum_cost_after"]) for r in rows] == [
        ("'=a.real", "12", "1"),
        ("bad.real", "", ""),
        ("z.real", "12", "1"),
    ]
    assert (outcome.status, "bad.real" in outcome.err) == (2, True)
    assert sorted(path.name for path in Path("out").iterdir()) == ["=a.tfc", "z.tfc"]


def test_two_files_with_one_name_do_not_overwrite_each_other(cli):
    for folder in "ab":
        Path(folder).mkdir()
        Path(folder, "x.real").write_text(REAL)
    outcome = cli("optimize", "a", "b", "-o", "out")
    assert (outcome.status, "would overwrite" in outcome.err) == (2, True)
    assert "Wrote 1 of 2" in outcome.out


@pytest.mark.parametrize(("library", "cost", "gate"), [("nct", 6, "t3"), ("nct+peres", 4, "p")])
def test_both_sides_are_counted_in_the_library_that_the_table_names(cli, library, cost, gate):
    Path("in.real").write_text(".variables a b c\n.begin\np a b c\n.end\n")
    arguments = "optimize", "in.real", "-o", "out.real", "--library", library
    (row,) = json.loads(cli(*arguments, "--json").out)
    assert (row["before"]["quantum_cost"], row["after"]["quantum_cost"]) == (cost, cost)
    assert (row["library"], row["cost_model"]) == (library, "RevLib's quantum cost")
    assert f"\n{gate} " in Path("out.real").read_text().partition(".begin")[2]
    assert f"Library: {library}." in cli(*arguments, "--format", "latex").out


def test_a_budget_of_qubits_keeps_the_labels_and_verify_matches_by_them(cli):
    source, flags = ROOT / "examples" / "wide_adder.real", ("--use-constants", "--use-garbage")
    assert cli("optimize", source, "-o", "narrow.real", "--max-qubits", 9, *flags).status == 0
    narrow = read("narrow.real")
    lines = {wire.output_label: line for line, wire in enumerate(narrow.wires)}
    sums = [
        sum((end >> lines[f"s{bit}"] & 1) << bit for bit in range(4))
        for end in run_classical(narrow, range(64))
    ]
    assert (narrow.qubits <= 9, sums) == (True, [x % 8 + x // 8 for x in range(64)])
    assert cli("verify", "narrow.real", "--against", source, *flags).status == 0
    text = Path("narrow.real").read_text()
    (outputs,) = (line for line in text.splitlines() if line.startswith(".outputs"))
    swapped = outputs.replace("s1", "s?").replace("s2", "s1").replace("s?", "s2")
    Path("wrong.real").write_text(text.replace(outputs, swapped))
    assert cli("verify", "wrong.real", "--against", source, *flags).status == 1


def test_declared_ancillas_are_reused_only_if_they_are_clean(cli):
    uses = [f"ccx q[0],q[1],anc[{k}]; t anc[{k}]; ccx q[0],q[1],anc[{k}]; h q[0];" for k in (0, 1)]
    text = f"qreg anc[3]; qreg q[2]; creg c[2]; {' '.join(uses)} measure q -> c;"
    options = "-o", "out.qasm", "--effort", "low", "--clean-ancillas"
    outcome = cli("optimize", qasm("in.qasm", text), *options, "anc")
    assert (outcome.status, read("out.qasm").qubits) == (0, 3), outcome.err
    assert "measure q[1] -> c[1];" in Path("out.qasm").read_text()
    Path("out.qasm").unlink()
    refused = cli("optimize", "in.qasm", *options, "anc,q[0]")
    assert (refused.status, Path("out.qasm").exists()) == (1, False)
    assert "not clean" in refused.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--max-qubits", 2], "use --max-qubits 3"),
        (["--max-qubits", 0], "1 or more"),
        (["--max-qubits", 5, "--ancillas", 1], "leave out --ancillas"),
    ],
)
def test_a_budget_that_cannot_be_met_is_refused(cli, options, message):
    Path("in.real").write_text(REAL)
    outcome = cli("optimize", "in.real", "-o", "out.real", *options)
    assert (outcome.status, message in outcome.err, Path("out.real").exists()) == (2, True, False)
