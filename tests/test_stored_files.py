"""Files that releases have written open whole. They are never renewed: users have such files."""

import json

import pytest
from support import ROOT

from netgen.formats import read
from netgen.jobs.builds.results import recorded_for
from netgen.schumacher import build_spec, check

FIRST = ROOT / "tests" / "stored" / "format_1"
SECOND = ROOT / "tests" / "stored" / "format_1_d8e2765"
BUILDS = ["f", "measured", "clocked", "adder", "compressor"]


@pytest.mark.parametrize("suffix", [".real", ".qasm", ".qasm3", ".v"])
@pytest.mark.parametrize("stem", [FIRST / "stored", SECOND / "f"], ids=["f63fa6c", "d8e2765"])
def test_exports_of_f_open_whole(stem, suffix):
    netlist = read(stem.with_suffix(suffix))
    assert check(netlist, 2)
    assert netlist.name == "schumacher_n2_lookup"
    assert (netlist.wires[1].name, netlist.ancillas[0]) == ("X1", 2)
    assert netlist.steps()[-1].path == ("search 1",)
    verdict = "equal on all 4 inputs" if stem.parent == FIRST else "proved equal on all inputs"
    assert str(recorded_for(stem.with_suffix(suffix)).check).startswith(verdict)


@pytest.mark.parametrize(
    ("name", "n"),
    [
        *((f"f.{suffix}", 2) for suffix in ("tfc", "qc", "blif", "aag", "pla")),
        ("clocked.v", 2),
        ("measured.qasm", 3),
        ("measured.qasm3", 3),
        ("compressor_core.real", 3),
    ],
)
def test_the_other_formats_still_compute_f(name, n, cli):
    if name == "f.pla":
        outcome = cli("verify", SECOND / "f.real", "--against", SECOND / name)
    else:
        outcome = cli("verify", SECOND / name, "--schumacher", n)
    assert outcome.status == 0, outcome.err


@pytest.mark.parametrize("build", BUILDS)
def test_the_results_of_every_export_are_found(build):
    results = json.loads((SECOND / f"{build}.json").read_text(encoding="utf-8"))
    checked = [name for name, entry in results["files"].items() if "check" in entry]
    assert checked
    for name in checked:
        assert recorded_for(SECOND / name).check.passed, name


def test_a_spec_of_the_first_release_builds(tmp_path):
    assert build_spec(FIRST / "stored.yaml", tmp_path)[0].results["n"] == 2


def test_specs_of_the_second_release_keep_their_files_designs_and_figures(tmp_path):
    for built in build_spec(SECOND / "stored.yaml", tmp_path):
        stored = json.loads((SECOND / f"{built.name}.json").read_text(encoding="utf-8"))
        assert built.results.keys() >= stored.keys()
        assert built.results["files"].keys() == stored["files"].keys()
        kept = {"design", "keep", "fidelity", "qubits", "toffoli", "cx", "t"}
        if built.name == "compressor":  # It asks for the best design, and there are more now.
            kept = {"keep", "qubits"}
            assert built.results["cx"] <= stored["cx"]
            assert built.results["fidelity"] >= stored["fidelity"] - 1e-9
        for key in stored.keys() & kept:
            assert built.results[key] == pytest.approx(stored[key]), (built.name, key)


def test_a_stored_encoder_matches_its_spec(cli):
    encoder = SECOND / "compressor_encoder.qasm"
    assert cli("verify", encoder, "--against", SECOND / "stored.yaml").status == 0
