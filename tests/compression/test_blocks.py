import math
import random
from itertools import pairwise

import numpy as np
import pytest
from support import run_classical, with_gate_inserted

from netgen.compression.blocks import BlockCode, block_code, codec, messages, parts, proofs
from netgen.compression.blocks.codewords import Block, best_block
from netgen.compression.blocks.tree import Join, Tree
from netgen.compression.source import Source
from netgen.errors import NetgenError, Undecided
from netgen.netlist.counts import count
from netgen.netlist.gates import flip
from netgen.passes.pipeline import Optimized, lower_cheaply

RARE = math.sin(math.pi / 8) ** 2
LIKELY = math.sqrt(0.98)


def least_keep(n, rare):
    return Source.from_density_matrix([[1 - rare, 0], [0, rare]]).fewest_qubits(n, 0.98).keep


def tight_code():
    """Low caps and many owned bits, so that misfits and padding are both common."""
    block = Block(3, (1, 3, 5))
    pair = Join(block, block, owned=1, cap=5)
    tree = Tree((Join(pair, block, owned=2, cap=3), Block(2, (1, 3, 2)), Block(1, (1, 1))), room=4)
    return BlockCode(tree.bits, tree.code_bits, 0.2, tree)


def fitting(code):
    return {x: y for x in range(1 << code.n) if (y := code.encode(x)) is not None}


def excess(node, bits):
    if isinstance(node, Block):
        return node.lengths[bits.bit_count()] - node.owned
    left = excess(node.left, bits % (1 << node.left.bits))
    return max(left + excess(node.right, bits >> node.left.bits) - node.owned, 0)


def without_gate(netlist, index):
    kept = np.delete(np.arange(len(netlist.gates)), index)
    return netlist.rewritten(netlist.gates.take(kept), kept)


@pytest.mark.parametrize("shape", [(1, 1), (4, 4), (7, 3), (10, 10)])
@pytest.mark.parametrize("rare", [0.01, RARE, 0.45])
def test_no_codeword_starts_another(shape, rare):
    block = best_block(*shape, rare, 0.1)
    words = sorted(filter(None, (codec.codeword(block, x) for x in range(1 << block.bits))))
    assert len(words) == block.strings.count
    assert not any(later.startswith(word) for word, later in pairwise(words))


@pytest.mark.parametrize("code", [tight_code(), block_code(12, RARE, keep=10)], ids=["tight", "12"])
def test_the_probability_the_codec_and_the_circuit_agree_on_every_message(code):
    codes = fitting(code)
    assert code.tree and 0 < len(codes) < 1 << code.n
    for rare in (0, 0.1, 0.4):
        chances = (rare ** x.bit_count() * (1 - rare) ** (code.n - x.bit_count()) for x in codes)
        assert code.probability(rare) == pytest.approx(sum(chances), abs=1e-12)
    assert max(codes.values()) < 1 << code.keep
    assert [*map(code.decode, codes.values())] == [*codes]
    assert run_classical(code.encoder(), codes) == [*codes.values()]
    assert code.check(code.decoder(), inverse=True, prove=True).strength == "proved"


@pytest.mark.parametrize("seed", range(3))
def test_any_length_and_source_gives_a_circuit_that_matches_the_codec(seed):
    rng = random.Random(seed)
    n, rare = rng.randrange(60, 200), rng.choice([0.003, 0.03, 0.1, 0.2])
    code = block_code(n, rare, probability=0.9)
    strings, codes = zip(*code.cases(40), strict=True)
    assert code.tree and code.probability(rare) >= 0.9
    assert run_classical(code.encoder(), strings) == [*codes]
    assert [*map(code.decode, codes)] == [*strings]
    assert code.estimate().toffolis == pytest.approx(count(code.encoder()).toffoli, rel=0.1)


@pytest.mark.parametrize("n", [1024, 1531, pytest.param(20_000, marks=pytest.mark.slow)])
def test_a_long_message_is_near_the_least_size_at_a_linear_cost(n):
    code = block_code(n, RARE, probability=LIKELY)
    counts = count(code.encoder())
    assert code.probability(RARE) >= LIKELY and code.keep <= 1.015 * least_keep(n, RARE)
    assert counts.toffoli <= 66 * n and counts.qubits <= 1.4 * n


@pytest.mark.parametrize("rare", [0.01, 0.05, 0.3])
def test_other_sources_are_near_the_least_size(rare):
    assert block_code(4096, rare, probability=LIKELY).keep <= 1.04 * least_keep(4096, rare)


