"""Arithmetic on words, which are lists of literals with the least significant bit first.

Both operands of an operation have the same width, and so does the result. The circuits are the
textbook ones, with one AND for each carry, because XORs cost no Toffolis.
"""

from netgen.formats.nets import Nets
from netgen.formats.nets.draft import Cause
from netgen.logic.graph import FALSE, TRUE

Word = list[int]


def constant(value: int, width: int) -> Word:
    """Return the word for a number, in two's complement."""
    return [int(bit) for bit in reversed(f"{value % (1 << width):0{width}b}")]


def value_of(word: Word, is_signed: bool) -> int | None:
    """Return the number that a word holds, or None if it is not constant."""
    if not word or max(word) > TRUE:
        return None
    return int("".join(map(str, reversed(word))), 2) - ((word[-1] if is_signed else 0) << len(word))


def resized(word: Word, width: int, is_signed: bool) -> Word:
    """Return the word cut to the width, or extended with 0s or with its sign."""
    if len(word) >= width:
        return word[:width]
    return word + [word[-1] if is_signed and word else FALSE] * (width - len(word))


def inverted(word: Word) -> Word:
    """Return the word with every bit negated."""
    return [bit ^ 1 for bit in word]


def chosen(nets: Nets, select: int, if_true: Word, if_false: Word) -> Word:
    """Return one of two words."""
    return [nets.mux(select, a, b) for a, b in zip(if_true, if_false, strict=True)]


def add(nets: Nets, first: Word, second: Word, carry: int = FALSE) -> Word:
    """Return the sum by ripple carry, with the carry out as an extra bit."""
    total = []
    for bits in zip(first, second, strict=True):
        low, a, b = sorted((*bits, carry))
        if low in (FALSE, TRUE):
            total.append(nets.xor(a, b) ^ low)
            carry = nets.and_(a ^ low, b ^ low) ^ low
        else:
            a, b = bits
            differs = nets.xor(a, carry)
            total.append(nets.xor(differs, b))
            carry = nets.xor(carry, nets.and_(differs, nets.xor(b, carry)))
    return [*total, carry]


def subtract(nets: Nets, first: Word, second: Word) -> Word:
    """Return the difference, with an extra bit that is 1 if `first` is at least `second`."""
    return add(nets, first, inverted(second), TRUE)


def negated_if(nets: Nets, condition: int, word: Word) -> Word:
    """Return minus the word where the condition holds, and the word elsewhere."""
    flipped = [nets.xor(bit, condition) for bit in word]
    return add(nets, flipped, [FALSE] * len(word), condition)[:-1]


def less(nets: Nets, first: Word, second: Word, is_signed: bool) -> int:
    """Return the literal for `first < second`."""
    first, second = ([*word[:-1], word[-1] ^ is_signed] for word in (first, second))
    return subtract(nets, first, second)[-1] ^ 1


def equal(nets: Nets, first: Word, second: Word) -> int:
    """Return the literal for `first == second`."""
    return nets.any_of(map(nets.xor, first, second)) ^ 1


def multiply(nets: Nets, first: Word, second: Word) -> Word:
    """Return the low half of the product, by shifting and adding."""
    if first.count(FALSE) > second.count(FALSE):
        first, second = second, first
    nets.require_room(2 * len(first) * (len(second) - second.count(FALSE)))
    total = [FALSE] * len(first)
    for shift, bit in enumerate(second):
        if bit != FALSE:
            row = [nets.and_(bit, each) for each in first[: len(first) - shift]]
            total[shift:] = add(nets, total[shift:], row)[:-1]
    return total


def divide(nets: Nets, first: Word, second: Word, is_signed: bool) -> tuple[Word, Word]:
    """Return the quotient, rounded towards 0, and the remainder. Dividing by 0 is unspecified."""
    signs = (first[-1], second[-1]) if is_signed else (FALSE, FALSE)
    dividend, divisor = negated_if(nets, signs[0], first), negated_if(nets, signs[1], second)
    for word in (dividend, divisor):
        while len(word) > 1 and word[-1] == FALSE:
            word.pop()
    nets.require_room(4 * len(dividend) * len(divisor))
    quotient: Word = []
    remainder: Word = []
    for bit in reversed(dividend):
        remainder = [bit, *remainder[: len(divisor)]]
        *difference, fits = subtract(nets, remainder, resized(divisor, len(remainder), False))
        fits = nets.and_(fits, nets.any_of(divisor[len(remainder) :]) ^ 1)
        remainder = chosen(nets, fits, difference, remainder)
        quotient.insert(0, fits)

    def finished(word: Word, sign: int) -> Word:
        word = negated_if(nets, sign, resized(word, len(first), False))
        return _unless_zero(nets, second, word)

    return finished(quotient, nets.xor(*signs)), finished(remainder[: len(divisor)], signs[0])


def power(nets: Nets, base: Word, exponent: Word, signs: tuple[bool, bool]) -> Word:
    """Return the power by repeated squaring. A negative exponent follows Verilog's rules."""
    one = constant(1, len(base))
    result, square = one, base
    for position, bit in enumerate(exponent):
        if bit != FALSE:
            result = chosen(nets, bit, multiply(nets, result, square), result)
        if any(exponent[position + 1 :]):
            square = multiply(nets, square, square)
    if not signs[1] or exponent[-1] == FALSE:
        return result
    # Only 1 and -1 have whole reciprocals, and 0 has none.
    is_unit = nets.or_(equal(nets, base, one), nets.all_of(base) if signs[0] else FALSE)
    fraction = chosen(nets, is_unit, chosen(nets, exponent[0], base, one), [FALSE] * len(base))
    return chosen(nets, exponent[-1], _unless_zero(nets, base, fraction), result)


def _unless_zero(nets: Nets, divisor: Word, result: Word) -> Word:
    is_defined = nets.any_of(divisor)
    if is_defined == FALSE:
        undefined = nets.unknown(Cause.MISTAKE, "this divides by 0; correct the divisor")
    else:
        undefined = nets.unknown(Cause.OUT_OF_RANGE, "a divisor is 0")
    return chosen(nets, is_defined, result, [undefined] * len(result))


def shifted_down(nets: Nets, word: Word, amount: Word, fill: int, width: int) -> Word:
    """Return the low `width` bits of the word once shifted towards bit 0, with `fill` coming in.

    The largest steps come first, so that each stage needs only the bits that later ones can reach.
    """
    stages = (len(word) - 1).bit_length()
    nets.require_room(width * stages)
    for stage, bit in reversed(list(enumerate(amount[:stages]))):
        step = 1 << stage
        kept = word[: width + step - 1]
        word = chosen(nets, bit, (word[step:] + [fill] * step)[: len(kept)], kept)
    word = (word + [fill] * width)[:width]
    return chosen(nets, nets.any_of(amount[stages:]), [fill] * len(word), word)
