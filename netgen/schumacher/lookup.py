"""The lookup design, written as the decoder. docs/lookup.md derives it."""

from netgen.lang import Program, Register, Table
from netgen.schumacher.reference import binomial, offsets
from netgen.schumacher.weights import FoldedWeight, OneHotWeight

SEARCH, CENTRE, PEEL = "search", "centre", "peel"
"""The names of the steps. Exports carry them as comments, and the prover cuts there."""


def decoder(program: Program, n: int, one_hot: bool) -> None:
    """|y> to |f_inverse(y)>. With `one_hot`, the weight takes that form as soon as it fits."""
    X = program.register("X", n)
    S = program.ancillas("S", n.bit_length())

    _find_weight(program, n, X, S)
    weight: FoldedWeight | OneHotWeight
    with program.step(CENTRE):
        X += Table(_centring(n, s) for s in range(n + 1))[S]
        weight = FoldedWeight(program, S, n)

    # X[:j + 1] holds rank - C(j, weight), so its sign tells the top bit of what remains. That
    # remainder is complemented whenever its top bit is 1, so every step sees a 0 and adds.
    for j in reversed(range(n)):
        with program.step(f"{PEEL} {j}"):
            if one_hot and isinstance(weight, FoldedWeight) and weight.can_unfold(_step_table):
                weight = weight.unfolded()
            X[j] ^= 1
            X[:j] ^= X[j]
            weight.step(X[j], X[:j], _step_table(j + 1))
            if j < n - 1:
                X[j] ^= X[j + 1]


def _find_weight(program: Program, n: int, X: Register, S: Register) -> None:
    """Binary search, keeping X = y - offset(trial). S[0] is the sign until it is found itself."""
    signed_X = Register.join([X, S[0]], "X", signed=True)
    for bit in reversed(range(len(S))):
        with program.step(f"{SEARCH} {bit}"):
            found = range(0, n + 1, 2 << bit)
            moves = (trial_offset(n, s, bit + 1) - trial_offset(n, s, bit) for s in found)
            signed_X += Table(moves)[S[bit + 1 :]]
            S[bit] ^= (signed_X >= 0) if bit else 1


def trial_offset(n: int, weight: int, bit: int) -> int:
    """What the search has taken from y once it has tried the given bit of the weight."""
    if bit >= n.bit_length():
        return 0
    trial = (weight >> bit | 1) << bit
    return offsets(n)[min(trial, n + 1)]


def _step_table(length: int) -> list[int]:
    """By Pascal's rule, what turns rank - C(length - 1, s) into rank - C(length - 2, s)."""
    return [binomial(length - 2, s - 1) for s in range(length + 1)]


def _centring(n: int, weight: int) -> int:
    """What turns the search's last X into rank - C(n - 1, weight)."""
    return trial_offset(n, weight, 0) - offsets(n)[weight] - binomial(n - 1, weight)
