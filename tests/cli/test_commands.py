import json
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

COMMANDS = [
    "build",
    "convert",
    "optimize",
    "simulate",
    "verify",
    "stats",
    "draw",
    "report",
    "sweep",
    "fidelity",
]
STEM = "out/schumacher_n4_lookup"


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def test_the_committed_examples_are_what_the_generator_writes(cli):
    """To renew them, run this command with `-o out/examples`."""
    assert cli("build", "schumacher", "-n", 4, "--formats", "real,qasm,qasm3,verilog").status == 0
    assert contents("out") == contents(ROOT / "out" / "examples")


def test_the_main_job_and_the_commands_that_read_its_files(cli):
    status, out, err = cli("build", "schumacher", "-n", 4)
    assert (status, out.count("equal on all 16 inputs"), err) == (0, 3, "")
    assert sorted(Path(name).suffix for name in contents("out")) == [
        ".json",
        ".qasm",
        ".real",
        ".sv",
        ".v",
    ]
    for suffix in (".real", ".qasm", ".v"):
        assert cli("verify", STEM + suffix, "--schumacher", 4).status == 0
        assert (
            cli("simulate", STEM + suffix, "0100", 4, "0x4").out == "0b0100 (4) -> 0b0011 (3)\n" * 3
        )
    figures = json.loads(cli("stats", f"{STEM}.qasm", "--json").out)
    saved = json.loads(Path(f"{STEM}.json").read_text())
    for name in ("qubits", "ancillas", "gates", "toffoli", "cx", "t", "depth", "quantum_cost"):
        assert figures[name] == saved[name]
    rows = cli("stats", f"{STEM}.real", f"{STEM}.v").out.splitlines()
    assert len(rows) == 4 and rows[-1].startswith("geometric mean")


def test_a_difference_exits_1_with_an_input_that_simulate_reproduces(cli):
    cli("build", "schumacher", "-n", 4)
    Path("broken.qasm").write_text(Path(f"{STEM}.qasm").read_text() + "ccx q[1],q[2],q[0];\n")
    for reference in (["--schumacher", 4], ["--against", f"{STEM}.real", "--prove"]):
        status, out, _ = cli("verify", "broken.qasm", *reference)
        state = dict(line.split() for line in out.splitlines()[1:4])
        assert status == 1
        assert state["expected"] != state["actual"]
        assert cli("simulate", "broken.qasm", state["input"]).out.endswith(
            f"({int(state['actual'], 2)})\n"
        )


def test_undecided_exits_3(cli):
    cli("build", "schumacher", "-n", 24, "--formats", "real")
    outcome = cli(
        "verify", "out/schumacher_n24_lookup.real", "--schumacher", 24, "--prove", "--timeout", 1e-6
    )
    assert (outcome.status, outcome.out[:10]) == (3, "undecided:")


def test_a_report_cites_the_builds_check_only_for_an_unchanged_file(cli):
    cli("build", "schumacher", "-n", 4)
    for phrase in ("equal on all 16 inputs", "Nothing was checked"):
        assert cli("report", f"{STEM}.qasm", "-o", "page.html").status == 0
        assert phrase in Path("page.html").read_text()
        Path(f"{STEM}.qasm").write_text(Path(f"{STEM}.qasm").read_text() + "x q[0];\n")


def test_arbitrary_rotations_in_clifford_t_are_named(cli):
    Path("a.yaml").write_text(
        (ROOT / "examples" / "two_states.yaml").read_text() + "gates: clifford+t\n"
    )
    assert "The encoder has 8 rotations that Clifford+T cannot make" in cli("build", "a.yaml").out


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("nonsense", "invalid choice"),
        ("build schumacher", "needs -n"),
        ("build schumacher -n 0", "out of range"),
        ("build schumacher -n 1000000000", "choose from 1 to 768"),
        ("build schumacher -n 700 --design paper", "past the limit"),
        ("build schumacher -n 150 --design paper --gates cx", "past the limit"),
        ("build schumacher -n 4 --design nicest", "unknown design"),
        ("build schumacher -n 4 --formats pdf", "unknown formats"),
        ("build schumacher -n 4 --measure", "needs --gates clifford+t"),
        ("build schumacher -n 64 --max-qubits 72", "the least that works is 73"),
        ("build schumacher -n 500 -o wide.real/inside", "cannot write here"),
        ("build absent.yaml", "cannot be read"),
        ("build absent.yaml -n 3", "put `n` in the file"),
        ("convert wide.real -o wide.pdf", "no extension that can be written"),
        ("optimize wide.real -o a.qasm --gates clifford+t", "use --ancillas 1"),
        ("optimize wide.real -o a.real --gates cx", "write .qasm"),
        ("simulate wide.real 16", "does not fit"),
        ("simulate wide.real ten", "cannot read the input"),
        ("verify wide.real", "required"),
        ("verify wide.real --schumacher 5", "4 qubits"),
        ("verify wide.real --against wide.real --inverse", "does not apply"),
        ("stats absent.txt", "no known extension"),
        ("draw wide.real -o a.gif", "must end in"),
        ("draw wide.real --blocks -o a.tex", "--range"),
        ("draw wide.real --range 5", "like 100:160"),
        ("sweep -n 4,x", "like 4,8,16"),
        ("sweep -n 4 --max-qubits 3", "the least that works"),
    ],
)
def test_bad_usage_is_one_line_and_exit_2_and_leaves_nothing(cli, command, cause):
    Path("wide.real").write_text(".variables a b c d\n.begin\nt4 a b c d\n.end\n")
    status, out, err = cli(*command.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert [path.name for path in Path().iterdir()] == ["wide.real"]


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_has_an_example(cli, capsys, command):
    with pytest.raises(SystemExit):
        cli(*command.split(), "--help")
    assert f"examples:\n  netgen {command}" in capsys.readouterr().out


def test_the_bare_command_prints_the_help(cli):
    status, out, _ = cli()
    assert status == 0
    assert all(command in out for command in COMMANDS)


def test_small_jobs_never_load_numba(tmp_path):
    stem = "out/schumacher_n8_lookup"
    commands = [
        "build schumacher -n 8",
        f"stats {stem}.v",
        f"convert {stem}.real -o a.qasm",
        f"draw {stem}.qasm",
        f"verify {stem}.real --schumacher 8",
        f"verify {stem}.real --against {stem}.qasm",
    ]
    code = (
        "import sys; from netgen.cli.main import main\n"
        f"for command in {commands}:\n"
        "    assert main(command.split()) == 0 and 'numba' not in sys.modules, command"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
