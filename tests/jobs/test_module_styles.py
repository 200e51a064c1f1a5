"""Modules with the ports of their source, or with a module for each block, against other tools."""

import random
import re
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest
from formats.logic.functions import logic_in, numbers_of, rows_of, yosys
from jobs.test_hardware import assert_clean_lint, export_module, simulated
from support import random_netlist, run_classical, run_tool

from netgen import Design, FileError, NetgenError, synthesize
from netgen.formats import read, write
from netgen.formats.logic import read_logic
from netgen.formats.verilog import read_with_pyverilog
from netgen.formats.verilog.options import ModuleStyle
from netgen.netlist import Block, Gates, Netlist

pytestmark = pytest.mark.usefixtures("cli")

SOURCE = r"""module unit #(parameter W = 4, parameter [1:0] K = 2)
    (output signed [8:5] y, input signed [W:1] a, output [0:0] n0, input [0:1] b,
     input [0:-1] \op.code , output \wire );
  assign y = \op.code [0] ? a + $signed(b) : a >>> K, n0 = b[0] & \op.code [-1], \wire = a[2];
endmodule
"""
BENCH = r"""module bench; reg [7:0] i; integer k;
  wire [3:0] y; wire n, w; unit #(.W(4)) u(y, i[3:0], n, i[5:4], i[7:6], w);
  initial for (k = 0; k < 256; k = k + 1) begin
    i = k; #1 $display("%d %b %b %b %b", u.y, u.y[5], u.b[0], n, w);
  end
endmodule
"""
ORIGINAL = ModuleStyle(original_ports=True)


@pytest.fixture
def made():
    graph = logic_in("unit.v", SOURCE)
    return synthesize(graph, effort="low"), graph


def test_original_ports_stand_in_for_the_source(cli, made):
    netlist, graph = made
    assert export_module(netlist, "new.v", ORIGINAL, graph).bench is None
    Path("bench.v").write_text(BENCH)
    assert simulated("new.v", "bench.v").stdout == simulated("unit.v", "bench.v").stdout != ""
    yosys(
        "read_verilog unit.v; rename unit gold; read_verilog new.v; proc; "
        "miter -equiv -make_assert -flatten gold unit miter; sat -verify -prove-asserts miter"
    )
    assert read_logic("new.v").header == graph.header
    assert cli("verify", "new.v", "--against", "unit.v").status == 0
    Path("bench.v").write_text(BENCH.replace(".W(4)", ".K(1)"))
    assert "K_is_fixed" in run_tool("iverilog", "-o", "bench", "new.v", "bench.v").stderr


def test_crossed_outputs_are_seen_whatever_the_comments_say(cli, made):
    export_module(made[0], "new.v", ORIGINAL, made[1])
    text = re.sub(
        r"y\[([56])\] =", lambda bit: f"y[{11 - int(bit[1])}] =", Path("new.v").read_text()
    )
    Path("new.v").write_text(text)
    assert cli("verify", "new.v", "--against", "unit.v").status == 1


@pytest.mark.parametrize("enable", [False, True])
def test_original_ports_combine_with_a_pipeline(cli, made, enable):
    style = replace(ORIGINAL, pipeline=3, clock_enable=enable)
    export_module(made[0], "new.v", style, made[1])
    assert "PASS: 256 cases" in simulated("new.v", "new_tb.sv").stdout
    assert cli("verify", "new.v", "--against", "unit.v").status == 0


@pytest.mark.parametrize(("old", "new"), [(r"if \(ce\) (r\d+_stage3 )", r"\1"), (r"rst \| ", "")])
def test_a_register_that_ignores_the_enable_fails_the_bench_and_both_readers(old, new):
    export_module(Design(4).netlist(), "p.v", ModuleStyle(3, clock_enable=True))
    Path("p.v").write_text(re.sub(old, new, Path("p.v").read_text()))
    assert "FAIL" in simulated("p.v", "p_tb.sv").stdout
    for reader in (read, read_with_pyverilog):
        with pytest.raises(FileError):
            reader(Path("p.v"))


def test_a_port_may_be_named_like_a_clock_unless_there_is_one():
    graph = logic_in("m.v", "module m(input clk, ce, output y); assign y = clk & ce; endmodule")
    export_module(synthesize(graph), "new.v", ORIGINAL, graph)
    assert rows_of(read_logic("new.v")) == rows_of(graph)
    assert_clean_lint("new.v")
    with pytest.raises(NetgenError, match="'clk' is also used by the pipeline"):
        export_module(synthesize(graph), "new.v", replace(ORIGINAL, pipeline=1), graph)


