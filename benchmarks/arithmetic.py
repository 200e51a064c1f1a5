"""The Toffolis of the language's statements, beside those of Qualtran's and kickmix's blocks.

    python benchmarks/arithmetic.py [-n BITS]

Both peers erase ANDs by measurement, so the column "Measured" is the one to compare with theirs.
It counts what is left after `erase_by_measurement`. Each of netgen's circuits is first run on
samples against the same statement in Python. Qualtran's figure is its own `QECGatesCost`, which
for some blocks is a formula and not a count of gates.
"""

import argparse
import random
from contextlib import ExitStack
from math import gcd
from typing import NamedTuple

import kickmix
from common import print_heading, print_row
from qualtran import QUInt
from qualtran.bloqs import arithmetic, mod_arithmetic
from qualtran.bloqs.arithmetic.comparison import LinearDepthGreaterThan
from qualtran.bloqs.basic_gates import CSwap
from qualtran.resource_counting import QECGatesCost, get_cost_value

from netgen import simulate
from netgen.lang import Program
from netgen.netlist.counts import count
from netgen.passes import erase_by_measurement, reuse_ancillas

SAMPLES = 5


class Case(NamedTuple):
    """X and Y have n bits, Z has 2n, and B has one. The constants are k and N."""

    statement: str
    bloq: object = None
    kick: object = None
    controlled: bool = False
    modulo: str | None = None
    meaning: str | None = None

    @property
    def title(self):
        notes = {None: "", "tested": " modulo N", "promised": " modulo N, `in_range`"}
        return f"`{self.statement}`{notes[self.modulo]}{', under a bit' if self.controlled else ''}"


def cases(n, k, N):
    number = QUInt(n)
    return [
        Case("X += Y", arithmetic.Add(number), lambda b, X, Y, B: b.iadd(Y, target=X)),
        Case(
            "X += Y",
            arithmetic.CAdd(number),
            lambda b, X, Y, B: b.iadd(Y, target=X, control=B),
            controlled=True,
        ),
        Case("X += k", arithmetic.AddK(number, k), lambda b, X, Y, B: b.iadd(k, target=X)),
        Case(
            "B ^= X < Y",
            LinearDepthGreaterThan(n),
            lambda b, X, Y, B: b.flip_if_less_than(X, Y, target=B),
        ),
        Case(
            "B ^= X < k",
            arithmetic.LessThanConstant(n, k),
            lambda b, X, Y, B: b.flip_if_less_than(X, k, target=B),
        ),
        Case(
            "B ^= X == Y",
            arithmetic.Equals(number),
            lambda b, X, Y, B: b.flip_if_equal(X, Y, target=B),
        ),
        Case(
            "swap(X, Y)",
            CSwap(n),
            lambda b, X, Y, B: b.cswap(B, X, Y),
            controlled=True,
            meaning="X, Y = Y, X",
        ),
        Case(
            "rotate(X, 1)",
            None,
            lambda b, X, Y, B: b.left_rotate(X, 1, control=B),
            controlled=True,
            meaning="X = X << 1 | X >> n - 1",
        ),
        Case("Z += X * Y", arithmetic.PlusEqualProduct(n, n, 2 * n)),
        Case("X += k * Y"),
        Case("X *= k"),
        Case("X += k", mod_arithmetic.ModAddK(n, N, k), modulo="tested"),
        Case("X += Y", modulo="tested"),
        Case("X += Y", mod_arithmetic.ModAdd(n, N), modulo="promised"),
        Case("X *= k", mod_arithmetic.CModMulK(number, k, N), controlled=True, modulo="tested"),
    ]


def netlist_of(case, constants, measured):
    n, program = constants["n"], Program(measured=measured)
    widths = {"X": n, "Y": n, "Z": 2 * n, "B": 1}
    names = {name: program.register(name, width) for name, width in widths.items()}
    with ExitStack() as stack:
        if case.controlled:
            stack.enter_context(program.when(names["B"][0]))
        if case.modulo:
            stack.enter_context(program.modulo(constants["N"], in_range=case.modulo == "promised"))
        exec(case.statement, {"swap": program.swap, "rotate": program.rotate, **constants, **names})
    netlist = reuse_ancillas(program.netlist())
    require_correct(netlist, case, constants, widths)
    return netlist


def require_correct(netlist, case, constants, widths):
    rng = random.Random(0)
    for sample in range(SAMPLES):
        start = {name: rng.randrange(constants["N"]) for name in "XYZ"} | {"B": sample % 2}
        names = constants | start
        if start["B"] or not case.controlled:
            exec(case.meaning or case.statement, names)
        if case.modulo:
            names["X"] %= constants["N"]
        expected = {name: names[name] % (1 << width) for name, width in widths.items()}
        assert simulate(netlist, start) == expected, case.title


def qualtran_toffolis(bloq):
    counts = get_cost_value(bloq, QECGatesCost()).total_t_and_ccz_count()
    return counts["n_ccz"] + counts["n_t"] // 4


def kickmix_toffolis(write, n):
    builder = kickmix.CircuitBuilder()
    X, Y = (builder.create_quantum_register(n, name) for name in "XY")
    write(builder, X, Y, builder.create_quantum_register(1, "B")[0])
    return builder.finish_circuit().operation_statistics().num_toffoli_like


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("-n", type=int, default=32)
    n = parser.parse_args().n
    rng = random.Random(n)
    N = rng.getrandbits(n) | 1 << n - 1 | 1
    while gcd(k := rng.randrange(1, N, 2), N) != 1:
        pass
    constants = {"n": n, "k": k, "N": N}
    print(f"n = {n}, k = {k}, N = {N}")
    print_heading("Statement", "Unitary", "Ancillas", "Measured", "Ancillas", "Qualtran", "kickmix")
    for case in cases(n, k, N):
        unitary, measured = (netlist_of(case, constants, each) for each in (False, True))
        print_row(
            case.title,
            f"{count(unitary).toffoli:,}",
            len(unitary.ancillas),
            f"{count(erase_by_measurement(measured)).toffoli:,}",
            len(measured.ancillas),
            f"{qualtran_toffolis(case.bloq):,}" if case.bloq else "",
            f"{kickmix_toffolis(case.kick, n):,}" if case.kick else "",
        )


if __name__ == "__main__":
    main()
