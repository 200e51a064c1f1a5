"""The `blocks` design of compressor: the choice of a tree, its circuits, and their check."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, zip_longest

import numpy as np

from netgen import progress, verify
from netgen.compression.blocks import circuit, codec, messages, planning, proofs
from netgen.compression.blocks.tree import Node, Tree, joined_chances, owned_below
from netgen.compression.blocks.workspace import Workspace
from netgen.compression.source import probability_of_likeliest, valid_sizes
from netgen.errors import NetgenError
from netgen.limits import Estimate
from netgen.netlist import Netlist
from netgen.verify import Check
from netgen.verify.cases import Cases, check_cases

_MOST_TOFFOLIS_PER_QUBIT = 64
"""Past this, for the source |0>, |+>, half as many Toffolis again keep under 0.3% fewer qubits."""
_GATES_PER_TOFFOLI = 5
_LEAST_MISFIT = 1e-9
"""Caps that are passed more rarely than this would cost Toffolis and change no printed figure."""
_SOURCE_MESSAGES = 256
_LARGEST_N_TRIED_WHOLE = 16


@dataclass(frozen=True)
class BlockCode:
    """A code for strings whose bits are 1 with chance `rare`. With no tree, it drops qubits.

    Its probability is that of the strings within every cap. A string that passes a cap can still
    land on the kept qubits, by luck, which only adds to the fidelity.
    """

    n: int
    keep: int
    rare: float
    tree: Tree | None = None
    name = "blocks"

    def encode(self, string: int) -> int | None:
        """Return the code of a string, worked out in plain Python, or None if it does not fit."""
        if self.tree is None:
            return None if string >> self.keep else string
        return codec.encode(self.tree, string)

    def decode(self, code: int) -> int:
        """Return the string that `encode` gives this code."""
        return codec.decode(self.tree, code) if self.tree else code

    def probability(self, rare: float) -> float:
        """Return the exact probability that a string fits, if each bit is 1 with chance `rare`."""
        return self.tree.probability(rare) if self.tree else (1 - rare) ** (self.n - self.keep)

    def estimate(self) -> Estimate:
        """Return about how large the circuit is, without building it."""
        toffolis = planning.toffolis(self.tree) if self.tree else 0
        return Estimate(_GATES_PER_TOFFOLI * toffolis, toffolis)

    def encoder(self) -> Netlist:
        """Return the circuit at Toffoli level, with no change of basis and the data first."""
        return replace(self._decoder.inverse(), wires=self._decoder.wires)

    def decoder(self) -> Netlist:
        """Return the encoder's inverse."""
        return self._decoder

    def cases(self, most: int) -> list[tuple[int, int]]:
        """Return up to `most` strings that fit, each with its code. Some are aimed at the caps."""
        return list(self._samples.items())[:most]

    @progress.step("checking")
    def check(self, netlist: Netlist, inverse: bool, prove: bool) -> Check:
        """Judge an encoder, or with `inverse` a decoder, against the Python codec.

        Raises `Undecided` if a proof is asked for and the strings are too many to try them all.
        """
        if self.tree is None:
            return (verify.prove if prove else verify.compare)(netlist, self._decoder)
        is_whole = self.n <= _LARGEST_N_TRIED_WHOLE
        codes = self._fitting(range(1 << self.n)) if is_whole else self._samples
        cases = Cases(self.n, list(codes), list(codes.values()), exhaustive=is_whole)
        verdict = check_cases(netlist, cases.reversed() if inverse else cases)
        verdict = verdict.assuming("only messages that fit count")
        if verdict and not is_whole:
            verdict = _with_parts(verdict.assuming(self._origin(verdict.cases)), self.tree)
        return verdict.as_proof() if prove else verdict

    def _origin(self, tried: int) -> str:
        if tried < len(self._samples):
            return "the samples come from the source, or are aimed at some of the caps"
        return (
            f"{len(self._aimed)} samples are aimed at the caps, and the rest come from the source"
        )

    @cached_property
    def _decoder(self) -> Netlist:
        with progress.step("building"):
            return circuit.decoder(self.tree) if self.tree else Workspace(self.n, self.n).netlist()

    @cached_property
    def _aimed(self) -> list[int]:
        return messages.at_the_caps(self.tree, self.rare) if self.tree else [(1 << self.keep) - 1]

    @cached_property
    def _samples(self) -> dict[int, int]:
        """The two kinds take turns, because a long circuit may be run on only the first few."""
        drawn = messages.from_source(self.n, self.rare, _SOURCE_MESSAGES)
        return self._fitting(chain.from_iterable(zip_longest(self._aimed, drawn, fillvalue=0)))

    def _fitting(self, strings: Iterable[int]) -> dict[int, int]:
        return {string: code for string in strings if (code := self.encode(string)) is not None}


