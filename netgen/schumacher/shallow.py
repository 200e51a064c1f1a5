"""The shallow design for f, written as the decoder.

It takes the steps of the lookup design, and after each step the data qubits hold the same values.
But the weight is one-hot from the start, so a table entry is loaded into a register E by a few
layers of CNOTs, and the program's "shallow" routines add E in logarithmic depth.
docs/lookup.md derives it.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from netgen.lang import Program, Register, Table
from netgen.schumacher import lookup
from netgen.schumacher.lookup import CENTRE, PEEL, SEARCH
from netgen.schumacher.reference import offsets
from netgen.schumacher.strings import Strings
from netgen.schumacher.weights import OneHotWeight


def decoder(program: Program, n: int) -> None:
    """Map |y> to |f_inverse(y)>. The program must have been made with `routines="shallow"`."""
    X = program.register("X", n)
    if program.spare_qubits >= 2 * (n + 1) + 1 + n // 2:  # H, E, a sign, and room to add fast
        _peel_all(program, X, *_find_weight(program, X))
        return
    # H and E do not fit yet. Take the lookup design's steps until the string is short enough.
    strings = Strings.every(n)
    weight = lookup.find_weight(program, X, strings, one_hot=True)
    for j in reversed(range(n)):
        if isinstance(weight, OneHotWeight) and 0 < j <= program.spare_qubits:
            _peel_all(program, X, weight.bits, program.ancillas("E", j))
            return
        weight = lookup.peel(program, X, j, weight, strings, one_hot=True)


def _find_weight(program: Program, X: Register) -> tuple[Register, Register]:
    """Binary search. H[w] is 1 if the bits of the weight found so far make w. Returns H and E."""
    n = len(X)
    H, E = program.ancillas("H", n + 1), program.ancillas("E", n + 1)
    sign = program.ancillas("sign", 1)
    signed_X = Register.join([X, sign], "X", signed=True)

    for bit in reversed(range(n.bit_length())):
        with program.step(f"{SEARCH} {bit}"):
            found, tried = H[:: 2 << bit], H[1 << bit :: 2 << bit]
            if len(found) == 1:
                with program.step("record weight"):
                    found ^= 1
            with _loaded(program, E, lookup.search_table(offsets(n), bit), found):
                signed_X += E
            with program.step("record weight"):
                with program.when(signed_X >= 0):
                    tried ^= found
                found[: len(tried)] ^= tried

    with program.step(CENTRE):
        with _loaded(program, E, Table(lookup.centring_entries(Strings.every(n))), H):
            signed_X += E
        with program.step("clear sign"):
            sign ^= X[-1]  # The value now fits in n signed bits.
        program.release(sign)
    return H, E


def _peel_all(program: Program, X: Register, H: Register, E: Register) -> None:
    """Find the bits that remain, top bit first. H has a bit for each weight that they can have."""
    for j in reversed(range(len(H) - 1)):
        with program.step(f"{PEEL} {j}"):
            program.release(E[j:])
            E, pairs = E[:j], len(H) // 2
            light, heavy, either = H[:pairs], H[::-1][:pairs], H[: len(H) - pairs]
            with program.step("complement"):
                X[j] ^= 1
                X[:j] ^= X[j]

            # Complementing swaps light and heavy. The swap is CNOT, Toffoli, CNOT, and half way
            # through it `either` selects the entry, which is the same for both weights of a pair.
            with program.step("reflect weight"):
                light ^= heavy
            with _loaded(program, E, Table(lookup.peeling_entries(j + 1)[: len(either)]), either):
                with program.step("reflect weight"), program.when(X[j]):
                    heavy ^= light
                X[:j] += E
            with program.step("reflect weight"):
                light ^= heavy
                if j == 0:
                    H[0] ^= 1  # No bits remain, so their weight is known to be 0.

            program.release(H[-1:])  # The top bit is now 0, so the weight cannot be j + 1.
            H = H[:-1]
            lookup.undo_gray_code(program, X, j)


@contextmanager
def _loaded(program: Program, E: Register, table: Table, one_hot: Register) -> Iterator[None]:
    """Hold the selected entry in E while the body runs."""

    def load() -> None:
        E[:] ^= table.selected_by(one_hot)

    with program.computed(load):
        yield