@pytest.mark.slow
def test_spare_qubits_buy_probability_or_fewer_toffolis():
    fewest = block_code(500, RARE, probability=LIKELY)
    likeliest = block_code(500, RARE, keep=fewest.keep + 10)
    cheapest = block_code(500, RARE, keep=fewest.keep + 10, probability=LIKELY)
    assert LIKELY <= cheapest.probability(RARE) < likeliest.probability(RARE)
    assert cheapest.estimate().toffolis < fewest.estimate().toffolis
    assert block_code(500, RARE, keep=300, probability=LIKELY).probability(RARE) < LIKELY


@pytest.mark.parametrize(
    ("n", "rare", "keep"), [(1, 0.1, 1), (40, 0, 1), (40, 0.5, 30), (9, 0.1, 9)]
)
def test_where_a_code_cannot_help_qubits_are_dropped(n, rare, keep):
    code = block_code(n, rare, keep=keep)
    assert len(code.encoder().gates) == 0 and code.probability(rare) == (1 - rare) ** (n - keep)
    assert code.check(code.encoder(), inverse=False, prove=False)


def test_certainty_keeps_every_qubit():
    assert block_code(300, 1e-20, probability=1).keep == 300


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 20_001, "keep": 9}, "out of range"),
        ({"n": 99}, "give the qubits to keep"),
        ({"n": 99, "probability": 0}, "above 0"),
        ({"n": 99, "keep": 80, "max_qubits": 100}, "it needs 1"),
    ],
)
def test_a_bad_request_is_refused(arguments, message):
    with pytest.raises(NetgenError, match=message):
        block_code(rare=RARE, **arguments)


def test_every_node_meets_its_cap_in_some_aimed_message():
    tree = block_code(1024, RARE, keep=700, probability=LIKELY).tree
    aimed = messages.at_the_caps(tree, RARE)
    for node, _, start in tree.nodes():
        assert max(excess(node, (x >> start) % (1 << node.bits)) for x in aimed) == node.cap
    assert max(codec.encode(tree, x).bit_length() for x in aimed) > tree.code_bits - 8


def test_the_verdict_says_what_was_proved_and_a_missing_gate_is_found():
    code = block_code(100, RARE, keep=90, probability=0.9)
    encoder = code.encoder()
    verdict = code.check(lower_cheaply(Optimized(encoder), "clifford+t").netlist, False, False)
    assert verdict and verdict.strength == "samples" and verdict.phases
    assert "unranking a block" in verdict.assumptions[-2] and "shifts" in verdict.assumptions[-2]
    assert verdict.assumptions[-1] == "only sampled: how the parts are joined"
    assert not code.check(without_gate(encoder, len(encoder.gates) - 1), False, False)
    assert not code.check(encoder, inverse=True, prove=False)
    with pytest.raises(Undecided):
        code.check(encoder, inverse=False, prove=True)


BLOCK = best_block(7, 5, RARE, 0.1)


@pytest.mark.parametrize(
    ("part", "proof", "shape"),
    [
        ("skip", "_skipping", (70, 11)),
        ("unrank", "_unranking", (BLOCK,)),
        ("read_codeword", "_reading", (best_block(3, 2, RARE, 0.1),)),
        ("find_excess", "_finding_excess", (BLOCK,)),
        ("add_excesses", "_adding", (7, 7, 3, 11)),
    ],
)
def test_a_part_is_proved_and_is_not_once_its_last_gate_is_lost(part, proof, shape, monkeypatch):
    verdict_on, right = getattr(proofs, proof).__wrapped__, getattr(parts, part)(*shape)
    assert verdict_on(*shape).as_proof()
    monkeypatch.setattr(parts, part, lambda *shape: without_gate(right, len(right.gates) - 1))
    assert not verdict_on(*shape)


def test_a_shift_that_is_wrong_only_on_a_wide_and_is_not_proved(monkeypatch):
    right = parts.skip(70, 11)
    rarely = with_gate_inserted(right, len(right.gates), flip(4, *range(5, 45)))
    monkeypatch.setattr(parts, "skip", lambda *shape: rarely)
    assert proofs._skipping.__wrapped__(70, 11).strength == "samples"


def test_a_wrong_part_fails_the_whole_check(monkeypatch):
    code = block_code(60, 0.02, probability=0.9)
    encoder, right = code.encoder(), parts.find_excess
    monkeypatch.setattr(parts, "find_excess", lambda block: without_gate(right(block), 0))
    monkeypatch.setattr(proofs, "_finding_excess", proofs._finding_excess.__wrapped__)
    assert "the part for the lengths" in str(verdict := code.check(encoder, False, False))
    assert not verdict
