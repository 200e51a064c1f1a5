"""Truth tables mean what espresso and RevLib take them to mean."""

import itertools
import random

import pytest
from formats.logic.functions import logic_in, random_graph, rows_of

from netgen.errors import FileError, NetgenError, NetgenWarning, TooLarge
from netgen.formats.logic import read_logic, write_logic

pytestmark = pytest.mark.usefixtures("cli")


def meaning(kind, marks):
    """The value of an output, given the marks of the rows that cover the input."""
    is_on, is_off = "f" in kind and "1" in marks, "r" in kind and "0" in marks
    if is_on and is_off:
        return "clash"
    if "d" in kind and "-" in marks:
        return "-"
    if is_on or is_off:
        return str(int(is_on))
    return "0" if "r" not in kind else "-" if "f" in kind else "1"


@pytest.mark.parametrize("kind", ["f", "fd", "fr", "fdr", "r", "dr", None])
def test_random_tables_of_every_type(kind):
    rng, read = random.Random(kind or ""), 0
    for _ in range(60):
        alphabet = rng.choice(["01-", "01"])
        rows = [
            ("".join(rng.choices(alphabet, k=3)), "".join(rng.choices("01-~", k=2)))
            for _ in range(rng.randrange(7))
        ]
        expected = []
        for bits in itertools.product("01", repeat=3):
            covering = [
                marks
                for cube, marks in rows
                if all(want in ("-", bit) for want, bit in zip(cube, bits[::-1], strict=True))
            ]
            expected.append(
                "".join(meaning(kind or "fd", [m[i] for m in covering]) for i in (0, 1))
            )
        body = "".join(f"{cube} {marks}\n" for cube, marks in rows)
        text = ".i 3\n.o 2\n" + f".type {kind}\n" * bool(kind) + body
        if "clash" in "".join(expected):
            with pytest.raises(FileError, match="makes an output 1 where the row"):
                logic_in("t.pla", text)
        else:
            assert rows_of(logic_in("t.pla", text)) == expected, text
            read += 1
    assert read > 20


def test_espresso_s_other_spellings():
    text = "# title\n.i 2\n.o 2\n.ilb a b\n.ob y z\n1 2 | 4 3 # comment\n01|02\n.e\nnotes\n"
    graph = logic_in("t.pla", text)
    assert rows_of(graph) == ["00", "10", "0-", "10"]
    assert [port.name for port in (*graph.inputs, *graph.outputs)] == list("abyz")


@pytest.mark.parametrize(
    ("text", "message", "values"),
    [
        ("#.phase 0\n11 1", ":3: .phase", "0001"),
        ("  .phase 0\n11 1", ":3: .phase", "0001"),
        (".type r\n00 3\n11 0", ":4: an output of 3", "1110"),
        (".na foo\n11 1", ":3: '.na' is not a keyword", "0001"),
        ("1\n1 1", ":3: this row is too short", "0001"),
    ],
)
def test_what_is_in_doubt_gets_a_warning(text, message, values):
    with pytest.warns(NetgenWarning, match=message):
        assert "".join(rows_of(logic_in("t.pla", f".i 2\n.o 1\n{text}\n"))) == values


def test_labels_and_rows_may_go_on_in_the_next_line():
    graph = logic_in("t.pla", ".i 2\n.o 1\n.ilb a\n b\n11\n1\n")
    assert ([port.name for port in graph.inputs], rows_of(graph)) == (["a", "b"], list("0001"))


def test_a_spec_has_its_first_variable_as_the_top_bit():
    graph = logic_in("t.spec", ".numvars 2\n.variables a b\n.begin\n01\n10\n11\n0-\n.end\n")
    assert rows_of(graph) == ["01", "11", "10", "0-"]
    assert [port.name for port in graph.inputs] == ["a", "b"]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("t.pla", ".i 2\n.o 1\n1 1\n", "t.pla:3: a row must have 2 inputs"),
        ("t.pla", ".i 1\n.o 1\n.p 2\n1 1\n", ".p promises 2 rows"),
        ("t.pla", ".i 1\n.o 1\n.type esop\n1 1\n", ":3: '.type esop' is not supported"),
        ("t.pla", ".mv 3 1 4 2\n", ":1: '.mv 3 1 4 2' is not supported"),
        ("t.pla", ".i 2\n.o 1\n.ilb a\n", ".ilb has 1 labels"),
        ("t.pla", ".i 3\n.o 1\n.ilb a\n111 1\n", ".ilb has 1 labels"),
        ("t.pla", ".i 1000000000\n", "t.pla:1: 1,000,000,000 columns are past the limit"),
        ("t.spec", ".numvars 1\n.variables a\n.begin\n1\n.end\n", "has 1 rows of 2"),
    ],
)
def test_faults_are_named(name, text, message):
    with pytest.raises(FileError) as caught:
        logic_in(name, text)
    assert message in str(caught.value)


@pytest.mark.parametrize("name", ["t.pla", "t.spec"])
def test_written_tables_keep_their_dont_cares(name):
    graph = random_graph(random.Random(1), 5, 30, 5)
    graph.outputs[2] = graph.outputs[2]._replace(dont_care=graph.inputs[1].literal)
    write_logic(graph, name)
    assert rows_of(read_logic(name)) == rows_of(graph)


def test_what_a_table_cannot_hold():
    with pytest.raises(TooLarge, match="21 inputs"):
        write_logic(random_graph(random.Random(0), 21, 5, 1), "t.pla")
    with pytest.raises(NetgenError, match="as many outputs as inputs"):
        write_logic(random_graph(random.Random(0), 3, 5, 1), "t.spec")
