"""CNOT circuits of logarithmic depth: fan-out, copying, and XORing neighbouring bits."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from netgen.arithmetic.multi_control import fan_out
from netgen.netlist.builder import Builder, Flip
from netgen.netlist.gates import wire_of

_WIDEST_PLAIN_FAN_OUT = 5
"""Up to here the tree is no shallower than one CNOT after another."""
_GATES_PER_COPY = 4
"""Each copy of a control serves this many gates, which saves qubits and adds constant depth."""


def fan_out_tree(builder: Builder, targets: Sequence[int], *controls: int) -> None:
    """Flip every target if the controls hold, in depth 2 log n + 1 and with no ancilla.

    The doubling tree spreads a flip of the first target to all the others. It is run backwards
    beforehand, so that what the targets held is not spread too.
    """
    if not controls or len(targets) <= _WIDEST_PLAIN_FAN_OUT:
        fan_out(builder, targets, *controls)
        return
    tree = _doubling(targets)
    builder.extend([*reversed(tree), (*controls, targets[0]), *tree])


def controlled_xor_on_copies(
    builder: Builder, target: Sequence[int], source: Sequence[int], control: int
) -> None:
    """target ^= source if the control holds. Copies of the control let the Toffolis overlap."""
    pairs = list(zip(source, target, strict=False))
    wanted = (len(pairs) - 1) // _GATES_PER_COPY
    with builder.ancillas("copy", max(min(wanted, builder.spare), 0)) as fresh:
        wires = [wire_of(control), *fresh]
        copies = [wire if control >= 0 else ~wire for wire in wires]
        with builder.conjugated(builder.extend, _doubling(wires)):
            builder.extend((copies[i % len(copies)], *pair) for i, pair in enumerate(pairs))


@contextmanager
def gray_code(builder: Builder, wires: Sequence[int], use_ancillas: bool) -> Iterator[list[int]]:
    """Yield wires of which the i-th holds wires[i] ^ wires[i - 1]. The body must restore them.

    With n/2 ancillas this takes depth 2. In place it takes depth 2 log n.
    """
    evens = range(2, len(wires), 2)
    with builder.ancillas("difference", len(evens) if use_ancillas else 0) as fresh:
        code = list(wires)
        if use_ancillas:
            code[2::2] = fresh
            flips: list[Flip] = [(wires[i - step], code[i]) for step in (1, 0) for i in evens]
            flips += [(wires[i - 1], wires[i]) for i in range(1, len(wires), 2)]
        else:
            flips = _prefix_xor(wires)[::-1]
        with builder.conjugated(builder.extend, flips):
            yield code


def _doubling(wires: Sequence[int]) -> list[Flip]:
    """The CNOTs that copy the first wire onto the others, doubling the copies in each layer."""
    return [(wires[i - (1 << i.bit_length() - 1)], wires[i]) for i in range(1, len(wires))]


def _prefix_xor(wires: Sequence[int]) -> list[Flip]:
    """The Brent-Kung network that leaves on each wire the XOR of those up to it."""
    if len(wires) < 2:
        return []
    up: list[Flip] = list(zip(wires[::2], wires[1::2], strict=False))
    down: list[Flip] = list(zip(wires[1::2], wires[2::2], strict=False))
    return [*up, *_prefix_xor(wires[1::2]), *down]
