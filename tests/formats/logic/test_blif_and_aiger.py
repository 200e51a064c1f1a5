"""BLIF and AIGER, in both directions against ABC."""

import random
from pathlib import Path

import pytest
from formats.logic.functions import abc, abc_finds_equal, logic_in, random_graph, rows_of
from support import shared

from netgen.errors import FileError, NetgenWarning, TooLarge
from netgen.formats.logic import read_logic, write_logic

pytestmark = pytest.mark.usefixtures("cli")

PORTS = ".model m\n.inputs a b\n.outputs y\n"


@pytest.mark.parametrize("seed", range(3))
def test_abc_reads_our_files_and_we_read_what_it_makes_of_them(seed):
    graph = random_graph(random.Random(seed), 7, 60, 8)
    for suffix in ("blif", "aig", "aag", "pla"):
        write_logic(graph, f"ours.{suffix}", ["a comment \\", ".inputs z"])
    assert rows_of(read_logic("ours.aag")) == rows_of(graph)
    abc(
        "read ours.blif; strash; dc2; write_aiger -s a.aig; if -K 5; write_blif luts.blif; "
        "read ours.aig; collapse; write_pla b.pla; sop; write_blif covers.blif; "
        "read ours.pla; strash; write_verilog c.v"
    )
    for name in ("a.aig", "luts.blif", "b.pla", "covers.blif", "c.v"):
        theirs = read_logic(name)
        assert rows_of(theirs) == rows_of(graph), name
        assert [port.name for port in theirs.outputs] == [port.name for port in graph.outputs]


@pytest.mark.parametrize("name", ["adder.v", "router.blif", "max.aig", "int2float.v"])
def test_abc_agrees_with_our_reading_of_the_epfl_circuits(name):
    (path,) = shared(f"benchmarks/logic/{name}")
    graph = read_logic(path)
    write_logic(graph, "ours.blif")
    assert abc_finds_equal("ours.blif", path.with_suffix(".aig"))
    graph.outputs[0] = graph.outputs[0]._replace(literal=graph.outputs[0].literal ^ 1)
    write_logic(graph, "wrong.aig")
    assert not abc_finds_equal("wrong.aig", path.with_suffix(".aig"))


@pytest.mark.parametrize(
    ("body", "values"),
    [
        (".names a b y\n10 1\n", "0100"),
        (".names a b y\n1- 0\n-1 0\n", "1000"),
        (".names a b y\n01 0\n10 0\n", "1001"),
        (".names a b y\n11 1\n11 1\n", "0001"),
        (".names a a y\n01 1\n10 1\n", "0000"),
        (".names y\n", "0000"),
        (".names y\n1\n", "1111"),
        (".names t y # t comes later\n0 1\n.names a \\\n b t\n11 1\n", "1110"),
        (".subckt $_ANDNOT_ A=b B=a Y=y\n.attr src here\n", "0010"),
        (".names a $true $false y\n110 1\n", "0101"),
        (".conn b y\n", "0011"),
        (".names a b y\n11 1\n.exdc\n.inputs a b\n.outputs y\n.names a b y\n00 1\n", "-001"),
        (".subckt n i=a o=t\n.subckt n i=t o=y\n.end\n.model n\n.inputs i\n.outputs o\n"
         ".names i o\n0 1\n", "0101"),
    ],
)  # fmt: skip
def test_what_blif_means(body, values):
    graph = logic_in("m.blif", f"{PORTS}{body}.end\n")
    assert "".join(rows_of(graph)) == values
    write_logic(graph, "again.blif")
    assert "".join(rows_of(read_logic("again.blif"))) == values


@pytest.mark.parametrize("listed", [".outputs y\n", ""])
def test_only_the_outputs_of_exdc_have_dont_cares(listed):
    text = (
        f"{PORTS}.outputs z\n.conn a y\n.conn b z\n.exdc\n{listed}.names a b z\n00 1\n.conn z y\n"
    )
    assert rows_of(logic_in("m.blif", f"{text}.end\n")) == ["-0", "10", "01", "11"]


def test_ports_are_inferred_models_are_searched_for_and_the_end_is_implied():
    Path("lib.blif").write_text(
        ".search m.blif\n.model n\n.names i o\n0 1\n.end\n.model spare\n.end\n"
    )
    with pytest.warns(NetgenWarning, match="m.blif:5: the file ends before .end"):
        graph = logic_in(
            "m.blif", ".search lib.blif\n.model m\n.subckt n i=a o=t\n.names t b y\n11 1"
        )
    assert [port.name for port in graph.inputs + graph.outputs] == ["a", "b", "y"]
    assert "".join(rows_of(graph)) == "0010"


