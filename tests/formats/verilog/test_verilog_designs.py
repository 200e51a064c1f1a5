"""Designs as they are kept: several files, a top module, included files, macros and parameters."""

from pathlib import Path

import pytest
from formats.logic.functions import logic_in, numbers_of
from support import tool

from netgen.errors import FileError, NetgenError, NetgenWarning
from netgen.formats.logic import read_logic
from netgen.formats.verilog.options import VerilogOptions

pytestmark = pytest.mark.usefixtures("cli")


@pytest.fixture(params=["assign", "always @*"])
def drive(request):
    """Each design is read directly, and through Yosys."""
    if request.param != "assign":
        tool("yosys")
    return request.param


@pytest.fixture
def design(drive):
    files = {
        "rtl/top.v": """`include "sizes.vh"
            module top #(parameter W = `WIDTH, K = 1) (input [W-1:0] a, output [W:0] y);
              add #(W) u(a, K `ifdef TWICE * 2 `endif, y);
            endmodule
            module bench; reg clk; top t(); always @(posedge clk) fork join endmodule""",
        "rtl/add.v": f"""module add #(parameter W = 1) (input [W-1:0] p, q, output reg [W:0] s);
              {drive} s = p + q;
            endmodule""",
        "inc/sizes.vh": "`ifndef WIDTH\n`define WIDTH 2 // bits\n`endif\n",
    }
    for name, text in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
    return ["rtl/add.v", "rtl/top.v", "-I", "inc"]


@pytest.mark.parametrize(
    ("options", "values"),
    [
        ([], [1, 2, 3, 4]),
        (["-DTWICE", "-D", "WIDTH=1+2"], [2, 3, 4, 5, 6, 7, 8, 9]),
        (["--param", "K=-1", "--param", "W=2'd1"], [1, 2]),
        (["--top", "add"], [0, 1, 1, 2]),
    ],
)
def test_the_options_shape_the_design(cli, design, options, values):
    assert cli("convert", *design, *options, "-o", "o.aig").status == 0
    assert numbers_of(read_logic("o.aig")) == values


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--top", "tip"], "has no module 'tip'; choose from add, top, bench"),
        (["--param", "X=1"], "rtl/top.v:2: module 'top' has no parameter 'X'; choose from W, K"),
        (["--param", "W"], "--param W needs a constant"),
        (["-I", "nowhere"], "nowhere: is not a folder"),
        (["-D", "WIDTH=`OTHER"], "rtl/top.v:2: the macro `OTHER is not defined"),
        (["-D", "WIDTH=`WIDTH"], "rtl/top.v:2: a macro uses itself"),
    ],
)
def test_wrong_options_are_named(cli, design, options, message):
    outcome = cli("convert", *design, *options, "-o", "o.aig")
    assert outcome.status == 2
    assert message in outcome.err


def test_synth_and_verify_read_the_same_design(cli, design):
    wide = ["--param", "W=3"]
    assert cli("synth", *design, *wide, "-o", "new.v", "--original-ports").status == 0
    assert cli("verify", "new.v", "--against", *design, *wide).status == 0
    assert cli("verify", "new.v", "--against", *design, *wide, "-DTWICE").status == 1
    assert cli("verify", design[0], "--with", *design[1:], *wide, "--against", "new.v").status == 0
    assert cli("synth", *design, "-o", design[1]).status == 2


def test_missing_parts_are_named_where_they_are_needed(cli, design):
    assert "top.v:1: cannot find 'sizes.vh'" in cli("convert", *design[:2], "-o", "o.aig").err
    assert "top.v:3: module 'add' is not defined" in cli("convert", *design[1:], "-o", "o.aig").err


def test_an_error_has_the_file_and_the_line_of_an_included_file(drive):
    Path("part.vh").write_text(f"\n\n{drive} y = a;\n")
    text = f'module m(input a, output reg y);\n{drive} y = 0;\n`include "part.vh"\nendmodule'
    with pytest.raises(FileError, match=r"part.vh:3: 'y' is driven here and on line 2 of m.v"):
        logic_in("m.v", text)
    with pytest.raises(FileError, match=r"m.v:4: nothing drives 'b'"):
        logic_in(
            "m.v",
            f'module m(input a, output reg y, z);\n`include "part.vh"\n'
            f"wire b;\n{drive} z = b;\nendmodule",
        )


def test_the_top_is_chosen_from_instances_and_not_from_mentions(drive):
    text = f"""module top(input [1:0] a, output reg y); wire spare; {drive} y = ^a; endmodule : top
        module spare(input [1:0] a, output y); assign y = &a; endmodule"""
    assert numbers_of(logic_in("top.sv", text)) == [0, 1, 1, 0]
    with pytest.raises(FileError, match="'top' and 'spare' could both be the top module"):
        logic_in("other.sv", text)
    tie_break = VerilogOptions(top="spare", parameters={"W": 1}, where_they_apply=True)
    assert numbers_of(read_logic("other.sv", tie_break)) == [0, 0, 0, 1]


def test_text_that_synthesis_leaves_out_is_left_out():
    text = """module m(input a, output y); assign y = a;
        // synopsys translate_off
        initial forever #1;
        // synopsys translate_on
        `ifndef SYNTHESIS\n real r;\n`endif\n endmodule"""
    with pytest.warns(NetgenWarning, match="m.v:2: the text up to translate_on"):
        assert numbers_of(logic_in("m.v", text)) == [0, 1]


def test_macros_that_double_are_stopped(monkeypatch):
    monkeypatch.setattr("netgen.formats.verilog.logic.preprocessor.MOST_EXPANSIONS", 1000)
    doubling = "".join(f"`define M{k} `M{k + 1} `M{k + 1}\n" for k in range(50))
    with pytest.raises(FileError, match="past the limit of 1,000 uses"):
        logic_in("m.v", f"{doubling}`define M50\n`M0")


def test_the_options_are_refused_for_other_formats():
    Path("t.pla").write_text(".i 1\n.o 1\n1 1\n")
    with pytest.raises(NetgenError, match="only Verilog takes"):
        read_logic("t.pla", VerilogOptions(top="t"))
