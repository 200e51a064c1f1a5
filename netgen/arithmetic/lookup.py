"""Reading a table at a quantum address.

Any table is a XOR of products of address bits: entry = XOR of coefficient[m] over every m whose
bits are all set in the address. A table of R rows needs only the products below R.
"""

from collections.abc import Sequence
from math import comb

from netgen.arithmetic.multi_control import fan_out, toggle
from netgen.netlist.builder import Builder


def look_up(
    builder: Builder, target: Sequence[int], address: Sequence[int], table: Sequence[int]
) -> None:
    """target ^= table[address], for 1.5 Toffolis a row. The address must be within the table."""
    coefficients = product_coefficients([entry % (1 << len(target)) for entry in table])
    depth = min(stack_depth(len(table)), builder.spare)
    with builder.routine("look up"):
        fan_out(builder, selected(target, coefficients[0]))
        for bit in range(address_width(len(table))):
            _visit(builder, target, address, coefficients, 1 << bit, [address[bit]], depth)


def product_coefficients(table: Sequence[int]) -> list[int]:
    coefficients = list(table)
    for bit in range(address_width(len(table))):
        for product in range(len(table)):
            if product >> bit & 1:
                coefficients[product] ^= coefficients[product ^ (1 << bit)]
    return coefficients


def address_width(rows: int) -> int:
    return (rows - 1).bit_length()


def stack_depth(rows: int) -> int:
    """The most ancillas that `look_up` can use."""
    return max(rows.bit_length() - 3, 0)


def look_up_cost(rows: int, depth: int) -> float:
    """About how many Toffolis `look_up` takes with `depth` ancillas."""
    width = rows.bit_length() - 1
    cost = 0.0
    for degree in range(2, width + 1):
        controls = degree - depth
        cost += comb(width, degree) * (1.5 if controls <= 2 else 4 * controls - 8)
    return cost * rows / (1 << width)


def selected(wires: Sequence[int], mask: int) -> list[int]:
    return [wire for bit, wire in enumerate(wires) if mask >> bit & 1]


def _visit(
    builder: Builder,
    target: Sequence[int],
    address: Sequence[int],
    coefficients: Sequence[int],
    product: int,
    factors: list[int],
    depth: int,
) -> None:
    """Apply a product, which is the AND of `factors`, and those that extend it by lower bits."""
    lowest = product & -product
    has_extensions = any(coefficients[product + 1 : product + lowest])
    if has_extensions and len(factors) == 2 and depth:
        with builder.ancillas("product", 1) as held:
            builder.flip(held[0], *factors)
            _visit(builder, target, address, coefficients, product, held, depth - 1)
            builder.flip(held[0], *factors)
        return
    _flip_all(builder, selected(target, coefficients[product]), factors)
    for bit in range(lowest.bit_length() - 1):
        if (extension := product | 1 << bit) < len(coefficients):
            more = [*factors, address[bit]]
            _visit(builder, target, address, coefficients, extension, more, depth)


def _flip_all(builder: Builder, targets: Sequence[int], controls: Sequence[int]) -> None:
    if len(controls) == 1:
        fan_out(builder, targets, controls[0])
    elif targets:
        # The others copy the change in the first, so one Toffoli serves them all.
        first, *others = targets
        fan_out(builder, others, first)
        toggle(builder, first, controls)
        fan_out(builder, others, first)
