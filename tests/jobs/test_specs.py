"""Builds described in YAML."""

import itertools
import json
import math
from functools import reduce

import numpy as np
import pytest
from support import peer

from netgen.errors import FileError
from netgen.formats import read
from netgen.schumacher import Source, build_spec, check

COMPRESSOR = "circuit: compressor\nn: 4\nkeep: 3\n"
SOURCE = "source:\n  - {state: [1, 0], p: 0.5}\n  - {state: [1, 1], p: 0.5}\n"


def built(tmp_path, text, **options):
    (tmp_path / "spec.yaml").write_bytes(text.encode())
    return build_spec(tmp_path / "spec.yaml", tmp_path / "out", **options)


@pytest.mark.parametrize(
    ("states", "chances", "n", "keep", "gates"),
    [
        ([[1, 0], [0.70710678, 0.70710678]], [0.5, 0.5], 3, 2, "toffoli"),
        ([[0.6, 0.8j], [0, 1], [1 + 1j, -2]], [0.2, 0.5, 0.3], 3, 1, "clifford+t"),
        ([[0, 1], [1, 0]], [0.9, 0.1], 4, 2, "cx"),
    ],
)
def test_qiskit_gets_the_same_fidelity_from_the_files(states, chances, n, keep, gates, tmp_path):
    qasm2, Statevector = peer("qiskit.qasm2"), peer("qiskit.quantum_info").Statevector
    source = [{"state": list(map(str, s)), "p": p} for s, p in zip(states, chances, strict=True)]
    spec = {
        "circuit": "compressor",
        "name": "c",
        "n": n,
        "keep": keep,
        "gates": gates,
        "source": source,
    }
    built(tmp_path, json.dumps(spec))
    encoder, decoder = (
        qasm2.load(tmp_path / "out" / f"c_{role}.qasm") for role in ("encoder", "decoder")
    )

    def on_data(circuit):
        images = [
            Statevector.from_int(x, 1 << circuit.num_qubits).evolve(circuit) for x in range(1 << n)
        ]
        return np.array([image.data[: 1 << n] for image in images]).T

    encode, decode, fidelity = on_data(encoder), on_data(decoder), 0
    for letters in itertools.product(range(len(states)), repeat=n):
        message = reduce(np.kron, [states[i] / np.linalg.norm(states[i]) for i in letters])
        for kept in (encode @ message).reshape(-1, 1 << keep):
            received = decode @ np.pad(kept, (0, (1 << n) - len(kept)))
            fidelity += (
                math.prod(chances[i] for i in letters) * abs(np.vdot(message, received)) ** 2
            )
    results = json.loads((tmp_path / "out" / "c.json").read_text())
    assert results["fidelity"] == pytest.approx(fidelity, abs=1e-9)
    assert check(read(tmp_path / "out" / "c_core.real"), n)


def test_a_measured_compressor_reports_both_costs(tmp_path):
    (result,) = built(tmp_path, COMPRESSOR + SOURCE + "gates: clifford+t\nmeasure: true")
    assert result.results["t"] == result.results["measured"]["t"] < result.results["unitary"]["t"]


@pytest.mark.parametrize(
    "source",
    [
        "source: [{state: [1, 1], p: 1}]",
        "density_matrix: [[1/2, 0], [0, 1/2]]",
        "density_matrix: [[0.1, 0], [0, 0.9]]",
    ],
)
def test_pure_mixed_and_diagonal_sources_build(source, tmp_path):
    (result,) = built(tmp_path, COMPRESSOR + source)
    assert [file.check.strength for file in result.files] == ["all inputs"] * 4


def test_numbers_and_files_as_people_write_them(tmp_path):
    text = "\ufeffcircuit: compressor\nn: 1e3\nfidelity: 95%\nsource:\n"
    text += "- {state: [1/sqrt(2), -0.5-0.5i], p: 1e-3}\n- {state: [1, 0], p: 999/1000}\n"
    (result,) = built(tmp_path, text.replace("\n", "\r\n"), figures_only=True)
    source = Source.of([[0.5**0.5, -0.5 - 0.5j], [1, 0]], [0.001, 0.999])
    assert result.results["fidelity"] == pytest.approx(source.fewest_qubits(1000, 0.95).fidelity)
    assert [path.suffix for path in (tmp_path / "out").iterdir()] == [".json"]


@pytest.mark.parametrize(
    ("name", "state"),
    [("1", [0, 1]), ("+", [1, 1]), ("-", [1, -1]), ("+i", [1, 1j]), ('"|-i>"', [1, -1j])],
)
def test_a_rate_and_named_states(name, state, tmp_path):
    text = "circuit: compressor\nn: 9\nrate: 0.75\nsource:\n"
    text += f"- {{state: {name}, p: 0.7}}\n- {{state: [0.6, 0.48+0.64i], p: 0.3}}"
    (result,) = built(tmp_path, text, figures_only=True)
    wanted = Source.of([state, [0.6, 0.48 + 0.64j]], [0.7, 0.3]).compression(9, 6)
    assert (result.results["keep"], result.results["fidelity"]) == (
        6,
        pytest.approx(wanted.fidelity),
    )


