"""Compressors that do not compute all of f, judged by running their files in Qiskit."""

import itertools
import json
import math
from functools import reduce

import numpy as np
import pytest
from support import peer

import netgen
from netgen import Compressor, NetgenError, Source, jit
from netgen.compression.basis import clifford_t_bases, eigenbasis
from netgen.compression.compressor import scheme_of
from netgen.compression.fidelity import table_of
from netgen.compression.searched import annealing, search
from netgen.compression.source import letters_of
from netgen.errors import CheckFailed
from netgen.jobs import build_spec
from netgen.jobs.fidelity_curves import plot_cnots, plot_designs
from netgen.netlist import Gates, Kind, Netlist
from netgen.netlist.gates import one_qubit
from netgen.simulation.bitsliced import from_slices, run_slices, to_slices

PLUS = ([[1, 0], [1, 1]], [0.5, 0.5])
LOPSIDED = ([[1, 0.3j], [1, -0.4], [0.5, 1 + 1j]], [0.6, 0.3, 0.1])
SOURCE = Source.of(*PLUS)


def built(folder, source, **keys):
    states = [{"state": list(map(str, s)), "p": p} for s, p in zip(*source, strict=True)]
    spec = {"circuit": "compressor", "name": "c", "source": states, **keys}
    (folder / "spec.yaml").write_text(json.dumps(spec))
    return build_spec(folder / "spec.yaml", folder)[0].results


def fidelity_in_qiskit(folder, source, n, keep):
    qasm2, Operator = peer("qiskit.qasm2"), peer("qiskit.quantum_info").Operator
    encode, decode = (
        Operator(qasm2.load(folder / f"c_{role}.qasm")).data for role in ("encoder", "decoder")
    )
    states, fidelity = [np.array(state) / np.linalg.norm(state) for state in source[0]], 0
    for letters in itertools.product(range(len(states)), repeat=n):
        message = reduce(np.kron, [states[i] for i in letters])
        received = (encode @ message).reshape(-1, 1 << keep) @ decode[:, : 1 << keep].T
        overlaps = received @ message.conj()
        fidelity += math.prod(source[1][i] for i in letters) * np.sum(np.abs(overlaps) ** 2)
    return fidelity


@pytest.mark.parametrize(
    ("n", "keep", "fidelity", "cnots"),
    [
        (3, 2, 0.910, 8),
        (4, 3, 0.918, 10),
        (5, 4, 0.944, 11),
        pytest.param(6, 4, 0.835, 19, marks=pytest.mark.slow),
    ],
)
def test_a_searched_circuit_has_few_cnots_and_the_fidelity_it_reports(
    n, keep, fidelity, cnots, tmp_path
):
    keys = {"n": n, "keep": keep, "fidelity": fidelity, "design": "searched", "gates": "cx"}
    results = built(tmp_path, PLUS, **keys)
    assert results["qubits"] == n and results["cx"] <= cnots and results["fidelity"] >= fidelity
    assert results["fidelity"] == pytest.approx(fidelity_in_qiskit(tmp_path, PLUS, n, keep))
    assert results["baseline_fidelity"] == pytest.approx(math.cos(math.pi / 8) ** (2 * (n - keep)))


@pytest.mark.parametrize("gates", ["toffoli", "cx", "clifford+t"])
def test_a_complex_source_in_each_gate_set(gates, tmp_path):
    results = built(tmp_path, LOPSIDED, n=4, keep=3, design="searched", gates=gates)
    assert results["fidelity"] == pytest.approx(fidelity_in_qiskit(tmp_path, LOPSIDED, 4, 3))
    assert results["fidelity"] > results["baseline_fidelity"] + 0.04
    assert (results["basis_rotations"] == 0) == (gates == "clifford+t")


def test_a_source_that_differs_by_a_rotation_gets_the_same_figures():
    turned = Source.of(["+i", "-"], [0.5, 0.5])
    one, other = (Compressor.of(s, 4, keep=3, fidelity=0.918, gates="cx") for s in (SOURCE, turned))
    assert other.figures.fidelity == pytest.approx(one.figures.fidelity)
    assert netgen.stats(other.encoder).cx == netgen.stats(one.encoder).cx == 10


