"""`netgen stats` on one file, and on folders."""

import json
from pathlib import Path

import pytest

from netgen.jobs import statistics

TOFFOLI = ".variables a b c\n.begin\nt3 a b c\n.end\n"


@pytest.mark.parametrize("bytes_worth_processes", [0, 10**9], ids=["processes", "in turn"])
def test_a_folder_gets_a_row_a_file_and_a_bad_file_stops_nothing(
    cli, monkeypatch, bytes_worth_processes
):
    monkeypatch.setattr(statistics, "_BYTES_WORTH_PROCESSES", bytes_worth_processes)
    Path("set").mkdir()
    for name, text in {"a.real": TOFFOLI, "b.real": "t9", "c.real": TOFFOLI, "d.txt": ""}.items():
        Path("set", name).write_text(text)
    status, out, err = cli("stats", "set", "--json")
    rows = json.loads(out)
    assert [row.get("quantum_cost") for row in rows] == [5, None, 5]
    assert (status, err) == (2, f"netgen: {rows[1]['error']}\n")
    assert "b.real:1" in err


def test_figures_that_would_mislead_are_not_shown(cli):
    header = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; t q[0]; cx q[0],q[1];'
    Path("exact.qasm").write_text(header)
    Path("rotated.qasm").write_text(header + "u3(1,2,3) q[1];")
    assert "T gates" in cli("stats", "exact.qasm").out
    for absent in ("T gates", "Toffolis", "quantum cost"):
        assert absent not in cli("stats", "rotated.qasm").out
    assert json.loads(cli("stats", "rotated.qasm", "--json").out)["t"] == 1


def test_numbered_statements_are_one_row_and_only_on_request(cli):
    cli("build", "schumacher", "-n", 6, "--formats", "real")
    assert "peel" not in cli("stats", "out/schumacher_n6_lookup.real").out
    out = cli("stats", "out/schumacher_n6_lookup.real", "--verbose").out
    assert [line[:11] for line in out.splitlines() if line.startswith("peel")] == ["peel 0 to 5"]


def test_the_json_of_any_file_has_its_timeline(cli):
    Path("a.real").write_text(".variables a b c\n.constants --0\n.begin\nt1 a\nt3 a b c\n.end\n")
    timeline = json.loads(cli("stats", "a.real", "--json").out)["timeline"]
    assert (timeline["critical_path"], timeline["qubits_by_gate"]) == ([0, 1], [2, 3])
    assert timeline["lifetimes"][0]["name"] == "c"
    (row,) = json.loads(cli("stats", ".", "--json", "--verbose").out)
    assert row["timeline"] == timeline
