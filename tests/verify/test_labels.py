"""Circuits of different widths, matched by the labels of their inputs and useful outputs."""

import random
from dataclasses import replace

import pytest
from support import random_netlist, run_classical

from netgen import NetgenError, compare
from netgen.netlist import Netlist, Wire
from netgen.netlist.gates import flip
from netgen.verify import Matching

TRUSTING = Matching(use_constants=True, use_garbage=True)
AND = [Wire("a", garbage=True), Wire("b", garbage=True), Wire("y", 0)]


def labelled(rng, width):
    """A random circuit from the inputs a and b to the outputs y and z, on any lines."""
    sources, results = rng.sample(range(width), 2), rng.sample(range(width), 2)
    starts, ends = dict(zip(sources, "ab", strict=True)), dict(zip(results, "yz", strict=True))
    wires = [
        Wire(
            f"w{line}",
            None if line in starts else rng.randrange(2),
            garbage=line not in ends,
            input_label=starts.get(line),
            output_label=ends.get(line),
        )
        for line in range(width)
    ]
    netlist = Netlist.of(wires, random_netlist(rng, width, rng.randrange(4), max_controls=1).gates)
    constants = sum(1 << line for line, wire in enumerate(wires) if wire.constant)
    states = [constants | a << sources[0] | b << sources[1] for a in (0, 1) for b in (0, 1)]
    return netlist, [
        [end >> line & 1 for line in results] for end in run_classical(netlist, states)
    ]


def test_verdicts_agree_with_the_functions():
    rng, equal = random.Random(0), 0
    circuits = [labelled(rng, rng.randint(2, 5)) for _ in range(400)]
    for index, (circuit, table) in enumerate(circuits[:150]):
        alike = [other for other, same in circuits[150:] if same == table]
        other, other_table = (alike[0], table) if alike and index % 2 else circuits[-index]
        check = compare(circuit, other, replace(TRUSTING, by_label=True))
        assert check.passed == (table == other_table)
        equal += check.passed
    assert 50 < equal < 100


def test_labels_are_used_where_position_does_not_fit():
    wide = Netlist.of([Wire("t", 0, garbage=True), *AND], [flip(0, 1, 2), flip(3, 0)])
    check = compare(Netlist.of(AND, [flip(2, 0, 1)]), wide, TRUSTING)
    assert (check.passed, check.assumptions[0]) == (True, "qubits are matched by label")
    assert compare(Netlist.of(AND, [flip(2, 0)]), wide, TRUSTING).counterexample.input == "0b001"


def test_ancillas_must_still_end_at_0_and_labels_need_partners():
    how, reference = replace(TRUSTING, by_label=True), Netlist.of(AND, [flip(2, 0, 1)])
    dirty = Netlist.of([Wire.clean("t"), *AND], [flip(0, 1, 2), flip(3, 0)])
    assert not compare(dirty, reference, how)
    assert not compare(reference, dirty, how)
    with pytest.raises(NetgenError, match="the input 'b' has no partner"):
        compare(Netlist.of([AND[0], Wire("c", garbage=True), AND[2]], []), reference, how)