def test_the_search_is_the_same_compiled_and_its_scores_are_the_fidelities():
    source = Source.of(*LOPSIDED)
    letters = letters_of(source, eigenbasis(source, aligned=True).matrix)
    empty = search.SearchedCode(4, 2, has_signs=True)
    plan = search._Search(empty, letters.rare, tuple(letters.moments.flat), counts_cnots=True)
    run = search._Run(empty, 5, annealing.Schedule(annealing.EXACT, 150, 0.1, 0.01, 0.0, 3))
    with jit.forced("python"):
        plain = plan._results(run)
    with jit.forced("compiled"):
        assert [code for code, _ in plan._results(run)] == [code for code, _ in plain]
    for seed in range(20):
        for code, score in plan._results(run._replace(schedule=run.schedule._replace(seed=seed))):
            assert letters.fidelity(4, 2, 0, code.tables) == (pytest.approx(score), True)


@pytest.mark.parametrize("design", ["searched", "best"])
@pytest.mark.parametrize("fallback", [False, True])
def test_where_nothing_beats_dropping_qubits_there_are_no_cnots(design, fallback):
    compressor = Compressor.of(SOURCE, 3, keep=1, design=design, gates="cx", fallback=fallback)
    assert compressor.figures.fidelity == pytest.approx(compressor.figures.baseline_fidelity)
    assert SOURCE.compression(3, 1).fidelity < compressor.figures.fidelity - 0.09
    assert len(compressor.encoder.gates) == 2


def test_a_density_matrix_gets_a_bound_unless_qubits_are_just_dropped():
    source = Source.from_density_matrix(SOURCE.density_matrix.tolist())
    figures = Compressor.of(source, 3, keep=2, design="searched").figures
    assert figures.typical_probability == pytest.approx(SOURCE.typical_probability(3, 2))
    assert (figures.fidelity, figures.fidelity_is_exact) == (figures.typical_probability**2, False)
    figures = Compressor.of(source, 4, keep=2, design="searched").figures
    assert (figures.fidelity, figures.fidelity_is_exact) == (pytest.approx(0.728553), True)


def test_a_fidelity_alone_keeps_the_fewest_and_a_refusal_names_one_that_can_be_had():
    assert Compressor.of(SOURCE, 4, fidelity=0.91, design="searched").figures.keep == 3
    assert Compressor.of(SOURCE, 4, fidelity=1, design="searched").figures.keep == 4
    assert Compressor.of(SOURCE, 500, fidelity=0.7, design="drop").figures.keep == 498
    with pytest.raises(NetgenError, match=r"best reached is 0\.918\d+, by the searched") as refusal:
        Compressor.of(SOURCE, 4, keep=3, fidelity=0.95, gates="cx")
    best = float(str(refusal.value).split("reached is ")[1].split(",")[0])
    assert Compressor.of(SOURCE, 4, keep=3, fidelity=best, gates="cx").design_name == "searched"


@pytest.mark.parametrize(
    ("source", "n", "keep", "design"),
    [(PLUS, 3, 2, "searched"), (PLUS, 3, 2, "direct"), (LOPSIDED, 4, 2, "direct")],
)
def test_the_fallback_in_aer(source, n, keep, design):
    qiskit, aer = peer("qiskit"), peer("qiskit_aer")
    source = Source.of(*source)
    compressor = Compressor.of(source, n, keep=keep, design=design, fallback=True)
    if n == 3:
        assert compressor.figures.fidelity == pytest.approx(0.9234, abs=5e-5)
    round_trip, circuits, chances = netgen.to_qiskit(compressor.round_trip), [], []
    for message in itertools.product(range(len(source.states)), repeat=n):
        prepare = qiskit.QuantumCircuit(n)
        for qubit, (a, b) in enumerate(source.states[list(message)]):
            prepare.unitary([[a, -b.conjugate()], [b, a.conjugate()]], qubit)
        circuits.append(round_trip.compose(prepare, front=True).compose(prepare.inverse()))
        circuits[-1].save_probabilities_dict()
        chances.append(source.probabilities[list(message)].prod())
    shots = 20_000 // len(circuits)
    result = aer.AerSimulator(seed_simulator=1).run(circuits, shots=shots).result()
    survived = [result.data(index)["probabilities"].get(0, 0) for index in range(len(circuits))]
    assert np.dot(chances, survived) == pytest.approx(compressor.figures.fidelity, abs=0.012)