def test_a_model_that_another_places_is_not_the_design():
    inner = ".model n\n.inputs i\n.outputs o\n.names i o\n0 1\n.end\n"
    assert logic_in("m.blif", f"{inner}{PORTS}.subckt n i=b o=y\n.end\n").name == "m"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.blif", PORTS + ".latch a y re b 0\n.end", "m.blif:4: 'y' is a latch"),
        ("m.blif", PORTS + ".subckt $_DFF_P_ C=a D=b Q=y\n.end", ":4: 'y' is a flip-flop"),
        ("m.blif", PORTS + ".names a y y\n11 1\n.end", ":4: 'y' depends on itself"),
        ("m.blif", PORTS + ".names a t y\n11 1\n.end", ":4: nothing drives 't'"),
        ("m.blif", PORTS + ".names y\n.names y\n.end", ":5: 'y' is driven here and on line 4"),
        ("m.blif", PORTS + ".names a b y\n11 1\n00 0\n.end", ":6: the rows of one .names"),
        ("m.blif", PORTS + ".names a b y\n1 1\n.end", ":5: a row needs 2 inputs"),
        ("m.blif", PORTS + ".gate nand2 A=a B=b O=y\n.end", ":4: 'nand2' is not a model"),
        ("m.blif", PORTS + ".subckt m a=a b=b y=y\n.end", "contains itself"),
        ("m.blif", ".search none.blif\n", ":1: cannot find 'none.blif'"),
        ("m.aag", "aag 12 2 0 1 1\n2\n24\n6\n6 2 2", ":5: the last line has no end"),
        ("m.aig", "aig 200000 200000 0 1 0\n", "m.aig:1: 200,000 ports are past the limit"),
        ("m.aag", "aag 1 0 1 1 0\n2 3\n2\n", ":1: the design has 1 latch"),
        ("m.aag", "aag 2 1 0 1 1\n2\n4\n4 2 4\n", ":4: 'literal 4' depends on itself"),
        ("m.aag", "aag 2 1 0 1 0\n2\n4\n", ":3: nothing drives 'literal 4'"),
        ("m.aag", "aag 1 1 0 1 0\n2\n9\n", ":3: literal 9 is past"),
        ("m.aag", "aag 3 2 0 1 1\n2\n4\n6\n", "may be cut short"),
        ("m.aig", "aig 3 2 0 1 1\n6\n\x02", "may be cut short"),
        ("m.aig", "aig 3 2 0 1 1\n6\n\x07\x07", "is damaged"),
    ],
)
def test_faults_are_named_with_their_line(name, text, message):
    with pytest.raises(FileError) as caught:
        logic_in(name, text)
    assert message in str(caught.value)


def test_sizes_are_counted_before_anything_is_built():
    with pytest.raises(TooLarge):
        logic_in("m.aig", "aig 900000000 1 0 1 899999999\n2\n")
    ports = ".inputs a\n.outputs y\n"
    models = "".join(
        f".model m{k}\n{ports}.subckt m{k + 1} a=a y=t\n.subckt m{k + 1} a=t y=y\n.end\n"
        for k in range(40)
    )
    with pytest.raises(TooLarge):
        logic_in("m.blif", f"{models}.model m40\n{ports}.names a y\n0 1\n.end\n")


def test_aiger_text_may_list_its_gates_in_any_order():
    graph = logic_in(
        "m.aag", "aag 7 2 0 2 2\n4\n2\n15\n1\n14 6 3\n6 4 4\ni0 p[0]\ni1 p[1]\nc\nhi\n"
    )
    assert rows_of(graph) == ["11", "01", "11", "11"]
    assert [(port.name, port.bus) for port in graph.inputs] == [("p[0]", "p"), ("p[1]", "p")]


@pytest.mark.filterwarnings("ignore:.*this name may be cut short")
def test_a_cut_binary_file_is_refused_or_keeps_its_function():
    graph = random_graph(random.Random(0), 4, 12, 2)
    write_logic(graph, "whole.aig")
    data, refused = Path("whole.aig").read_bytes(), 0
    for length in range(len(data)):
        Path("cut.aig").write_bytes(data[:length])
        try:
            assert rows_of(read_logic("cut.aig")) == rows_of(graph)
        except FileError:
            refused += 1
    assert refused > 20
