"""Decide whether a sum of phase terms is the same on every input.

Terms on equal values have already cancelled. A few fixed inputs show most sums that vary. The rest
are shortened by `folding`, and then decided by `rewriting`. If that takes too long, every input is
tried, or a SAT solver is given the sum as a binary adder.
"""

from collections.abc import Mapping, Sequence

from netgen.errors import Undecided
from netgen.lifting.diagrams import TooComplex
from netgen.lifting.elementary import HALF, NOISE, TURN, radians
from netgen.lifting.phases.enumeration import differing_inputs
from netgen.lifting.phases.folding import folded
from netgen.lifting.phases.rewriting import Variation, as_number, rewritten
from netgen.logic.symbolic import FALSE, SAMPLES, TRUE, Logic, samples_of

_FIRST_WORK, _WORK_PER_TERM = 100_000, 300
"""Steps of decision diagrams: a fraction of a second, and then about as long as lifting took."""
_FINEST_FOR_SAT = TURN >> 24
"""The adder has a column for each binary digit of an angle."""
_BLOCKS_PER_STEP = 4
"""Enumeration is the last resort, so it may take a few times as long as rewriting."""


def variation(
    logic: Logic, terms: Mapping[int, int], inputs: Sequence[int], effort: int = 1
) -> Variation:
    """Decide a sum that has an angle for each value. `effort` multiplies the work allowed.

    Raises `TooComplex` when that work is used up, and `Undecided` at the deadline of `logic`.
    """
    terms, error = _without_noise(terms)
    if lanes := _differing_samples(terms):
        return Variation(tuple(_sample(inputs, lane) for lane in lanes))
    terms = folded(logic, terms)
    work = effort * (_FIRST_WORK + _WORK_PER_TERM * len(terms))
    try:
        found = rewritten(logic, terms, inputs, work)
    except TooComplex:
        found = Variation(differing_inputs(logic, terms, inputs, _BLOCKS_PER_STEP * work))
    return found._replace(error=found.error + radians(error))


def variation_by_sat(logic: Logic, terms: Mapping[int, int], inputs: Sequence[int]) -> Variation:
    """Decide a sum with the solver. Raises `Undecided` at the deadline, or for generic angles."""
    terms, error = _without_noise(terms)
    terms = folded(logic, terms)
    if any(angle % _FINEST_FOR_SAT for angle in terms.values()):
        raise Undecided("the phases have angles that are no simple fraction of pi")
    column: list[int] = []
    digits = []
    for place in range(_FINEST_FOR_SAT.bit_length() - 1, TURN.bit_length() - 1):
        column += [value for value, angle in terms.items() if angle >> place & 1]
        digit, carries = FALSE, []
        for value in sorted(column):
            if 1 << place < HALF:
                carries.append(logic.all_of((digit, value)))
            digit = logic.xor(digit, value)
        # Two neighbours cannot both carry, so their XOR is their sum.
        column = [*map(logic.xor, carries[::2], [*carries[1::2], FALSE])]
        digits.append(digit)
    for digit in digits:
        models = [logic.satisfy([digit ^ negation], inputs) for negation in (FALSE, TRUE)]
        if None not in models:
            return Variation(tuple(as_number(model or ()) for model in models))
    return Variation(error=radians(error))


def _without_noise(terms: Mapping[int, int]) -> tuple[dict[int, int], int]:
    sizes = {value: min(angle % TURN, -angle % TURN) for value, angle in terms.items()}
    kept = {value: terms[value] % TURN for value, size in sizes.items() if size > NOISE}
    return kept, sum(size for size in sizes.values() if size <= NOISE)


def _differing_samples(terms: Mapping[int, int]) -> tuple[int, ...]:
    samples = [(samples_of(value), angle) for value, angle in terms.items()]
    first = sum(angle for bits, angle in samples if bits & 1)
    for lane in range(1, SAMPLES):
        change = sum(angle for bits, angle in samples if bits >> lane & 1) - first
        if min(change % TURN, -change % TURN) > NOISE * len(samples):
            return 0, lane
    return ()


def _sample(inputs: Sequence[int], lane: int) -> int:
    return as_number(samples_of(value) >> lane & 1 for value in inputs)
