import csv
import os
import random
import re
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import networkx as nx
import pytest
from support import random_netlist, run_tool

from netgen import NetgenError
from netgen.analysis import draw_svg, draw_text, report, stats
from netgen.analysis.depth import critical_path
from netgen.analysis.lifetimes import ancilla_lifetimes
from netgen.netlist import Block, Gate, Kind, Netlist, Wire
from netgen.netlist.dag import gate_graph
from netgen.netlist.gates import flip, one_qubit
from netgen.schumacher import Design, sweep

MARKUP = '<img src=x onerror="x()">'


@pytest.mark.parametrize("seed", range(10))
def test_the_critical_path_is_a_longest_path_of_the_gate_graph(seed):
    netlist = random_netlist(random.Random(seed), 12, 80, [Kind.X, Kind.SWAP, Kind.H], seed % 5)
    graph, path = gate_graph(netlist), critical_path(netlist).tolist()
    assert len(path) == stats(netlist).depth == nx.dag_longest_path_length(graph) + 1
    assert all(graph.has_edge(*edge) for edge in pairwise(path))


def test_figures_of_a_circuit_worked_by_hand():
    wires = [
        *(Wire(name) for name in "abcd"),
        Wire.clean("t"),
        Wire.clean("u"),
        Wire("out", constant=1),
    ]
    gates = [
        flip(4, 0, 1),
        flip(2, 4),
        flip(4, 0, 1),
        flip(5, 3),
        flip(6, 5, 0, 1),
        flip(5, 3),
        one_qubit(Kind.T, 2),
    ]
    netlist = replace(
        Netlist.of(wires, gates), blocks=(Block(("one", "f"), 0, 3), Block(("two", "f"), 3, 7))
    )
    figures = stats(netlist)
    assert figures.totals() == {
        "qubits": 7,
        "ancillas": 3,
        "peak_ancillas": 2,
        "gates": 7,
        "toffoli": 5,
        "paired_toffoli": 2,
        "unpaired_toffoli": 3,
        "cx": 3,
        "t": 1,
        "measurements": 0,
        "depth": 5,
        "toffoli_depth": 3,
        "t_depth": 1,
        "quantum_cost": 27,
        "qubits_times_depth": 35,
    }
    assert figures.gates_by_kind == {"cx": 3, "ccx": 2, "c3x": 1, "t": 1}
    assert [(cost.name, cost.toffoli) for cost in figures.statements] == [("one", 2), ("two", 3)]
    assert [(cost.name, cost.gates) for cost in figures.subroutines] == [("f", 7)]
    assert figures.critical_path == [("one", 3), ("two", 2)]
    assert list(zip(*ancilla_lifetimes(netlist), strict=True)) == [(4, 0, 3), (5, 3, 6), (6, 4, 7)]


@pytest.mark.parametrize("inverse", [False, True])
def test_ancillas_that_arithmetic_restores_are_seen_to_rest(inverse):
    netlist = Design(32, inverse=inverse).netlist()
    live = ancilla_lifetimes(netlist).live_counts(len(netlist.gates))
    step = next(step for step in netlist.steps() if step.path == ("peel 30",))
    assert live.max() == len(netlist.ancillas)
    assert live[step.start] <= 8  # little more than the weight register


def test_the_text_diagram():
    gates = [flip(2, ~0, 1), Gate(Kind.SWAP, (), (0, 2)), one_qubit(Kind.TDG, 1)]
    assert draw_text(Netlist.of([Wire("a"), Wire("b\x1b"), Wire.clean("t")], gates)).splitlines()[
        2:
    ] == [
        "    a ─○─×──────",  # noqa: RUF001
        "       │ │",
        "   b? ─●─┼─[T†]─",
        "       │ │",
        "t = 0 ─⊕─×──────",  # noqa: RUF001
    ]


def test_large_circuits_are_drawn_by_blocks_or_over_a_range():
    netlist = Design(16).netlist()
    assert "peel 15" in draw_text(netlist)
    assert max(map(len, draw_text(netlist, range(500, 900), width=80).splitlines()[1:])) <= 80
    picture = draw_svg(netlist, range(100, 130))
    assert len(ElementTree.fromstring(picture).findall("{*}g")) == 30
    assert netlist._repr_svg_() == draw_svg(netlist)
    with pytest.raises(NetgenError, match="holds none"):
        draw_svg(netlist, range(10**6, 10**7))


def test_an_empty_circuit_has_figures_a_drawing_and_a_report(tmp_path):
    empty = Netlist.of([Wire.clean("t")], [])
    report(empty, tmp_path / "empty.html")
    assert (stats(empty).depth, "t = 0" in draw_text(empty)) == (0, True)
    assert "Nothing was checked" in (tmp_path / "empty.html").read_text()


def test_the_report_stays_small_at_n_256(tmp_path):
    report(Design(256).netlist(), tmp_path / "large.html")
    assert (tmp_path / "large.html").stat().st_size < 2_000_000


def test_the_report_in_a_browser_shows_a_users_labels_as_text(tmp_path):
    netlist = Design(9).netlist()
    blocks = tuple(
        block._replace(path=(MARKUP[:20], *block.path)[block.start > 9 :])
        for block in netlist.blocks
    )
    wires = tuple(replace(wire, name="</svg><b>") for wire in netlist.wires)
    page = tmp_path / "report.html"
    report(
        replace(netlist, name=MARKUP, wires=wires, blocks=blocks), page, checks={MARKUP: "equal"}
    )
    assert not re.search(r"<script|(href|src)=.?http|url\(", page.read_text())

    probe = (
        "<script>document.title = [document.images.length, document.querySelectorAll('svg').length,"
        "document.documentElement.scrollWidth <= innerWidth,"
        "document.querySelector('h1').innerText.length].join()</script>"
    )
    page.write_text(page.read_text() + probe)
    quiet = [
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    profile = f"--user-data-dir={tmp_path / 'profile'}"
    shown = run_tool(
        "chromium",
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        *quiet,
        *as_root,
        profile,
        "--dump-dom",
        page.as_uri(),
    )
    assert f"<title>0,4,true,{len(MARKUP)}</title>" in shown.stdout


def test_a_sweep_counts_checks_and_plots(tmp_path):
    sweep([3, 6], ["lookup", "paper"], budgets=[8, 12], gates="cx", folder=tmp_path)
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    assert [(row["design"], row["n"], row["max_qubits"]) for row in rows] == [
        *((design, n, "") for design in ("lookup", "paper") for n in "36"),
        ("lookup", "3", "8"),
        ("lookup", "3", "12"),
        ("lookup", "6", "12"),
    ]
    assert int(rows[3]["toffoli"]) == stats(Design(6, "paper").netlist()).toffoli
    assert rows[3]["check"] == "equal on all 64 inputs, with phases"
    for name in ("cost.svg", "frontier.svg"):
        assert "paper" in "".join(ElementTree.parse(tmp_path / name).getroot().itertext())