def test_each_basis_is_the_nearest_with_so_few_t_gates():
    source = Source.of(*LOPSIDED)
    h, s, t = np.array([[1, 1], [1, -1]]) / 2**0.5, np.diag([1, 1j]), np.diag([1, 1j**0.5])
    words = itertools.product([np.eye(2), h, s], repeat=6)
    cliffords = [reduce(np.matmul, word) for word in words]
    reached = np.unique(
        np.round([c @ source.density_matrix @ c.conj().T for c in cliffords], 9), axis=0
    )
    bases = clifford_t_bases(source)
    for t_count in range(5):
        best = [basis for basis in bases if basis.t_count <= t_count][-1]
        assert letters_of(source, best.matrix).rare <= reached[:, 1, 1].real.min() + 1e-7
        after = t @ reached @ t.conj().T
        turned = [c @ after @ c.conj().T for c in np.unique(np.round(cliffords, 12), axis=0)]
        reached = np.unique(np.concatenate(turned).round(8) + 0, axis=0)
    assert letters_of(source, bases[-1].matrix).rare < source.small_eigenvalue + 1e-5
    assert [basis.t_count for basis in clifford_t_bases(SOURCE)] == [0, 1]


def test_a_lower_fidelity_takes_a_cheaper_basis_and_reports_its_loss(tmp_path):
    keys = {"n": 4, "keep": 3, "gates": "clifford+t", "design": "searched"}
    finest = built(tmp_path, LOPSIDED, **keys)
    rough = built(tmp_path, LOPSIDED, **keys, fidelity=finest["fidelity"] - 0.02)
    assert rough["fidelity"] == pytest.approx(fidelity_in_qiskit(tmp_path, LOPSIDED, 4, 3))
    assert 0 < rough["basis_t"] < finest["basis_t"] and 0 < rough["basis_loss"] < 0.02
    assert (rough["t"] - rough["basis_t"]) % 4 == 0
    assert Kind.U not in netgen.read(tmp_path / "c_encoder.qasm").gates.kinds


@pytest.mark.parametrize("fallback", [False, True])
def test_a_file_without_any_one_of_its_gates_is_caught(fallback):
    compressor = Compressor.of(SOURCE, 4, keep=3, design="searched", gates="cx", fallback=fallback)
    encoder, scheme = compressor.encoder, scheme_of(compressor)
    assert scheme.check(encoder, inverse=False, prove=True).strength == "proved"
    for missing in range(len(encoder.gates)):
        kept = np.delete(np.arange(len(encoder.gates)), missing)
        assert not scheme.check(encoder.rewritten(encoder.gates.take(kept), kept), False, False)


def test_the_fidelity_of_the_files_notices_a_wrong_sign():
    compressor = Compressor.of(SOURCE, 3, keep=2, design="searched", gates="cx")
    encoder, decoder, scheme = compressor.encoder, compressor.decoder, scheme_of(compressor)
    read_back = scheme.figures_of_files(encoder, decoder)
    assert read_back.fidelity == pytest.approx(0.910692, abs=1e-6)
    spoiled = Netlist(encoder.wires, Gates.of([*encoder.gates, one_qubit(Kind.Z, 0)]))
    with pytest.raises(CheckFailed, match="the files have a fidelity of"):
        scheme.figures_of_files(spoiled, decoder)
    with pytest.raises(CheckFailed, match="does not permute"):
        table_of(Netlist.of(2, [one_qubit(Kind.H, 0)]))


