"""The lookup design, written as the decoder. The encoder is the same circuit run backwards.

The decoder finds the weight (the number of ones) by binary search, and then peels off one bit of
the string at a time. Each step adds one entry of a table of binomial coefficients, chosen by the
weight. The same steps serve f and any other set of `Strings`. docs/lookup.md derives them.
"""

from collections.abc import Sequence

from netgen.arithmetic.table_add import LEAST_WORKSPACE, workspace_for_parities
from netgen.lang import Program, Register, Table
from netgen.schumacher.reference import binomial
from netgen.schumacher.strings import Strings
from netgen.schumacher.weights import (
    CountedWeight,
    FoldedWeight,
    OneHotWeight,
    Weight,
    one_hot_bits,
)

SEARCH, CENTRE, PEEL = "search", "centre", "peel"
"""The names of the steps. Exports carry them as comments, and the proof of f cuts there."""


def decoder(program: Program, strings: Strings, one_hot: bool) -> None:
    """Map each rank to its string. With `one_hot`, the weight takes that form if it fits."""
    X = program.register("X", strings.n)
    start = known_weight if len(strings.weights) == 1 else find_weight
    weight = start(program, X, strings, one_hot)
    for j in reversed(range(strings.n)):
        weight = peel(program, X, j, weight, strings, one_hot)


def find_weight(program: Program, X: Register, strings: Strings, one_hot: bool) -> Weight:
    """Return the weight w of the string whose position is in X. Leave rank - C(n - 1, w) in X."""
    n, position_bits, word_bits = strings.n, strings.rank_bits, strings.word_bits(strings.n)
    S = program.ancillas("S", strings.weight_bits)
    search(program, X[:position_bits], S, strings.starts)
    with program.step(CENTRE):
        # An even weight leaves X negative, and its sign is no longer held.
        entries = enumerate(centring_entries(strings))
        unsigned = Table(entry if w % 2 else entry - (1 << position_bits) for w, entry in entries)
        X[: max(position_bits, word_bits)] += unsigned[S]
        X[word_bits:position_bits] ^= X[word_bits - 1]
        if strings.is_every:
            return FoldedWeight(program, S, n)
        if not (one_hot and _fits_one_hot(strings, program.spare_qubits)):
            return CountedWeight(program, S)
        weight = OneHotWeight.moved_from(program, S, strings)
        program.release(S)
        return weight


def search(program: Program, X: Register, S: Register, starts: Sequence[int]) -> None:
    """Set S to the last w for which starts[w] <= X, and take `trial_offset(starts, w, 0)` off X."""
    # The search keeps X less the start of the trial. S[0] is the sign until it is found itself.
    signed_X = Register.join([X, S[0]], "X", signed=True)
    for bit in reversed(range(len(S))):
        with program.step(f"{SEARCH} {bit}"):
            signed_X += search_table(starts, bit)[S[bit + 1 :]]
            with program.step("record weight"):
                S[bit] ^= (signed_X >= 0) if bit else 1


def known_weight(program: Program, X: Register, strings: Strings, one_hot: bool) -> Weight:
    """Return the one weight w that the strings have. Leave rank - C(n - 1, w) in X."""
    word, counted = X[: strings.word_bits(strings.n)], strings.most_counted
    centre = binomial(strings.n - 1, strings.weights[0])
    with program.step(CENTRE):
        if one_hot and _fits_one_hot(strings, program.spare_qubits):
            word -= centre  # First, so that the weight can reuse this addition's ancillas.
            weight = OneHotWeight.at_zero(program, strings)
            weight.bits[-1 - counted if strings.counts_zeros else counted] ^= 1
            return weight
        S = program.ancillas("S", strings.weight_bits)
        S ^= counted
        word -= centre
        return CountedWeight(program, S, strings.counts_zeros)


def peel(
    program: Program, X: Register, j: int, weight: Weight, strings: Strings, one_hot: bool
) -> Weight:
    """Find bit j of the string, and return the weight of the bits below it.

    The low bits of X hold rank - C(j, weight), so their sign tells the top bit of what remains.
    That remainder is complemented whenever its top bit is 1, so every step sees a 0 and adds.
    """
    bits_before, bits_after = strings.word_bits(j + 1), strings.word_bits(j)
    with program.step(f"{PEEL} {j}"):
        if one_hot and isinstance(weight, FoldedWeight) and weight.can_unfold(peeling_entries):
            weight = weight.unfolded()
        with program.step("complement"):
            # For f the sign is already in X[j]. A narrower word leaves X[j] at 0 until now.
            X[j] ^= 1 if bits_before > j else ~X[bits_before - 1]
            word = X[: min(bits_before, j)]
            word ^= X[j]
            word[bits_after:] ^= -1  # The word is negative, so the bits that it gives up are 1.
        weight.step(X[j], X[:bits_after], peeling_entries(j + 1, strings.most_counted))
        undo_gray_code(program, X, j)
    return weight


def undo_gray_code(program: Program, X: Register, j: int) -> None:
    """Bit j was found in a string that the bit above may have complemented. Correct for that."""
    if j + 1 < len(X):
        with program.step("undo Gray code"):
            X[j] ^= X[j + 1]


def trial_offset(starts: Sequence[int], weight: int, bit: int) -> int:
    """Return what the search has subtracted once it has tried this bit of the weight."""
    heaviest = len(starts) - 2
    if bit >= heaviest.bit_length():
        return 0
    trial = (weight >> bit | 1) << bit
    return starts[min(trial, heaviest + 1)]


def search_table(starts: Sequence[int], bit: int) -> Table:
    """Return what moves X on to the trial of this bit, for each value of the bits above it."""
    found = range(0, len(starts) - 1, 2 << bit)
    return Table(trial_offset(starts, w, bit + 1) - trial_offset(starts, w, bit) for w in found)


def centring_entries(strings: Strings) -> list[int]:
    """Return what turns the search's last X into rank - C(n - 1, w), for each weight w."""
    n, starts = strings.n, strings.starts
    return [trial_offset(starts, w, 0) - starts[w] - binomial(n - 1, w) for w in strings.weights]


def peeling_entries(length: int, heaviest: int | None = None) -> list[int]:
    """Return what turns rank - C(length - 1, w) into rank - C(length - 2, w), by Pascal's rule."""
    last = length if heaviest is None else min(heaviest, length)
    return [binomial(length - 2, w - 1) for w in range(last + 1)]


def _fits_one_hot(strings: Strings, spare: int) -> bool:
    """Whether there is room for the one-hot weight, and beside it for the widest entry."""
    entries = peeling_entries(strings.n, strings.most_counted)
    workspace = workspace_for_parities(strings.word_bits(strings.n - 1), entries)
    return spare >= one_hot_bits(strings) + max(workspace, LEAST_WORKSPACE)
