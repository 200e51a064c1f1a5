"""Compressors made in Python."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest
from support import peer

import netgen
from netgen import Compressor, NetgenError, Source

SOURCE = Source.of(["0", "+i"], [0.7, 0.3])
SPEC = "circuit: compressor\nn: 4\nkeep: 3\nsource: [{state: '0', p: 0.5}, {state: '%s', p: 0.5}]\n"


@pytest.mark.parametrize("design", [None, "lookup"])
def test_aer_gets_the_reported_fidelity_from_the_round_trip(design):
    qiskit, aer = peer("qiskit"), peer("qiskit_aer")
    compressor = Compressor.of(SOURCE, 3, keep=2, design=design)
    round_trip = netgen.to_qiskit(compressor.round_trip)
    simulator, fidelity = aer.AerSimulator(method="density_matrix"), 0
    for message in product(range(2), repeat=3):
        prepare = qiskit.QuantumCircuit(round_trip.num_qubits)
        for qubit in np.flatnonzero(message):
            prepare.h(qubit)
            prepare.s(qubit)
        circuit = prepare.compose(round_trip).compose(prepare.inverse())
        circuit.save_probabilities()
        result = simulator.run(qiskit.transpile(circuit, simulator, optimization_level=0)).result()
        fidelity += SOURCE.probabilities[list(message)].prod() * result.data()["probabilities"][0]
    assert fidelity == pytest.approx(compressor.figures.fidelity, abs=1e-9)
    assert 0.5 < fidelity < 0.999


def test_each_goal_and_numpy_numbers():
    assert (
        SOURCE.at_rate(100, 0.29).keep == SOURCE.at_rate(np.int8(100), np.float32(0.29)).keep == 29
    )
    assert Compressor.of(SOURCE, np.int64(8), rate=0.7).figures.keep == 5
    assert Compressor.of(SOURCE, 8, fidelity=0.9).figures.fidelity >= 0.9
    papers = Source.of([[1, 0], "+"], np.array([0.5, 0.5]))
    assert papers.compression(100, np.int64(70)).fidelity == pytest.approx(0.905, abs=1e-3)
    assert papers.fewest_qubits(np.int64(1000), 0.9).keep == 641
    for goals in ({}, {"keep": 2, "rate": 0.5}, {"rate": 0.01}, {"rate": float("nan")}):
        with pytest.raises(NetgenError):
            Compressor.of(SOURCE, 4, **goals)
    with pytest.raises(NetgenError, match="choose from 0 1"):
        Source.of(["up"], [1])


def test_files_are_checked_against_their_spec_and_the_report_shows_the_compression(cli):
    Path("plus.yaml").write_text(SPEC % "+")
    Path("minus.yaml").write_text(SPEC % "-")
    assert cli("build", "plus.yaml").status == 0
    stem = "out/compressor_n4_keep3"
    cli("optimize", f"{stem}_encoder.qasm", "-o", "any.qasm", "--gates", "cx", "--effort", "low")
    for file in (f"{stem}_encoder.qasm", f"{stem}_decoder.qasm", "any.qasm"):
        assert cli("verify", file, "--against", "plus.yaml").status == 0
        assert cli("verify", file, "--against", "minus.yaml").status == 1
    assert cli("verify", "any.qasm", "--against", "plus.yaml", "--inverse").status == 1

    cli("report", f"{stem}_encoder.qasm", "-o", "page.html")
    fidelity = Source.of(["0", "+"], [0.5, 0.5]).compression(4, 3).fidelity
    for shown in ("<h1>compressor_n4_keep3", "3 of 4", "0.7500", "0.6009", f"{fidelity:.6f}"):
        assert shown in Path("page.html").read_text()