def test_drawings_mark_the_kept_qubits():
    compressor = Compressor.of(SOURCE, 3, keep=2)
    assert [
        line.split()[-1] for line in netgen.draw_text(compressor.encoder).splitlines()[2::2]
    ] == [
        "kept0",
        "kept1",
        "dropped2",
    ]
    assert "(kept1)" in netgen.draw_text(compressor.decoder)


def images(path, inputs):
    circuit = netgen.read(path)
    slices = run_slices(circuit, to_slices(inputs, len(circuit.wires)))
    return from_slices(slices, len(inputs))


@pytest.mark.parametrize(("design", "n", "keep"), [("typical", 8, 6), ("blocks", 12, 9)])
def test_the_bound_holds_though_misfits_leave_work_qubits_dirty(design, n, keep, tmp_path):
    results = built(tmp_path, PLUS, n=n, keep=keep, design=design, formats=["real"])
    assert results["design"] == design and results["toffoli"] and not results["fidelity_is_exact"]
    netgen.write(netgen.read(tmp_path / "c_core.real").inverse(), tmp_path / "decoder.real")
    decoded = images(tmp_path / "decoder.real", range(1 << keep))
    # Each string comes back as some string, and leaves a record in the qubits that are thrown away.
    strings, backs, records = np.arange(1 << n), [], {}
    for code in images(tmp_path / "c_core.real", strings.tolist()):
        work, back = divmod(decoded[code % (1 << keep)], 1 << n)
        backs.append((back, records.setdefault((code >> keep, work), len(records))))
    back, record = np.array(backs).T
    cos, sin, overlaps = math.cos(math.pi / 8), math.sin(math.pi / 8), []
    for signs in np.random.default_rng(0).choice([-1, 1], (20, n)):
        message = reduce(np.kron, [np.array([cos, sign * sin]) for sign in signs])
        overlaps.append(np.sum(np.bincount(record, message[back] * message) ** 2))
    assert results["baseline_fidelity"] < results["fidelity"] <= min(overlaps)


@pytest.mark.slow
def test_long_messages_take_the_cheapest_design_and_a_basis_in_clifford_t(tmp_path):
    source = ([[1, 0], [0.8, 0.6j]], [0.6, 0.4])
    results = built(tmp_path, source, n=3000, rate=0.5, fidelity=0.98, formats=[])
    assert (results["design"], results["files"]) == ("blocks", {})
    assert results["fidelity"] >= 0.98
    compressor = Compressor.of(
        Source.of(*source), 24, fidelity=0.9, design="typical", gates="clifford+t"
    )
    assert compressor.figures.fidelity >= 0.9 and compressor.basis_rotations == 0
    assert Kind.U not in compressor.round_trip.gates.kinds


def test_a_file_of_a_new_design_is_checked_against_its_spec(cli, tmp_path):
    built(tmp_path, PLUS, n=4, keep=3, design="searched", gates="cx", fallback=True)
    for role in ("encoder.qasm", "decoder.qasm", "core.real", "core.v"):
        assert (
            cli("verify", tmp_path / f"c_{role}", "--against", tmp_path / "spec.yaml").status == 0
        )
    (tmp_path / "c_decoder.qasm").rename(tmp_path / "c_encoder.qasm")
    assert (
        cli("verify", tmp_path / "c_encoder.qasm", "--against", tmp_path / "spec.yaml").status == 1
    )


@pytest.mark.slow
def test_the_plots_of_cost_show_counted_circuits_and_the_baseline():
    searched, of_f, baseline = plot_cnots(SOURCE, 3, 2).figure.axes[0].lines
    assert searched.get_xydata()[[0, -1]].round(4).tolist() == [[0, 0.8536], [8, 0.9107]]
    assert (round(of_f.get_ydata()[0], 4), baseline.get_label()) == (0.9107, "just dropping qubits")
    costs, rates = plot_designs(SOURCE, 0.9, [3, 4]).figure.axes
    lines = {line.get_label(): line.get_ydata() for line in rates.lines}
    assert list(lines["searched"]) == [2 / 3, 3 / 4] and list(lines["just dropping qubits"]) == [
        1,
        1,
    ]
    assert list(costs.lines[0].get_ydata()) == [1, 1]
