"""Circuits against truth tables, beside the brute-force judge's probabilities."""

import random
from functools import partial

import numpy as np
import pytest
from verify.brute_force import histories
from verify.random_pairs import draw_pair
from verify.test_against_brute_force import PAIRS, netlist_of

from netgen import NetgenError
from netgen.formats import read_table
from netgen.verify import compare_with_table, driver
from netgen.verify.methods.table import METHODS


def chances_of_one(circuit, inputs, outputs):
    """For each row of the table, the probability that each output is 1."""
    width, count = len(circuit.qubits), len(inputs)
    held = sum((q.constant or 0) << k for k, q in enumerate(circuit.qubits) if k not in inputs)
    starts = [
        held | sum(int(bit) << qubit for bit, qubit in zip(f"{row:0{count}b}", inputs, strict=True))
        for row in range(1 << count)
    ]
    ends = sum(abs(kraus) ** 2 for _, kraus in histories(circuit.steps, width, starts))
    return np.array([ends[np.arange(1 << width) >> qubit & 1 == 1].sum(0) for qubit in outputs]).T


@pytest.mark.parametrize("is_sampled", [False, True])
def test_verdicts_agree_with_the_judge(is_sampled, tmp_path, monkeypatch):
    if is_sampled:
        monkeypatch.setattr(
            driver, "METHODS", [row for row in METHODS if row.name != "Every input"]
        )
    passed = []
    for seed in range(is_sampled, PAIRS // 4, 2):
        rng = random.Random(seed)
        circuit = draw_pair(rng)[0]
        width = len(circuit.qubits)
        inputs, outputs = (rng.sample(range(width), rng.randint(1, width)) for _ in range(2))
        chances = chances_of_one(circuit, inputs, outputs)
        wanted = np.round(chances)
        cares = abs(chances - wanted) < 1e-14
        if rng.random() < 0.5:
            place = rng.randrange(len(wanted)), rng.randrange(len(outputs))
            wanted[place], cares[place] = rng.randrange(2), True
        marks = np.where(cares, wanted.astype(int).astype(str), "-")
        rows = [f"{row:0{len(inputs)}b} {''.join(each)}" for row, each in enumerate(marks)]
        (tmp_path / "t.pla").write_text("\n".join([f".i {len(inputs)}\n.o {len(outputs)}", *rows]))
        reverse = rng.random() < 0.3
        names = [[circuit.qubits[q].name for q in side] for side in (inputs, outputs)]
        ask = partial(
            compare_with_table,
            netlist_of(circuit),
            read_table(tmp_path / "t.pla"),
            *(side[::-1] if reverse else side for side in names),
            np.bool_(reverse),
            timeout=rng.choice([None] if is_sampled else [None, np.float32(60)]),
        )
        if not cares.any():
            with pytest.raises(NetgenError, match="nothing to compare"):
                ask()
            continue
        check = ask()
        worst = (abs(chances - wanted) * cares).max()
        assert worst < 1e-10 if check else worst > 1e-14, (seed, str(check))
        passed.append(check.passed)
    assert 0.5 < np.mean(passed) < 0.9
