"""Picture files, tables and plots."""

import csv
import io
import math
import shutil
import subprocess

import pytest
from matplotlib.image import imread

from netgen import Source, draw, draw_text, plot_fidelity
from netgen.drawing.tables import render_table
from netgen.netlist import Gate, Kind, Netlist, Wire
from netgen.netlist.gates import flip, one_qubit

AWKWARD = r"a_b$\input{x}%#&^~[é]"
LABELLED = Netlist.of(
    [
        Wire("a", input_label="carry", garbage=True),
        Wire(AWKWARD, output_label="sum"),
        Wire("one", constant=1),
        Wire("m", constant=0, classical=True),
    ],
    [
        Gate(Kind.U, (), (0,), (math.pi / 3, 0, 0)),
        Gate(Kind.U, (~0,), (1,), (0, 0, -3 * math.pi / 8)),
        Gate(Kind.U, (), (2,), (0.5, 1, 2)),
        Gate(Kind.SWAP, (1,), (0, 2)),
        Gate(Kind.RCCX, (), (0, 1, 2)),
        Gate(Kind.MEASURE, (), (0, 3)),
        flip(1, ~3),
        one_qubit(Kind.RESET, 0),
        Gate(Kind.PERES, (), (0, 1, 2)),
        *[one_qubit(Kind.TDG, 1)] * 30,
    ],
)
needs_latex = pytest.mark.skipif(
    not shutil.which("kpsewhich")
    or subprocess.run(
        ["kpsewhich", "tikzlibraryquantikz.code.tex"], capture_output=True
    ).returncode,
    reason="LaTeX with quantikz is not installed",
)


def printed_by_latex(path):
    options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    subprocess.run(["pdflatex", *options, path.name], cwd=path.parent, check=True)
    return path.with_suffix(".pdf").read_bytes()


def test_angles_and_labels_are_shown():
    text = draw_text(LABELLED, width=400)
    for shown in ("Ry(π/3)", "P(-3π/8)", "U(0.5, 1, 2)", "a (carry) ─", "one = 1", "─ garbage"):
        assert shown in text
    assert "sum" in text
    assert "sum" not in draw_text(LABELLED, range(3))


def test_pdf_and_png_are_pictures_and_come_out_the_same_twice(tmp_path):
    for name in ("a.pdf", "b.pdf", "a.png"):
        draw(LABELLED, tmp_path / name)
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()
    assert 0.005 < (imread(tmp_path / "a.png")[..., 0] < 0.5).mean() < 0.5


def test_quantikz_has_a_cell_for_each_wire_in_each_column(tmp_path):
    draw(Netlist.of(3, [flip(2, ~0), one_qubit(Kind.SDG, 0)]), tmp_path / "a.tikz")
    assert (tmp_path / "a.tikz").read_text().splitlines()[2:5] == [
        r"\lstick{q0} & \ocontrol{} \vqw{2} & \gate{S^\dagger} & \qw \\",
        r"\lstick{q1} & \qw & \qw & \qw \\",
        r"\lstick{q2} & \targ{} & \qw & \qw",
    ]


@needs_latex
@pytest.mark.slow
def test_latex_accepts_a_diagram_and_a_table_with_awkward_names(tmp_path):
    draw(LABELLED, tmp_path / "diagram.tex")
    rows = render_table([{"file": AWKWARD}, {"file": "[2]"}], {"file": "file"}, "latex")
    document = rf"\documentclass{{article}}\begin{{document}}{rows}\end{{document}}"
    (tmp_path / "table.tex").write_text(document, encoding="utf-8")
    for name in ("diagram.tex", "table.tex"):
        assert printed_by_latex(tmp_path / name).startswith(b"%PDF")


def test_names_stay_text_in_every_style_and_zero_columns_go():
    rows = [{"file": '=1+1,"x"', "t": 0, "cx": 1200}, {"file": "<b>|a_b_", "t": 0, "cx": None}]
    titles = {"file": "file", "t": "T gates", "cx": "CNOTs"}
    assert list(csv.reader(io.StringIO(render_table(rows, titles, "csv")))) == [
        ["file", "t", "cx"],
        ['\'=1+1,"x"', "0", "1200"],
        ["<b>|a_b_", "0", ""],
    ]
    assert r"| \<b\>\|a_b\_ |" in render_table(rows, titles, "markdown")
    assert r"\textless{}b\textgreater{}\textbar{}a\_b\_" in render_table(rows, titles, "latex")
    assert render_table(rows, titles).splitlines()[:2] == ["file      CNOTs", '=1+1,"x"  1,200']


def test_the_fidelity_plot_shows_schumachers_theorem(tmp_path):
    plot = plot_fidelity(Source.of(["0", "+"], [0.5, 0.5]), [4, 1000], tmp_path / "plot.svg")
    short, long, entropy = plot.figure.axes[0].lines
    assert entropy.get_xdata()[0] == pytest.approx(0.6009, abs=1e-4)
    assert (short.get_label(), long.get_label()) == ("n = 4", "n = 1,000 (lower bound)")
    for rate, fidelity in long.get_xydata():
        assert abs(rate - 0.6) < 0.1 or fidelity == pytest.approx(float(rate > 0.6), abs=0.01)
    for picture in ((tmp_path / "plot.svg").read_text(), plot._repr_svg_()):
        assert "von Neumann entropy, 0.601" in picture
