"""Checking a file against the spec that it was built from."""

from netgen.compression import choice
from netgen.jobs import build_spec
from netgen.jobs.verification import Verification, verify_file

SPEC = """circuit: compressor
n: 4
keep: 3
gates: clifford+t
formats: [qasm]
source: [{state: [1, 0], p: 0.5}, {state: [3, 4], p: 0.5}]
"""


def test_f_after_an_exact_rotation_matches_a_spec_that_now_approximates_it(tmp_path, monkeypatch):
    monkeypatch.setattr(choice, "_RIVALS", ("best",))  # So that f wins.
    plain, best = tmp_path / "plain.yaml", tmp_path / "best.yaml"
    plain.write_text(SPEC)
    best.write_text(SPEC + "design: best\n")
    monkeypatch.setattr(choice, "_no_worse_than_f_or_dropping", lambda *_: 0.5)
    encoder, decoder = (tmp_path / file.name for file in build_spec(plain, tmp_path)[0].files)
    assert "as earlier releases did" in str(verify_file(encoder, Verification(best)))
    assert not verify_file(decoder.rename(tmp_path / "other.qasm"), Verification(best))
