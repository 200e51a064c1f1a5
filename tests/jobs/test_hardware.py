"""Pipelined Verilog and data ports, against Icarus, Verilator and Yosys."""

import random
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from formats.logic.functions import numbers_of
from support import random_netlist, run_classical, run_tool

from netgen import CheckFailed, Design, FileError, NetgenError
from netgen.formats import read, write
from netgen.formats.logic import read_logic
from netgen.formats.verilog import read_with_pyverilog
from netgen.formats.verilog.options import ModuleStyle
from netgen.jobs.hardware import write_checked_verilog
from netgen.netlist import Gate, Kind, Netlist, Wire
from netgen.schumacher import f
from netgen.staging import staged_file

pytestmark = pytest.mark.usefixtures("cli")


def export_module(netlist, path, style, source=None):
    with staged_file(path) as scratch:
        return write_checked_verilog(netlist, scratch, style, source)


def simulated(*files):
    compiled = run_tool("iverilog", "-g2012", "-o", "bench", *files)
    assert compiled.returncode == 0, compiled.stderr
    return run_tool("vvp", "bench")


def assert_clean_lint(name):
    lint = run_tool("verilator", "--lint-only", "-Wall", name)
    assert (lint.returncode, lint.stderr) == (0, "")


def longest_path_in_luts(name):
    report = run_tool("yosys", "-p", f"read_verilog {name}; synth -lut 4; check -assert; ltp -noff")
    assert report.returncode == 0, report.stderr
    return int(re.search(r"length=(\d+)", report.stdout)[1])


def longest_path_in_gates(name):
    """Count from the text alone: a register's name is not among the gates, and so starts at 0."""
    depths = {}
    for net, value in re.findall(r"assign (n\d+) = (.*);", Path(name).read_text()):
        depths[net] = 1 + max(depths.get(each, 0) for each in re.findall(r"\w+", value))
    return max(depths.values(), default=0)


def marked_circuit(seed):
    """Random gates on qubits with every mix of constants and garbage, and awkward names."""
    rng = random.Random(seed)
    kinds = (Kind.X, Kind.X, Kind.SWAP, Kind.PERES)
    netlist = random_netlist(rng, 7, rng.choice([0, 3, 40, 40]), kinds, max_controls=5)
    names = rng.sample(["valid", "clk", "rst", "n0", "a b", "wire", "1", "ancilla"], 7)
    wires = [
        Wire(name, rng.choice([None, None, 0, 1]), garbage=index > 0 and rng.random() < 0.3)
        for index, name in enumerate(names)
    ]
    return replace(netlist, wires=tuple(wires))


@pytest.mark.parametrize(
    "seed", [*range(6), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(6, 24))]
)
def test_random_pipelines_pass_their_bench_and_lint(seed):
    netlist, most = marked_circuit(seed), [1, 2, 5, 100, None, 3][seed % 6]
    assert export_module(
        netlist, "p.v", ModuleStyle(most, True, most is not None and seed % 2 == 1)
    ).check
    assert "PASS" in simulated("p.v", "p_tb.sv").stdout
    assert most is None or longest_path_in_gates("p.v") <= most
    assert_clean_lint("p.v")
    held = {index: wire.constant for index, wire in enumerate(netlist.wires)}
    starts = [s for s in range(128) if all(v in (None, s >> q & 1) for q, v in held.items())]
    tied = sum(1 << qubit for qubit, value in held.items() if value is not None)
    reading = read("p.v")
    assert run_classical(reading, [s & ~tied for s in starts]) == run_classical(netlist, starts)


