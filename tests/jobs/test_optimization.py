"""The optimize job, from file to file."""

import numpy as np
import pytest
from support import (
    run_classical,
)

from netgen.errors import CheckFailed, FileError, NetgenWarning, Undecided
from netgen.formats import read, write
from netgen.jobs import optimize_file
from netgen.jobs.optimization import checks, files
from netgen.netlist import Kind, Netlist, Wire
from netgen.netlist.counts import count
from netgen.netlist.gates import flip
from netgen.passes import Optimized, erase_by_measurement, lower
from netgen.schumacher import Design
from netgen.verify import compare


def test_constants_and_garbage_are_used_only_on_request(tmp_path):
    wires = [Wire("a"), Wire("b"), Wire("zero", constant=0), Wire("junk", garbage=True)]
    netlist = Netlist.of(wires, [flip(1, 0, 2), flip(3, 0, 1), flip(2, 0)])
    source, target = tmp_path / "in.real", tmp_path / "out.real"
    write(netlist, source)
    assert run_classical(optimize_file(source, target).after, range(16)) == run_classical(
        netlist, range(16)
    )
    assert count(optimize_file(source, target, use_constants=True).after).toffoli == 1
    trusting = optimize_file(source, target, use_constants=True, use_garbage=True)
    assert list(trusting.after.gates) == [flip(2, 0)]


def test_ancillas_of_a_file_are_reused_on_request(tmp_path):
    wires = [Wire("a"), Wire("b"), Wire.clean("t"), Wire.clean("u")]
    gates = [flip(2, 0), flip(1, 2), flip(2, 0), flip(3, 1), flip(0, 3), flip(3, 1)]
    write(Netlist.of(wires, gates), tmp_path / "in.real")
    paths = tmp_path / "in.real", tmp_path / "out.real"
    results = (optimize_file(*paths, reuse_ancillas=flag, effort="low") for flag in (False, True))
    assert [result.after.qubits for result in results] == [4, 3]


def test_a_wrong_result_is_never_written(tmp_path, monkeypatch):
    write(Design(3).netlist(), tmp_path / "in.real")
    (tmp_path / "out.real").write_text("earlier")

    def lossy(netlist, *_, **__):
        gates = netlist.gates.take(np.arange(1, len(netlist.gates)))
        return [Optimized(Netlist(netlist.wires, gates))]

    monkeypatch.setattr(files, "search", lossy)
    with pytest.raises(CheckFailed):
        optimize_file(tmp_path / "in.real", tmp_path / "out.real")
    assert (tmp_path / "out.real").read_text() == "earlier"


def test_final_measurements_are_kept(tmp_path):
    text = "qreg q[3]; creg c[3]; h q[0]; ccx q[0],q[1],q[2]; x q[1]; x q[1]; measure q -> c;"
    (tmp_path / "in.qasm").write_text(text)
    result = optimize_file(tmp_path / "in.qasm", tmp_path / "out.qasm", "cx", ancillas=1)
    assert (result.after.gates.kinds == Kind.MEASURE).sum() == 3
    (tmp_path / "other.qasm").write_text(text.replace("x q[1]; x", "x"))
    assert not compare(result.after, read(tmp_path / "other.qasm"))


def test_an_input_is_not_replaced_by_a_result_that_assumes_more(tmp_path):
    write(
        Netlist.of([Wire("a"), Wire("b", garbage=True)], [flip(1, 0)]), path := tmp_path / "a.real"
    )
    with pytest.raises(FileError, match="could not give it back"):
        optimize_file(path, path, use_garbage=True)
    assert len(optimize_file(path, path).after.gates) == 1


def test_with_measure_the_ands_are_erased_without_t_gates(tmp_path):
    write(Netlist.of(6, [flip(5, 0, 1, 2, 3, 4)]), tmp_path / "in.real")
    paths = tmp_path / "in.real", tmp_path / "out.qasm"
    plain, measured = (optimize_file(*paths, "clifford+t", 3, measure=m) for m in (False, True))
    assert count(measured.after).t < count(plain.after).t
    assert (measured.check.passed, Kind.MEASURE in measured.after.gates.kinds) == (True, True)
    write(Netlist.of(3, [flip(2, 0, 1)]), paths[0])
    with pytest.warns(NetgenWarning, match="no AND to erase"):
        optimize_file(*paths, "clifford+t", measure=True, effort="low")
    with pytest.raises(FileError, match="cannot hold measurements"):
        optimize_file(paths[0], tmp_path / "out.qc", "clifford+t", measure=True)


def test_a_result_that_cannot_be_checked_gives_way_to_one_that_can(tmp_path, monkeypatch):
    odd = [flip(3, *(q if x >> q & 1 else ~q for q in range(3))) for x in (1, 2, 4, 7)]
    write(Netlist.of(4, odd), tmp_path / "in.real")
    paths = tmp_path / "in.real", tmp_path / "out.real"

    def only_toffolis(circuit, *others, **options):
        if not count(circuit).toffoli:
            raise Undecided("too entangled")
        return compare(circuit, *others, **options)

    monkeypatch.setattr(checks, "compare", only_toffolis)
    with pytest.warns(NetgenWarning, match="cannot be checked: too entangled"):
        result = optimize_file(*paths)
    assert (result.check.passed, len(result.after.gates)) == (True, 4)
    assert len(optimize_file(*paths, check=False).after.gates) == 3


def test_a_build_that_measures_is_optimised_and_checked(tmp_path):
    measured = lower(erase_by_measurement(Design(4).netlist()), "clifford+t")
    write(measured, tmp_path / "in.qasm")
    result = optimize_file(tmp_path / "in.qasm", tmp_path / "out.qasm", "clifford+t")
    measurements = [(n.gates.kinds == Kind.MEASURE).sum() for n in (measured, result.after)]
    assert measurements[0] == measurements[1] > 0
    assert count(result.after).t < count(measured).t


def test_a_w_state_too_wide_to_simulate_is_proved(tmp_path):
    lines = ["qreg q[27]; creg c[27]; x q[26]; h q[0]; h q[0];"]
    for k in range(26, 0, -1):
        angle = f"{np.arccos((k + 1) ** -0.5)}"
        lines.append(f"ry(-{angle}) q[{k - 1}]; cz q[{k}],q[{k - 1}]; ry({angle}) q[{k - 1}];")
    lines += [f"cx q[{k - 1}],q[{k}];" for k in range(26, 0, -1)]
    (tmp_path / "in.qasm").write_text("\n".join([*lines, "measure q -> c;"]))
    result = optimize_file(tmp_path / "in.qasm", tmp_path / "out.qasm", "cx")
    assert (result.check.strength, count(result.after).cx) == ("proved", 52)
