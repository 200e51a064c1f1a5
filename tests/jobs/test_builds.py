"""A build writes only files that pass their check, and records how each was checked."""

import json
from dataclasses import replace

import pytest
from support import run_tool

from netgen.errors import CheckFailed, NetgenError, Undecided
from netgen.formats import read, registry
from netgen.jobs import Built, Output, build, hardware
from netgen.jobs.builds.results import recorded_for
from netgen.schumacher import Design, check, lookup
from netgen.schumacher.designs import budgets
from netgen.schumacher.rank_function import RankFunction

EVERY_FORMAT = ("real", "qasm", "qasm3", "verilog")


def cut_short(netlist):
    return replace(netlist, gates=netlist.gates.slice(0, 20), blocks=())


@pytest.mark.parametrize("suffix", [".real", ".qasm", ".v"])
def test_a_faulty_writer_stops_the_whole_build(suffix, tmp_path, monkeypatch):
    honest, write_module = registry.FORMATS[suffix], hardware.write_module
    faulty = honest._replace(write=lambda netlist, path: honest.write(cut_short(netlist), path))
    monkeypatch.setitem(registry.FORMATS, suffix, faulty)
    if suffix == ".v":
        monkeypatch.setattr(hardware, "write_module", lambda n, *a: write_module(cut_short(n), *a))
    with pytest.raises(CheckFailed, match=rf"\{suffix} differs on input 0b.*expected.*actual"):
        build(Design(4), tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "output",
    [
        Output(("real",), prove=True),
        Output(("qasm",), "cx"),
        Output(("qasm3",), "clifford+t", measure=True, prove=True),
        Output(("verilog",), pipeline=3),
        Output(("verilog",), data_ports=True),
    ],
    ids=lambda output: output.suffix,
)
@pytest.mark.parametrize("name", ["lookup", "shallow"])
def test_a_wrong_table_entry_stops_every_kind_of_build(name, output, tmp_path, monkeypatch):
    honest = lookup.trial_offset
    monkeypatch.setattr(lookup, "trial_offset", lambda n, w, bit: honest(n, w, bit) + (w == 2))
    monkeypatch.setattr(budgets, "_remembered_decoder", budgets._decoder)
    with pytest.raises(CheckFailed):
        build(Design(4, name), tmp_path, output)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("design", "gates", "measure"),
    [
        (Design(3, "direct"), "cx", False),
        (Design(4), "clifford+t", True),
        pytest.param(Design(22, inverse=True), "clifford+t", True, marks=pytest.mark.slow),
        pytest.param(Design(32, "shallow"), "toffoli", False, marks=pytest.mark.slow),
    ],
)
def test_every_file_is_proved_and_the_json_says_so(design, gates, measure, tmp_path):
    formats = EVERY_FORMAT if design.n < 10 else ("qasm",)
    built = build(design, tmp_path, Output(formats, gates, measure, prove=True))
    results = json.loads((tmp_path / f"{built.name}.json").read_text())
    assert results["prove"] is True
    assert len(results["files"]) == len(formats)
    for name, entry in results["files"].items():
        assert entry["check"]["strength"] == "proved"
        assert entry["check"]["phases"] == ("qasm" in name and gates != "toffoli")
        assert recorded_for(tmp_path / name).check.to_json() == entry["check"]


def test_samples_are_not_recorded_as_a_proof(tmp_path, monkeypatch):
    (file,) = build(Design(21), tmp_path / "sampled", Output(("real",))).files
    assert file.check.strength == "samples"

    def gives_up(*_, **__):
        raise Undecided("no proof was found")

    monkeypatch.setattr("netgen.jobs.builds.judges.verdict_on", gives_up)
    with pytest.raises(Undecided):
        build(Design(3), tmp_path / "proved", Output(prove=True))
    assert not list(tmp_path.glob("proved/*"))


def test_a_proof_that_cannot_be_found_is_refused_at_once(tmp_path):
    with pytest.raises(NetgenError, match="can be proved only up to n = 20"):
        build(Design(21, "paper"), tmp_path, Output(prove=True))


def test_a_verdict_is_not_reported_for_a_file_that_has_changed(tmp_path):
    path = tmp_path / build(Design(3), tmp_path, Output(("real",))).files[0].name
    assert recorded_for(path).results["n"] == 3
    path.write_text(path.read_text().replace(".end", "t1 X0\n.end"))
    assert recorded_for(path) is None


def test_more_effort_saves_gates_under_another_name(tmp_path):
    low, normal = (
        build(Design(3), tmp_path, Output(("qasm",), "cx", effort=effort))
        for effort in ("low", "normal")
    )
    assert normal.name == f"{low.name}_normal_effort"
    assert normal.results["cx"] < low.results["cx"]
    assert normal.results["qubits"] == low.results["qubits"]


def test_a_pipeline_states_its_latency_and_passes_its_bench(tmp_path):
    built = build(Design(5, "shallow"), tmp_path, Output(("verilog",), pipeline=4))
    (file,) = built.files
    assert built.results["files"][file.name]["latency"] > 1
    assert check(read(tmp_path / file.name), 5)
    run_tool("iverilog", "-g2012", "-o", "bench", file.name, file.test_bench, cwd=tmp_path)
    assert "PASS" in run_tool("vvp", "bench", cwd=tmp_path).stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"measure": True}, "needs --gates clifford"),
        ({"effort": "high", "optimize": False}, "leave out --no-optimize"),
        ({"effort": "most"}, "unknown effort"),
        ({"pipeline": 0}, "1 or more"),
        ({"pipeline": 2, "formats": ("qasm",)}, "add verilog to --formats"),
        ({"data_ports": True, "formats": ("real",)}, "add verilog to --formats"),
    ],
)
def test_choices_that_contradict_each_other_are_refused(options, message):
    with pytest.raises(NetgenError, match=message):
        Output(**options)


def test_a_build_put_together_by_hand_matches_the_usual_one(tmp_path):
    design, output = Design(4, measured=True), Output(gates="clifford+t", measure=True)
    usual = build(design, tmp_path / "usual", output)
    built, judge = Built("mine"), lambda netlist: check(netlist, 4)
    cases = RankFunction.of(4, False, None, False).all_cases()
    built.add_circuit(design.optimized(), output, tmp_path / "mine", judge, cases)
    built.add_file(design.netlist(), tmp_path / "extra.v", judge)
    built.save(tmp_path, {"note": "by hand"})

    results = json.loads((tmp_path / "mine.json").read_text())
    assert list(results["files"]) == ["mine.real", "mine.qasm", "mine.v", "extra.v"]
    assert [path.name for path in tmp_path.glob("*.sv")] == ["mine_tb.sv"]
    assert results["note"] == "by hand"
    for key in ("t", "measurements", "unitary", "measured"):
        assert results[key] == usual.results[key]
    assert recorded_for(tmp_path / "mine.v").passes == list(built.passes) != []


def test_a_file_added_by_hand_is_not_left_if_it_is_wrong(tmp_path):
    built = Built("mine")
    with pytest.raises(CheckFailed):
        built.add_file(cut_short(Design(4).netlist()), tmp_path / "x.real", lambda c: check(c, 4))
    assert not built.files
    assert not list(tmp_path.iterdir())
