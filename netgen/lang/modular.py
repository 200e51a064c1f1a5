"""The gates behind `+=` and `*=` inside `Program.modulo`.

A target that is not below the modulus is left as it is, by one more condition around the statement.
That makes the statement a permutation of all inputs, so its ancillas always return to 0.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext

from netgen.arithmetic.modular import Modular
from netgen.arithmetic.operands import Operand
from netgen.lang.comparisons import compared
from netgen.lang.polynomials import Polynomial, evaluated, wires_in
from netgen.lang.scope import Modulus, Scope


def add_polynomial(
    scope: Scope, target: Sequence[int], polynomial: Polynomial, modulus: Modulus
) -> None:
    """Add the gates for `target += polynomial`."""
    with _in_range(scope, target, modulus, wires_in(polynomial)) as (blocks, low):
        for factors, coefficient in polynomial.items():
            if not factors:
                blocks.add_constant(low, coefficient)
            elif len(factors) == 2:
                with evaluated(scope, {factors: 1}) as product:
                    blocks.add_multiple(low, product, coefficient)
            elif abs(coefficient) == 1 and not factors[0].signed:
                with scope.builder.inverted() if coefficient < 0 else nullcontext():
                    _add_register(blocks, low, factors[0].wires, modulus)
            else:
                blocks.add_multiple(low, factors[0], coefficient)


def add_loaded(
    scope: Scope,
    target: Sequence[int],
    load: Callable[[Sequence[int]], None],
    modulus: Modulus,
) -> None:
    """Add the residue that `load` XORs onto wires, under the conditions in force."""
    with _in_range(scope, target, modulus) as (blocks, low):
        blocks.add_loaded(low, load)


def multiply(scope: Scope, target: Sequence[int], constant: int, modulus: Modulus) -> None:
    """Add the gates for `target *= constant`."""
    with _in_range(scope, target, modulus) as (blocks, low):
        blocks.multiply(low, constant)


def _add_register(
    blocks: Modular, target: Sequence[int], addend: tuple[int, ...], modulus: Modulus
) -> None:
    if modulus.is_promised or 1 << len(addend) <= modulus.value:
        blocks.add_reduced(target, addend)
    elif 1 << len(addend) <= 2 * modulus.value:
        blocks.add_unreduced(target, addend)
    else:
        blocks.add_multiple(target, Operand(addend), 1)


@contextmanager
def _in_range(
    scope: Scope, target: Sequence[int], modulus: Modulus, reads: frozenset[int] = frozenset()
) -> Iterator[tuple[Modular, Sequence[int]]]:
    """The blocks to use, and the bits of the target that a residue needs.

    The body changes the target but keeps it on its side of the modulus, so the test can be undone.
    """
    value: Polynomial = {(Operand(tuple(target)),): 1}
    is_below = () if modulus.is_promised else compared(scope, value, "<", {(): modulus.value})
    with scope.controlled_by(is_below), scope.one_control(apart_from=reads) as control:
        blocks = Modular(scope.builder, modulus.value, control, scope.routines.add)
        yield blocks, target[: (modulus.value - 1).bit_length()]
