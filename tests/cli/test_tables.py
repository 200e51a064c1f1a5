"""The table with a row for each file: its columns, its means and its bad rows."""

import csv
import json
import os
from pathlib import Path

import pytest

from netgen.cli.tables.means import geometric_means
from netgen.errors import NetgenError
from netgen.jobs import statistics
from netgen.jobs.batch import for_each, processes


@pytest.fixture
def folder(cli):
    """Circuits of quantum cost 5 and 20, and a file that is no circuit."""
    Path("set").mkdir()
    header = ".variables a b c\n.constants --0\n.garbage 11-\n.begin\n"
    for name, toffolis in (("a", 1), ("c", 4)):
        Path("set", f"{name}.real").write_text(header + "t3 a b c\n" * toffolis + ".end\n")
    Path("set", "b.real").write_text("nonsense")
    return "set"


def test_chosen_columns_a_marked_row_and_the_geometric_mean(cli, folder):
    outcome = cli("stats", folder, "--columns", "quantum_cost,constants,garbage")
    assert [line.split() for line in outcome.out.splitlines()] == [
        ["file", "quantum", "cost", "constants", "garbage", "error"],
        ["a.real", "5", "1", "2"],
        ["b.real", "not", "read"],
        ["c.real", "20", "1", "2"],
        ["geometric", "mean", "10.0"],
    ]
    assert outcome.status == 2


def test_scripts_get_a_row_of_means_only_on_request(cli, folder):
    assert len(json.loads(cli("stats", folder, "--json").out)) == 3
    rows = list(csv.DictReader(cli("stats", folder, "--format", "csv", "--means").out.splitlines()))
    assert (rows[-1]["file"], float(rows[-1]["gates"])) == ("geometric mean", pytest.approx(2))


def test_an_unknown_column_is_refused_before_any_work(cli, folder):
    outcome = cli("optimize", folder, "-o", "out", "--columns", "cost")
    assert (outcome.status, "quantum_cost" in outcome.err, Path("out").exists()) == (2, True, False)


def test_the_means_before_and_after_cover_the_same_files():
    rows = [{"t_before": 100, "t_after": 0}, {"t_before": 9, "t_after": 4}]
    means = geometric_means(rows, ["t_before", "t_after"])
    assert means == {"t_before": (pytest.approx(9), 1), "t_after": (pytest.approx(4), 1)}
    ((huge, _),) = geometric_means([{"cost": 1 << 4000}, {"cost": 1}], ["cost"]).values()
    assert huge / (1 << 2000) == pytest.approx(1)


def test_a_fault_in_netgen_on_one_file_stops_no_other(cli, folder, monkeypatch):
    def faulty(netlist, stats=statistics.stats):
        return stats(netlist) if len(netlist.gates) > 1 else 1 / 0

    monkeypatch.setattr(statistics, "stats", faulty)
    first, _, last = json.loads(cli("stats", folder, "--json").out)
    assert ("internal error" in first["error"], last["gates"]) == (True, 4)


class DiesOnArrival:
    def __reduce__(self):
        return os._exit, (1,)


@pytest.mark.slow
def test_a_process_that_dies_takes_only_its_own_item(monkeypatch):
    monkeypatch.setattr(processes, "CORES", 2)
    died, lived = for_each("work", abs, [DiesOnArrival(), -2], lambda _: 0)
    assert (isinstance(died, NetgenError), lived) == (True, 2)


def test_a_name_that_ends_in_a_slash_is_a_folder(cli, folder):
    assert cli("optimize", "set/a.real", "-o", "new/", "--effort", "low").status == 0
    assert Path("new", "a.real").is_file()
