"""Put the results of a replay into words."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from netgen.netlist import Netlist
from netgen.simulation.bitsliced import from_words, state_at, to_slices, to_words
from netgen.simulation.branches import run_branches
from netgen.simulation.grouping import norms
from netgen.simulation.single_input import simulate
from netgen.simulation.sparse import Simulator, StateTooLarge
from netgen.verify.measurements import bit_name, is_unitary
from netgen.verify.methods.findings import MOST_WORK
from netgen.verify.question import Question
from netgen.verify.sides import Function, ends_of
from netgen.verify.verdict import Counterexample, bit_string

_TERMS_SHOWN, _OUTCOMES_SHOWN = 4, 3
_VISIBLE_DISTANCE = 0.1
"""Two states that are further apart look different once their amplitudes are written out."""

Shown = tuple[Counterexample, Sequence[str]]
"""A difference, and hints that restate it."""


class _Outcome(NamedTuple):
    """One of the states that an input can lead to."""

    probability: float
    amplitudes: dict[int, complex]
    bits: str = ""
    """What the classical bits read, in words."""


def described(question: Question, state: int, remark: str, seed: int | None = None) -> Shown:
    """Describe both sides' results on an input. `remark` says how they differ."""
    notation, reference, bits = question.notation, question.reference, question.bits
    if isinstance(reference, Function):
        expected = notation.expected(*end_of(reference, state, question.qubits))
    else:
        expected = _result(reference, state, notation.expected, seed, bits)
    actual = _result(question.netlist, state, notation.actual, seed, bits)
    return Counterexample(notation.input(state), expected, f"{actual} {remark}".rstrip()), ()


def end_of(side: Netlist | Function, state: int, qubits: int) -> tuple[int, int]:
    """Return where a classical side takes one input, and a mask of what it leaves open."""
    values, unspecified = ends_of(side, to_slices([state], qubits))
    return state_at(values, 0), 0 if unspecified is None else state_at(unspecified, 0)


def distance_remark(distance: float) -> str:
    """Return the remark for two states that may look alike once their amplitudes are rounded."""
    return f"(at a distance of {distance:.3g})" if distance < _VISIBLE_DISTANCE else ""


def superposition_remark(other_input: str) -> str:
    """Return the remark for two inputs that each end rightly, but whose superposition does not."""
    return f"(but a superposition of this input and {other_input} ends differently)"


def _result(
    netlist: Netlist, state: int, write: Callable[[int], str], seed: int | None, bits: Sequence[int]
) -> str:
    """Describe where an input leads, by the largest terms of the likeliest outcomes."""
    try:
        outcomes = _outcomes(netlist, state, seed, bits)
    except StateTooLarge:
        return "a superposition of too many states to list"
    texts = []
    for probability, amplitudes, read in outcomes[:_OUTCOMES_SHOWN]:
        text = _superposition(amplitudes, write) + read
        texts.append(f"{text} with probability {probability:.6g}" if outcomes[1:] else text)
    if len(outcomes) > _OUTCOMES_SHOWN:
        texts.append("...")
    return ", or ".join(dict.fromkeys(texts))


def _superposition(amplitudes: dict[int, complex], write: Callable[[int], str]) -> str:
    largest = sorted(amplitudes, key=lambda term: (-round(abs(amplitudes[term]), 9), term))
    if len({write(term) for term in largest[: _TERMS_SHOWN + 1]}) == 1:
        return write(largest[0])
    terms = [f"({amplitudes[term]:z.4f}) {write(term)}" for term in largest[:_TERMS_SHOWN]]
    if len(largest) > _TERMS_SHOWN:
        terms.append("...")
    return " + ".join(terms)


def _outcomes(
    netlist: Netlist, state: int, seed: int | None, bits: Sequence[int]
) -> list[_Outcome]:
    """Return the likeliest outcomes first. With a `seed`, only the one that it picks."""
    if netlist.is_classical:
        return [_Outcome(1, simulate(netlist, state), _ones([]) if bits else "")]
    if seed is not None or is_unitary(netlist):
        amplitudes, values = Simulator(netlist).state_and_bits_after(state, seed or 0, MOST_WORK)
        if count := len(netlist.wires) - netlist.qubits:
            return [_Outcome(1, amplitudes, f" when the bits read {bit_string(values, count)}")]
        return [_Outcome(1, amplitudes, _ones([]) if bits else "")]
    run = run_branches(netlist, to_words([state], netlist.qubits), MOST_WORK, bits)
    lengths, outcomes = norms(run.branch, run.amplitudes, run.branch_count), []
    for branch in np.argsort(-lengths.round(12), kind="stable")[: _OUTCOMES_SHOWN + 1].tolist():
        own, length = run.branch == branch, float(lengths[branch])
        terms = from_words(np.ascontiguousarray(run.words[:, own].T))
        amplitudes = dict(zip(terms, (run.amplitudes[own] / length).tolist(), strict=True))
        ones = [bit_name(netlist.wires[wire]) for wire in bits if run.bit(wire)[branch]]
        outcomes.append(_Outcome(length**2, amplitudes, _ones(ones) if bits else ""))
    return outcomes


def _ones(names: list[str]) -> str:
    return f" and 1 in {' '.join(names)}" if names else " and 0 in every bit"
