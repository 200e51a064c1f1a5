"""Circuit diagrams and the HTML report."""

import os
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from support import run_tool

from netgen import NetgenError
from netgen.analysis import stats
from netgen.drawing import draw_svg, draw_text, report
from netgen.netlist import Block, Gate, Kind, Netlist, Wire
from netgen.netlist.gates import flip, one_qubit
from netgen.schumacher import Design

MARKUP = '<img src=x onerror="x()">'


def test_the_text_diagram():
    gates = [flip(2, ~0, 1), Gate(Kind.SWAP, (), (0, 2)), one_qubit(Kind.TDG, 1)]
    assert draw_text(Netlist.of([Wire("a"), Wire("b\x1b"), Wire.clean("t")], gates)).splitlines()[
        2:
    ] == [
        "    a ─○─×──────",  # noqa: RUF001
        "       │ │",
        "   b? ─●─┼─[T†]─",
        "       │ │",
        "t = 0 ─⊕─×────── 0",  # noqa: RUF001
    ]


def test_a_peres_gate_is_one_group():
    netlist = Netlist.of(3, [Gate(Kind.PERES, (), (0, 1, 2))])
    caption, *lines = draw_text(netlist).splitlines()
    assert caption.startswith("circuit: 1 gate;")
    assert lines[1::2] == ["q0 ─[●─●]─", "q1 ─[●─⊕]─", "q2 ─[⊕──]─"]


def test_folding_never_cuts_a_peres_gate():
    gates = [flip(0), *(Gate(Kind.PERES, (), (k, k + 1, k + 2)) for k in [0, 3] * 40)]
    for width in (40, 41, 42):
        lines = draw_text(Netlist.of(6, gates), width=width).splitlines()
        assert all(line.count("[") == line.count("]") for line in lines)
        assert sum(line.count("[") for line in lines) == 3 * 80


def test_a_drawing_by_blocks_marks_the_labelled_outputs():
    labels = ["kept0", "kept1", "kept2", "dropped3"]
    wires = [Wire(f"q{k}", output_label=label) for k, label in enumerate(labels)]
    netlist = Netlist.of(wires, [flip(0, 1), flip(2, 3)])
    text = draw_text(netlist, by_blocks=True)
    assert text.endswith("Outputs: kept0 to kept2 on q0 to q2; dropped3 on q3.")
    assert ">kept0 to kept2<" in draw_svg(netlist, by_blocks=True)


def test_large_circuits_are_drawn_by_blocks_or_over_a_range():
    netlist = Design(16).netlist()
    assert "peel 15" in draw_text(netlist)
    assert max(map(len, draw_text(netlist, range(500, 900), width=80).splitlines()[1:])) <= 80
    picture = draw_svg(netlist, range(100, 130))
    circles = ElementTree.fromstring(picture).findall("{*}circle")
    assert len(circles) == len(netlist.gates.slice(100, 130).operands)
    assert netlist._repr_svg_() == draw_svg(netlist)
    with pytest.raises(NetgenError, match="holds none"):
        draw_svg(netlist, range(10**6, 10**7))


def test_an_empty_circuit_has_figures_a_drawing_and_a_report(tmp_path):
    empty = Netlist.of([Wire.clean("t")], [])
    report(empty, tmp_path / "empty.html")
    assert (stats(empty).depth, "t = 0" in draw_text(empty)) == (0, True)
    assert "Nothing was checked" in (tmp_path / "empty.html").read_text()


def test_a_report_leaves_out_the_sections_that_have_nothing_to_say(tmp_path):
    def sections(netlist):
        report(netlist, tmp_path / "page.html")
        return re.findall(r'<section id="(\w+)">', (tmp_path / "page.html").read_text())

    chain = Netlist.of(9, [flip(k + 1, k) for k in range(8)])
    mostly_unnamed = replace(chain, blocks=(Block((), 0, 7), Block(("last",), 7, 8)))
    assert sections(mostly_unnamed) == ["figures", "checks", "diagram"]
    assert sections(Design(4).netlist())[2:5] == ["ancillas", "costs", "passes"]


@pytest.mark.slow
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