def test_the_best_compressor_for_three_qubits_has_three(tmp_path):
    text = "circuit: compressor\nn: 3\nkeep: 2\ndesign: best\ngates: cx\nprove: true\n"
    (result,) = built(tmp_path, text + SOURCE)
    assert [(file.figures["qubits"], file.check.strength) for file in result.files] == [
        (3, "proved")
    ] * 4
    assert (result.results["design"], result.results["cx"]) == ("searched", 8)
    assert result.results["candidates"] == {"searched": 8, "direct": 9}


def test_one_file_drives_every_kind_of_build(tmp_path):
    results = built(
        tmp_path,
        """builds:
        - &base {circuit: schumacher, n: 5, formats: [real, qasm3]}
        - {<<: *base, design: paper-sqrt, inverse: yes, optimize: false}
        - {<<: *base, max-qubits: 11, gates: clifford+t, measure: true}
        - {<<: *base, circuit: first_try}
        - {<<: *base, circuit: TRY_INVERSE, design: paper-sqrt}
        - {<<: *base, circuit: conditional_add, constant: -3, n: 40}
        - {<<: *base, circuit: test_equality, constant: 0x1f}
        - {<<: *base, circuit: test_greater_than, constant: -2, signed: true, n: 30}
        - {<<: *base, circuit: adder, gates: cx, design: shallow}
        - {<<: *base, circuit: comparator, n: 20}""",
    )
    assert len(list((tmp_path / "out").iterdir())) == 3 * len(results) == 30
    assert all(file.check for result in results for file in result.files)
    assert (results[2].results["qubits"], results[1].results["inverse"]) == (11, True)


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (COMPRESSOR + SOURCE + "fidelty: 0.9", 7, "did you mean 'fidelity'?"),
        (COMPRESSOR + SOURCE + "rate: 0.9", 7, "exactly one of `keep` and `rate`"),
        (COMPRESSOR.replace("keep: 3", "") + SOURCE, 1, "give `keep`, `rate` or `fidelity`"),
        (COMPRESSOR + SOURCE + "fidelity: 0.9\ndesign: drop", 7, "best reached is 0.853553, by"),
        (COMPRESSOR + SOURCE + "design: drop\nobjective: t", 8, "needs the design `best`"),
        (COMPRESSOR + SOURCE + "design: drop\nmax_qubits: 3", 8, "too few for a message of 4"),
        (COMPRESSOR.replace("4", "13") + SOURCE + "design: searched", 7, "choose from 1 to 12"),
        (COMPRESSOR + SOURCE + "inverse: true", 7, "unknown key 'inverse'"),
        (COMPRESSOR + SOURCE.replace("0.5", "0.4"), 5, "sum to 0.8"),
        (COMPRESSOR + SOURCE.replace("[1, 1]", "[0, 0]"), 6, "|0> is written [1, 0]"),
        (COMPRESSOR + SOURCE.replace("[1, 1]", "[1, half]"), 6, "cannot read 'half'"),
        (COMPRESSOR + SOURCE.replace("p:", "prob:"), 5, "did you mean 'p'?"),
        (COMPRESSOR + "density_matrix: [[1, 1], [1, 0]]", 4, "eigenvalues"),
        (COMPRESSOR.replace("3", "5") + SOURCE, 3, "keep = 5 is out of range"),
        (COMPRESSOR.replace("4", "9000") + SOURCE, 2, "write `formats: []`"),
        (COMPRESSOR.replace("keep: 3", "rate: 0.1") + SOURCE, 3, "choose from 1/4 to 1"),
        (COMPRESSOR + SOURCE.replace("[1, 1]", "up"), 6, "unknown state 'up'"),
        ("circuit: schumacher\nn: 4\ndesign: paper\nobjective: t", 4, "needs the design `best`"),
        ("circuit: schumacher\nn: 4\npipeline: 0", 3, "1 or more"),
        ("circuit: schumacher\nn: 4\nn: 5", 3, "appears twice"),
        ("circuit: schumacher\nn: 4.5", 2, "whole number"),
        ("circuit: schumacher\nn: 8\nmax_qubits: 9", 3, "the least that works is 14"),
        ("circuit: schumacher\nn: 4\nname: ../x", 3, "becomes a file name"),
        ("circuit: schumacher\nn: 4\nversion: 2", 3, "newer netgen"),
        ("circuit: shumacher\nn: 4", 1, "did you mean 'schumacher'?"),
        ("- {circuit: adder, n: 2}\n- {circuit: adder, n: 2}", 2, "both named"),
        ("- {circuit: adder, n: 2}\n- {circuit: adder}", 2, "`n` is missing"),
        ("circuit: adder\n\tn: 2", 2, "not YAML"),
        ("&a {<<: *a}", 1, "must be `key: value` pairs"),
        ("# nothing", 1, "describes no build"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_a_bad_spec_gets_the_line_and_a_fix_and_builds_nothing(text, line, message, tmp_path):
    with pytest.raises(FileError) as refusal:
        built(tmp_path, text)
    assert refusal.value.line == line
    assert message in refusal.value.problem
    assert not (tmp_path / "out").exists()