def block_code(
    n: int,
    rare: float,
    *,
    keep: int | None = None,
    probability: float | None = None,
    max_qubits: int | None = None,
) -> BlockCode:
    """Choose a code for strings of n bits, each of which is 1 with chance `rare`.

    With `keep` alone it has the highest probability, and with `probability` alone it keeps the
    fewest qubits. With both it is the cheapest that reaches the probability, or else the likeliest.

    Raises:
        NetgenError: If a number is out of range, or the circuit has more than `max_qubits` qubits.
    """
    n, checked_keep = valid_sizes(n, n if keep is None else keep)
    if keep is None and probability is None:
        raise NetgenError("give the qubits to keep, the probability to reach, or both")
    if not 0 <= rare < 1 or not (probability is None or 0 < probability <= 1):
        raise NetgenError("the chance of a 1 must be under 1, and the probability to reach above 0")
    reaching = []
    if probability is not None:
        reaching = [each for each in _reaching(n, rare, probability) if each.keep <= checked_keep]
    if keep is None:
        code = min(reaching, key=lambda each: (each.keep, each.estimate()))
    elif reaching:
        # The qubits that are left over raise the probability, for a slightly longer shift.
        cheapest = min(reaching, key=BlockCode.estimate)
        code = _keeping(n, checked_keep, rare, cheapest.tree.branches if cheapest.tree else ())
    else:
        code = _likeliest(n, checked_keep, rare)
    if max_qubits is not None and code.decoder().qubits > max_qubits:
        raise NetgenError(
            f"max_qubits {max_qubits} is too small for the blocks design at n = {n}; "
            f"it needs {code.decoder().qubits}"
        )
    return code


def _with_parts(verdict: Check, tree: Tree) -> Check:
    is_proved: dict[str, bool] = {}
    for name, check in proofs.verdicts(tree):
        if not check:
            return check.assuming(f"this is the part for {name}, on its own")
        is_proved[name] = is_proved.get(name, True) and check.strength != "samples"
    proved = ", ".join(name for name in sorted(is_proved) if is_proved[name])
    sampled = "".join(f"{name} and " for name in sorted(is_proved) if not is_proved[name])
    return verdict.assuming(
        f"proved on their own, as built at Toffoli level: {proved}",
        f"only sampled: {sampled}how the parts are joined",
    )


def _reaching(n: int, rare: float, probability: float) -> Iterator[BlockCode]:
    """Yield codes that reach the probability, each on as few qubits as it can."""
    if probability == 1 and rare > 0:  # No rounding may pass for certainty.
        yield BlockCode(n, n, rare)
        return
    dropping = (BlockCode(n, keep, rare) for keep in range(1, n + 1))
    yield next(code for code in dropping if code.probability(rare) >= probability)
    for branches in _affordable(n, rare, 1 - probability):
        room = int(np.searchsorted(joined_chances(branches, rare).cumsum(), probability))
        tree = Tree(branches, room)
        if tree.code_bits < n and tree.probability(rare) >= probability:
            yield BlockCode(n, tree.code_bits, rare, tree)


def _likeliest(n: int, keep: int, rare: float) -> BlockCode:
    """Caps are tuned for a chance of a misfit: first f's, and then that of the best code so far."""
    best, expected = BlockCode(n, keep, rare), probability_of_likeliest(n, keep, rare)
    for _ in range(2):
        trees = _affordable(n, rare, max(1 - expected, _LEAST_MISFIT))
        fitting = (each for each in trees if sum(map(owned_below, each)) <= keep)
        codes = [best, *(_keeping(n, keep, rare, branches) for branches in fitting)]
        best = max(codes, key=_likeliest_then_cheapest)
        expected = best.probability(rare)
    return best


def _keeping(n: int, keep: int, rare: float, branches: tuple[Node, ...]) -> BlockCode:
    room = min(keep - sum(map(owned_below, branches)), sum(branch.cap for branch in branches))
    return BlockCode(n, keep, rare, Tree(branches, room) if branches else None)


def _affordable(n: int, rare: float, misfit: float) -> Iterator[tuple[Node, ...]]:
    for branches in planning.candidates(n, rare, misfit) if 0 < rare < 0.5 else ():
        widest = Tree(branches, sum(branch.cap for branch in branches))
        if planning.toffolis(widest) <= _MOST_TOFFOLIS_PER_QUBIT * n:
            yield branches


def _likeliest_then_cheapest(code: BlockCode) -> tuple[float, int]:
    # Probabilities that differ only by rounding count as equal.
    return float(f"{code.probability(code.rare):.10e}"), -code.estimate().toffolis
