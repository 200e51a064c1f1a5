"""The sweep job."""

import csv
import json
from xml.etree import ElementTree

import numpy as np
import pytest
from support import ROOT

from netgen.analysis import stats
from netgen.cli.main import main
from netgen.errors import CheckFailed, NetgenError, NetgenWarning, Undecided
from netgen.formats import read
from netgen.jobs import Output, build, sweep
from netgen.jobs.sweeps import designs, points, sweep_file
from netgen.netlist import Netlist
from netgen.optimiser.fewer_qubits.narrowing import Narrowing
from netgen.optimiser.goal import Goal
from netgen.passes import Optimized
from netgen.schumacher import Design


def test_a_sweep_counts_checks_and_plots(tmp_path):
    sweep(np.array([2, 3]), ["all"], budgets=np.array([6, 8]), gates="cx", folder=tmp_path)
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    names = ("lookup", "shallow", "direct", "paper", "paper-sqrt")
    assert [(row["design"], row["n"], row["max_qubits"]) for row in rows] == [
        *((design, n, "") for design in names for n in "23"),
        *((design, *rest) for design in names[:2] for rest in ("26", "28", "38")),
    ]
    assert int(rows[7]["toffoli"]) == stats(Design(3, "paper").netlist()).toffoli
    assert rows[7]["check"].startswith("equal on all 8 inputs, with phases")
    assert (rows[5]["lowered_cx"], rows[5]["lowered_t"]) == ("9", "")
    for name in ("cost.svg", "frontier.svg"):
        text = "".join(ElementTree.parse(tmp_path / name).getroot().itertext())
        assert all(word in text for word in ("Toffolis", "depth", "qubits", *names))


def test_measured_ands_lower_the_t_count_and_t_depth_of_a_sweep(tmp_path):
    plain, measured = (
        sweep([4], gates="clifford+t", folder=tmp_path, measure=measure)[0]
        for measure in (False, True)
    )
    assert 0 < measured["lowered_t_depth"] <= measured["lowered_t"] < plain["lowered_t"]
    with pytest.raises(NetgenError, match="--measure needs --gates"):
        sweep([4], folder=tmp_path, measure=True)


def test_a_size_that_one_design_cannot_reach_is_left_out_with_a_warning(tmp_path):
    with pytest.warns(NetgenWarning, match="the direct design is left out at n = 13"):
        rows = sweep([2, 13], ["lookup", "direct"], folder=tmp_path)
    assert [(row["design"], row["n"]) for row in rows][1:] == [("lookup", 13), ("direct", 2)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([13], ["direct"]), "choose from 1 to 12"),
        (([4], ["paper"], [20]), "applies to the lookup, shallow and best designs"),
        (([4], ["lookup"], [5]), "the least that works is 9"),
        (([], ["lookup"]), "at least one size"),
        (([4], ["deep"]), "unknown design"),
    ],
)
def test_a_sweep_that_cannot_run_is_refused(arguments, message, tmp_path):
    with pytest.raises(NetgenError, match=message):
        sweep(*arguments, folder=tmp_path)


def test_a_wrong_circuit_stops_the_sweep(tmp_path, monkeypatch):
    honest = designs.choose
    monkeypatch.setattr(
        designs, "choose", lambda d, gates: honest(Design(d.n, inverse=True), gates)
    )
    with pytest.raises(CheckFailed):
        sweep([2, 4], folder=tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["circuits/increment7.real", "majority.v"])
def test_a_files_frontier_never_rises_and_names_the_circuit_behind_each_figure(name, tmp_path):
    sweep_file(ROOT / "examples" / name, tmp_path)
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    for column in ("toffoli", "depth", "lowered_t", "lowered_t_depth"):
        known = [row for row in rows if row[column]]
        figures = [int(row[column]) for row in known]
        assert figures == sorted(figures, reverse=True) != []
        for row, figure in zip(known, figures, strict=True):
            totals = stats(read(tmp_path / row[f"{column}_file"])).totals()
            assert totals[column.removeprefix("lowered_")] == figure
            assert totals["qubits"] <= int(known[figures.index(figure)]["qubits"])
    text = "".join(ElementTree.parse(tmp_path / "frontier.svg").getroot().itertext())
    assert all(word in text for word in ("Toffolis", "T gates", "depth", "qubits"))


def test_a_wrong_circuit_stops_the_sweep_of_a_file(tmp_path, monkeypatch):
    def without_gates(narrowing, _):
        return [Optimized(Netlist.of(narrowing.given.wires, []))]

    monkeypatch.setattr(Narrowing, "within", without_gates)
    with pytest.raises(CheckFailed):
        sweep_file(ROOT / "examples" / "wide_adder.real", tmp_path, effort="low")
    assert not list(tmp_path.iterdir())


def test_a_sweep_that_measures_counts_the_circuit_that_a_build_writes(tmp_path):
    (row,) = sweep([8], gates="clifford+t", folder=tmp_path, measure=True)
    built = build(Design(8), tmp_path, Output(("qasm",), "clifford+t", measure=True))
    assert (row["lowered_t"], row["lowered_qubits"]) == (
        built.results["t"],
        built.results["qubits"],
    )


def test_a_missing_figure_is_null_in_json(tmp_path, capsys):
    assert main(f"sweep -n 2 --gates cx --format json -o {tmp_path}".split()) == 0
    (row,) = json.loads(capsys.readouterr().out)
    assert row["max_qubits"] is row["lowered_t"] is None
    assert row["lowered_cx"] > 0


def test_a_budget_added_between_two_others_is_left_out_if_it_cannot_be_checked(monkeypatch):
    def within(narrowing, goal, lowering, qubits):
        tried.append(qubits)
        if qubits == 6:
            raise Undecided("too hard")
        return [points.Point(Netlist.of(qubits, []), None, {"toffoli": 100 if qubits < 6 else 1})]

    tried = []
    monkeypatch.setattr(points, "_within", within)
    monkeypatch.setattr(Narrowing, "useful_budgets", lambda _: [4, 8])
    found = points.points_of_circuit(Netlist.of(4, []), Goal(effort="low"), Goal("cx"), [])
    assert 6 in tried
    assert {4, 8} <= {point.netlist.qubits for point in found}