def test_convert_gives_original_ports_only_to_an_equal_circuit(cli, made):
    write(made[0], "c.real")
    assert cli("convert", "c.real", "-o", "new.v", "--original-ports", "unit.v").status == 0
    assert cli("convert", "c.real", "-o", "unit.v", "--original-ports", "unit.v").status == 2
    other = ("--original-ports", "unit.v", "--param", "K=1")
    assert cli("convert", "c.real", "-o", "wrong.v", *other).status == 1
    assert not Path("wrong.v").exists()


def test_vectors_stay_vectors_whatever_their_range(made):
    write(made[0], "plain.v")
    text = Path("plain.v").read_text()
    for port in ("[4:1] a_in", "[0:1] b_out", "[8:5] y_out", "[0:-1] op_code_in"):
        assert f"wire {port}" in text
    for reader in (read, read_with_pyverilog):
        assert reader(Path("plain.v")).gates == made[0].gates


def nested_circuit(seed):
    """Three runs of gates, repeated on other qubits under random paths of names."""
    rng = random.Random(seed)
    runs = [random_netlist(rng, 4, rng.randint(1, 5)).gates for _ in range(3)]
    parts, blocks = [], []
    for _ in range(12):
        parts.append(rng.choice(runs).on_wires(rng.sample(range(6), 4)))
        path = tuple(rng.choices(["X += 1", "wire", "*/ \n", "X -= 1"], k=rng.randrange(4)))
        start = blocks[-1].stop if blocks else 0
        if blocks and blocks[-1].path == path:
            start = blocks.pop().start
        blocks.append(Block(path, start, sum(map(len, parts))))
    return replace(Netlist.of(6, []), gates=Gates.join(parts), blocks=tuple(blocks))


@pytest.mark.parametrize("seed", range(4))
def test_a_hierarchy_is_the_same_circuit_to_every_reader(seed):
    netlist = nested_circuit(seed)
    reading = export_module(netlist, "h.v", ModuleStyle(hierarchy=True)).reading
    assert (reading.gates, reading.blocks) == (netlist.gates, netlist.blocks)
    assert numbers_of(read_logic("h.v")) == run_classical(netlist, range(64))
    assert "PASS: 64 cases" in simulated("h.v", "h_tb.sv").stdout
    if not seed:
        assert_clean_lint("h.v")


def test_blocks_that_repeat_have_one_definition():
    gates = random_netlist(random.Random(0), 3, 9).gates
    joined = Gates.join([gates.on_wires(order) for order in ([0, 1, 2], [3, 2, 0], [1, 2, 3])])
    blocks = tuple(Block((f"step {k}",), 9 * k, 9 * k + 9) for k in range(3))
    netlist = replace(Netlist.of(4, []), gates=joined, blocks=blocks)
    export_module(netlist, "h.v", ModuleStyle(hierarchy=True))
    text = Path("h.v").read_text()
    assert re.findall(r"^module (\w+)", text, re.MULTILINE) == ["h", "h_step_0"]
    assert re.findall(r"h_step_0 block_(\w+)", text) == ["step_0_1", "step_1_2", "step_2_3"]


def test_an_edited_hierarchy_is_read_as_what_it_has_become(cli):
    export_module(Design(4).netlist(), "h.v", ModuleStyle(hierarchy=True))
    text, rng, circuits = Path("h.v").read_text(), random.Random(0), 0
    uses = list(re.finditer(r"(?<=_in\()n\d+|(?<=_out = )n\d+|(?<=\^ )\w+_in", text))
    for use in rng.sample(uses, 25):
        Path("h.v").write_text(text[: use.start()] + rng.choice(uses)[0] + text[use.end() :])
        try:
            netlist = read("h.v")
        except FileError:
            continue
        circuits += 1
        assert numbers_of(read_logic("h.v")) == run_classical(netlist, range(1 << netlist.qubits))
    assert circuits < 25


def test_convert_writes_the_inverse(cli):
    netlist = random_netlist(random.Random(0), 4, 20)
    write(netlist, "c.real")
    assert cli("convert", "c.real", "-o", "back.qasm", "--inverse").status == 0
    assert run_classical(read("back.qasm"), run_classical(netlist, range(16))) == list(range(16))
    assert cli("convert", "c.real", "-o", "c.real", "--inverse").status == 2


def test_convert_writes_registers_and_graphs(cli, made):
    write(made[0], "c.real")
    assert cli("convert", "c.real", "-o", "c.qasm", "--registers").status == 0
    assert "qreg a[4];" in Path("c.qasm").read_text()
    assert cli("convert", "c.real", "-o", "d.real", "--registers").status == 2
    result = cli("convert", "c.real", "-o", "c.graphml")
    assert result.status == 0
    assert "the same nodes" in result.out and "proved" not in result.out
    assert len(nx.read_graphml("c.graphml")) >= len(made[0].gates)
    assert cli("convert", "unit.v", "-o", "c.dot").status == 2