def test_a_pipeline_computes_f_on_every_clock_with_the_latency_that_it_states(cli):
    module = export_module(Design(5).netlist(), "p.v", ModuleStyle(np.int64(4)))
    assert f"localparam LATENCY = {module.latency};" in Path("p.v").read_text()
    Path("t.v").write_text(
        f"""module t; reg clk = 0; reg [4:0] x = 0; wire [4:0] y; wire valid; integer i;
        p p(.clk(clk), .rst(1'b0), .valid_in(1'b1), .X_in(x), .valid_out(valid), .X_out(y));
        initial for (i = 1; i < {module.latency + 32}; i = i + 1) begin
          #1 clk = 1; #1 clk = 0; x = i; if (valid === 1) $display("%0d %0d", i, y);
        end endmodule"""
    )
    expected = [f"{module.latency + x} {f(x, 5)}" for x in range(32)]
    assert simulated("p.v", "t.v").stdout.splitlines() == expected
    assert longest_path_in_gates("p.v") == 4
    assert longest_path_in_luts("p.v") <= 4
    assert cli("verify", "p.v", "--schumacher", 5).status == 0


def test_data_ports_without_a_clock():
    export_module(Design(5).netlist(), "d.v", ModuleStyle(data_ports=True))
    assert numbers_of(read_logic("d.v")) == [f(x, 5) for x in range(32)]
    assert "PASS: 32 cases" in simulated("d.v", "d_tb.sv").stdout


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"reg (r\d+_stage2); always @\(posedge clk\) \1 <=", r"wire \1; assign \1 ="),
        (r"(assign X_out\[3\] = )(\w+);", r"reg late; always @(posedge clk) late <= \2; \1late;"),
        (r"LATENCY = (\d+)", r"LATENCY = 1\1"),
        (r"rst \? ", "1'b0 ? "),
        (r"valid_at\[LATENCY\]", "valid_at[LATENCY-1]"),
        (r"posedge clk\) r", "posedge rst) r"),
    ],
)
def test_wrong_timing_fails_the_bench_and_both_readers(cli, old, new):
    export_module(Design(4).netlist(), "p.v", ModuleStyle(3))
    text, count = re.subn(old, new, Path("p.v").read_text(), count=1)
    assert count
    Path("p.v").write_text(text)
    assert "FAIL" in simulated("p.v", "p_tb.sv").stdout
    for reader in (read, read_with_pyverilog):
        with pytest.raises(FileError):
            reader(Path("p.v"))
    assert cli("verify", "p.v", "--schumacher", 4).status == 2


def test_a_wrong_gate_fails_the_bench_and_the_check(cli):
    export_module(Design(4).netlist(), "p.v", ModuleStyle(3))
    Path("p.v").write_text(Path("p.v").read_text().replace(" & ", " & ~", 1).replace("~~", ""))
    assert simulated("p.v", "p_tb.sv").returncode != 0
    assert cli("verify", "p.v", "--schumacher", 4).status == 1


def test_the_commands_write_a_pipeline_with_its_bench(cli):
    assert cli("build", "schumacher", "-n", 4, "--pipeline", 6, "--formats", "verilog").status == 0
    name = "out/schumacher_n4_lookup_pipeline6"
    assert "PASS: 16 cases" in simulated(f"{name}.v", f"{name}_tb.sv").stdout
    assert cli("convert", f"{name}.v", "-o", "deeper.v", "--pipeline", 2).status == 0
    assert "PASS: 16 cases" in simulated("deeper.v", "deeper_tb.sv").stdout
    assert cli("verify", "deeper.v", "--against", f"{name}.v").status == 0


def test_what_cannot_be_a_pipeline_leaves_no_file():
    cnot = Netlist.of(2, [Gate(Kind.X, (0,), (1,))])
    for most in (0, -1, 1.5, True, "3"):
        with pytest.raises(NetgenError, match="whole number"):
            export_module(cnot, "p.v", ModuleStyle(most))
    with pytest.raises(NetgenError, match="Verilog"):
        export_module(Netlist.of(1, [Gate(Kind.H, (), (0,))]), "p.v", ModuleStyle(1))
    with pytest.raises(CheckFailed, match="ancilla t ends at 1"):
        export_module(
            replace(cnot, wires=(Wire("a"), Wire("t", 0, ancilla=True))), "p.v", ModuleStyle(1)
        )
    assert not list(Path().iterdir())


@pytest.mark.slow
def test_a_longer_pipeline_keeps_its_bound_in_luts():
    write(Design(12).netlist(), "f.v")
    export_module(read("f.v"), "p.v", ModuleStyle(12))
    assert longest_path_in_luts("p.v") <= 12
