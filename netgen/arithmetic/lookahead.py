"""An in-place adder of logarithmic depth, by Brent-Kung carry lookahead.

To add a to x, let p = x ^ a, and let d be the carries XORed with a. Then the sum is x ^ d, and

    d[i + 1] = (a[i] ^ a[i + 1]) ^ (p[i] & d[i]).

So d can be worked out in place of the Gray code of a, as in the ripple-carry adder of Takahashi,
Tani and Kunihiro. Here the recurrence is solved by the prefix tree that Draper, Kutin, Rains and
Svore use for carries (quant-ph/0406142). Unlike their adder, this one needs no register for the
carries and no layer of Toffolis to generate them.
"""

from collections.abc import Sequence

from netgen.arithmetic.adder import add, require_equal_widths
from netgen.arithmetic.trees import gray_code
from netgen.netlist.builder import Builder, require_distinct

_WIDEST_RIPPLE_ADDER = 3
"""So narrow an adder has too few carries for the prefix tree to pair any."""
_LONGEST_RIPPLE = 3
"""Pairing two links takes layers of its own, which a chain this short cannot win back."""
_UNUSED_ANCILLAS = 6
"""About how many fewer than n ancillas the prefix tree takes."""


def add_lookahead(builder: Builder, target: Sequence[int], addend: Sequence[int]) -> None:
    """target += addend, mod 2^n, in a Toffoli depth of about 4 log2(n).

    It takes about 8n Toffolis and 1.5n ancillas. If the budget allows fewer ancillas, the carries
    ripple further; with none it takes 2n Toffolis in a depth of about 2n. Raises `NetgenError` if
    the registers overlap or differ in width.
    """
    require_equal_widths(target, addend)
    require_distinct(target, addend)
    width = len(target)
    if width <= _WIDEST_RIPPLE_ADDER:
        add(builder, target, addend)
        return
    propagate = target[:-1]
    # The prefix tree gains more from an ancilla than the Gray code does, so it is served first.
    has_room = builder.spare >= max(width - _UNUSED_ANCILLAS, 0) + (width - 1) // 2
    with (
        builder.routine("add"),
        builder.conjugated(builder.extend, list(zip(addend, propagate, strict=False))),
        gray_code(builder, addend, has_room) as d,
    ):
        _solve_recurrence(builder, d, propagate)
        builder.extend(zip(d, target, strict=True))
        # The target now holds p ^ d, and p & d equals ~(p ^ d) & d, so d can still be uncomputed.
        with builder.inverted():
            _solve_recurrence(builder, d, [~wire for wire in propagate])


def _solve_recurrence(builder: Builder, d: Sequence[int], p: Sequence[int], head: int = 2) -> None:
    """Act as d[i + 1] ^= p[i] & d[i] does for each i in order.

    Two neighbouring links of this chain act as one link whose p is the AND of theirs. So every
    second position forms a chain of half the length, and the others follow from the one below.
    The first `head` links ripple, in layers in which their wires would otherwise be idle.
    """
    pairs = min((len(p) - head) // 2, builder.spare) if len(p) > _LONGEST_RIPPLE else 0
    if not pairs:
        builder.extend((p[i], d[i], d[i + 1]) for i in range(len(p)))
        return
    _solve_recurrence(builder, d, p[:head])
    d, p, evens = d[head:], p[head:], range(0, 2 * pairs, 2)
    if len(p) == 2 * pairs + 1:  # The link left over runs beside those to the odd positions.
        rest, last_round = len(p), [*evens, 2 * pairs]
    else:
        rest, last_round = 2 * pairs, list(evens)
    with (
        builder.ancillas("scratch", pairs) as both,
        builder.conjugated(builder.extend, [(p[i], p[i + 1], both[i // 2]) for i in evens]),
    ):
        builder.extend((p[i + 1], d[i + 1], d[i + 2]) for i in evens)
        shorter = [*d[: 2 * pairs + 1 : 2], *d[rest + 1 :]]
        _solve_recurrence(builder, shorter, [*both, *p[rest:]], head=1)
        builder.extend((p[i], d[i], d[i + 1]) for i in last_round)
