"""The small circuits that the decoder is put together from. Each is built once and used often.

A part's registers are its first qubits, in the order in which they are declared.
"""

from functools import lru_cache

from netgen.compression.blocks.codewords import HEADER_BITS, Block
from netgen.lang import Bit, Program, Register, Table
from netgen.netlist import Netlist
from netgen.passes.pipeline import Optimized, share_ancillas, tidy
from netgen.schumacher import lookup
from netgen.schumacher.reference import binomial
from netgen.schumacher.weights import OneHotWeight, Weight

_remembered = lru_cache(maxsize=128)


@_remembered
def read_codeword(block: Block) -> Netlist:
    """Turn the codeword that starts `code` into a weight and a rank, and leave zeros in its place.

    The bits after the codeword belong to other blocks, and stay as they are.
    """
    program = Program("read codeword")
    code = program.register("code", max(block.lengths))
    S = program.register("S", weight_bits(block), initialized=True)
    R = program.register("R", rank_bits(block), initialized=True)

    header = code[:HEADER_BITS][::-1]
    firsts = [first >> HEADER_BITS - len(header) for first in block.first_headers]
    starts = [*firsts, 1 << len(header)]
    lookup.search(program, header, S, starts)
    header += Table(lookup.trial_offset(starts, w, 0) - first for w, first in enumerate(firsts))[S]

    # The rank now ends where the codeword did. Wind it round R, and then turn R into place.
    masks = list(map(_rank_positions, block.counts, block.lengths))
    turns = [-length % len(R) for length in block.lengths]
    is_rank = program.ancillas("is_rank", len(code))
    turn = program.ancillas("turn", max(max(turns).bit_length(), 1))
    plan = Register.join([is_rank, turn], "plan")
    plans = Table(mask | each << len(code) for mask, each in zip(masks, turns, strict=True))
    plan ^= plans[S]
    for i in range(len(code)):
        if any(mask >> i & 1 for mask in masks):
            slot = (-1 - i) % len(R)
            _swap(program, code[i : i + 1], R[slot : slot + 1], is_rank[i])
    _rotate(program, R, turn)
    plan ^= plans[S]
    return _finished(program)


@_remembered
def find_excess(block: Block) -> Netlist:
    """XOR onto E the excess of a block of weight S."""
    program = Program("find excess")
    S, E = program.register("S", weight_bits(block)), program.register("E", excess_bits(block.cap))
    E ^= Table(length - block.owned for length in block.lengths)[S]
    return _finished(program)


@_remembered
def add_excesses(left_cap: int, right_cap: int, owned: int, cap: int) -> Netlist:
    """Add A - owned to the signed register B, and copy that into E unless it is negative."""
    program = Program("add excesses")
    A = program.register("A", excess_bits(left_cap))
    B = program.register("B", sum_bits(left_cap, right_cap, owned), signed=True)
    E = program.register("E", excess_bits(cap), initialized=True)
    B[: (left_cap + right_cap).bit_length()] += A
    B -= owned
    with program.when(~B[-1]):
        E ^= B[:-1]
    return _finished(program)


@_remembered
def skip(width: int, cap: int) -> Netlist:
    """Rotate `code` so that it starts E bits further on, where E is at most `cap`."""
    program = Program("shift")
    E, code = program.register("E", excess_bits(cap)), program.register("code", width)
    _rotate(program, code, E)
    return _finished(program)


@_remembered
def unrank(block: Block) -> Netlist:
    """Turn the rank in X into the block that has it among those of weight S, and clear S."""
    program, strings = Program("unrank"), block.strings
    X = program.register("X", block.bits)
    S = program.register("S", weight_bits(block), finalized=True)
    with program.step(lookup.CENTRE):
        one_hot = OneHotWeight.moved_from(program, S, strings)
        centres = Table(binomial(block.bits - 1, w) for w in strings.weights)
        word = X[: strings.word_bits(block.bits)]
        word -= centres.selected_by(one_hot.bits[: len(strings.weights)])
    weight: Weight = one_hot
    for j in reversed(range(block.bits)):
        weight = lookup.peel(program, X, j, weight, strings, one_hot=True)
    return _finished(program)


def weight_bits(block: Block) -> int:
    """Return the width of the register for a block's weight."""
    return (len(block.lengths) - 1).bit_length()


def rank_bits(block: Block) -> int:
    """Return the width of the register for a block's rank among those of its weight."""
    return max((max(block.counts) - 1).bit_length(), 1)


def excess_bits(cap: int) -> int:
    """Return the width of the register for an excess."""
    return max(cap.bit_length(), 1)


def sum_bits(left_cap: int, right_cap: int, owned: int) -> int:
    """Return the width of the signed register for two excesses less `owned`."""
    signed = max(left_cap + right_cap - owned, owned - 1, 1).bit_length() + 1
    return max(signed, (left_cap + right_cap).bit_length())


def _rotate(program: Program, register: Register, amount: Register) -> None:
    """Move bit i + amount of the register to bit i, cyclically.

    Two reflections make a rotation, and a reflection swaps only half of the bits. Each run of ones
    in the amount is a difference 2^high - 2^low, so reflect about 2^j wherever bits j and j - 1
    differ. That takes about half the Toffolis of a barrel shifter.
    """
    top = len(amount)
    _reflect(program, register, 1 << top, amount[-1])
    for j in range(top - 1, 0, -1):
        amount[j] ^= amount[j - 1]
        _reflect(program, register, 1 << j, amount[j])
        amount[j] ^= amount[j - 1]
    _reflect(program, register, 1, amount[0])


def _reflect(program: Program, register: Register, pivot: int, control: Bit) -> None:
    """Swap bits i and pivot - 1 - i, cyclically, where the control is 1."""
    split = pivot % len(register)
    for stretch in register[:split], register[split:]:
        pairs = len(stretch) // 2
        _swap(program, stretch[:pairs], stretch[::-1][:pairs], control)


def _swap(program: Program, first: Register, second: Register, control: Bit) -> None:
    first ^= second
    with program.when(control):
        second ^= first
    first ^= second


def _rank_positions(count: int, length: int) -> int:
    """The mask of the positions in a codeword that a rank below `count` can set."""
    return (1 << length) - (1 << length - (count - 1).bit_length())


def _finished(program: Program) -> Netlist:
    return tidy(share_ancillas(Optimized(program.netlist())), within_steps=True).netlist
