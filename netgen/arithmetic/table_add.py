"""Adding the entry of a constant table, chosen by an address register, to a target.

If the budget allows, the products of the address bits are computed, CNOTs turn them into the whole
entry, and the entry is added and uncomputed. Otherwise the entry is looked up and added a chunk of
bits at a time. docs/lookup.md explains both.
"""

from collections.abc import Callable, Sequence
from functools import partial

from netgen.arithmetic.adder import Adder, add, adding
from netgen.arithmetic.counter import increment
from netgen.arithmetic.linear import linear_map, rank, transpose
from netgen.arithmetic.lookup import (
    address_width,
    look_up,
    look_up_cost,
    product_coefficients,
    require_addressable,
    stack_depth,
)
from netgen.arithmetic.multi_control import fan_out
from netgen.arithmetic.one_hot import load_one_hot
from netgen.netlist.builder import Builder
from netgen.netlist.wires import selected

LEAST_WORKSPACE = 2
"""Clean wires that always suffice: one bit of the entry, and one carry."""

_FEW_CHUNKS = 2
"""The estimate ignores zeros in the table. With so few chunks they matter, so sizes are tried."""

Loader = Callable[[Sequence[int], Sequence[int]], None]
"""XORs the addressed entry of a table (second) onto wires (first)."""


def add_table(
    builder: Builder,
    target: Sequence[int],
    address: Sequence[int],
    table: Sequence[int],
    adder: Adder = add,
) -> None:
    """Add the entry of `table` at `address` to `target`, modulo 2^n.

    The address must stay within the table. With about n clean ancillas it takes 2n Toffolis, and 2
    for each row; two ancillas are enough. `adder` adds an entry once it is loaded whole. Raises
    `NetgenError` if the table is empty, or has more rows than the address can name.
    """
    require_addressable(target, address, table)
    entries = [entry % (1 << len(target)) for entry in table]
    if not any(entries):
        return
    unchanged = min((entry & -entry).bit_length() - 1 for entry in entries if entry)
    target, entries = target[unchanged:], [entry >> unchanged for entry in entries]
    constant, *coefficients = product_coefficients(entries)
    products = len(coefficients) - address_width(len(entries))
    if products + workspace_for_parities(len(target), coefficients) > builder.spare:
        load = partial(_look_up_at, builder, address)
        chunks = chunk_sizes(len(target), len(entries), builder.spare)
        tried = chunks if len(target) <= _FEW_CHUNKS * chunks[0] else chunks[:1]
        builder.cheapest_of(
            [partial(_add_in_chunks, builder, target, entries, size, load) for size in tried]
        )
        return
    with builder.ancillas("entry", products) as ancillas:
        wires, fresh = {}, iter(ancillas)
        for product in range(1, len(entries)):
            is_address_bit = product.bit_count() == 1
            wires[product] = address[product.bit_length() - 1] if is_address_bit else next(fresh)
        with builder.conjugated(_multiply_out, builder, wires):
            _add_parities(builder, target, list(wires.values()), coefficients, constant, adder)


def add_one_hot_table(
    builder: Builder,
    target: Sequence[int],
    one_hot: Sequence[int],
    table: Sequence[int],
    adder: Adder = add,
) -> None:
    """target += table[i], mod 2^n, where `one_hot[i]` is the only wire at 1, if any is."""
    entries = [entry % (1 << len(target)) for entry in table]
    if not any(entries):
        return
    if workspace_for_parities(len(target), entries) <= builder.spare:
        _add_parities(builder, target, one_hot, entries, 0, adder)
    else:
        (chunk,) = chunk_sizes(len(target), 1, builder.spare)
        _add_in_chunks(builder, target, entries, chunk, partial(load_one_hot, builder, one_hot))


def workspace_for_parities(width: int, entries: Sequence[int]) -> int:
    """Return the clean ancillas that a whole entry takes, beside the wires that select it."""
    return width - rank(entries)


def chunk_sizes(width: int, rows: int, spare: int) -> list[int]:
    """Return the chunk sizes worth trying, best first. Small ones leave the lookup more room."""
    # A chunk's carry takes a wire, as may the increment that passes it on. One bit has no carry.
    largest = max(min(spare - 2, width), 1)
    sizes = range(largest, max(largest - stack_depth(rows), 1) - 1, -1)
    return sorted(sizes, key=lambda chunk: chunked_cost(width, rows, spare, chunk))


def chunked_cost(width: int, rows: int, spare: int, chunk: int) -> int:
    """Return about how many Toffolis the addition takes in chunks of this size."""
    remainders = range(width - chunk, 0, -chunk)
    look_ups = (len(remainders) + 2) * look_up_cost(rows, spare - chunk)
    increments = (2 * high - 3 if high < spare - chunk + 2 else 4 * high - 2 for high in remainders)
    return look_ups + 2 * width + sum(increments)


def _look_up_at(
    builder: Builder, address: Sequence[int], target: Sequence[int], table: Sequence[int]
) -> None:
    look_up(builder, target, address, table)


def _multiply_out(builder: Builder, wires: dict[int, int]) -> None:
    with builder.routine("products"):
        for product, wire in wires.items():
            top = 1 << (product.bit_length() - 1)
            if product != top:
                builder.flip(wire, wires[top], wires[product ^ top])


def _add_parities(
    builder: Builder,
    target: Sequence[int],
    sources: Sequence[int],
    coefficients: Sequence[int],
    constant: int,
    adder: Adder,
) -> None:
    """Turn the sources into the entry with CNOTs alone, add it, and turn them back."""
    mapping = linear_map(transpose(coefficients, len(target)), len(sources))
    with builder.ancillas("entry", mapping.fresh) as fresh:
        slots = [*sources, *fresh]
        entry = [slots[slot] for slot in mapping.outputs]

        def load() -> None:
            with builder.routine("parities"):
                builder.extend((slots[control], slots[other]) for control, other in mapping.cnots)
                fan_out(builder, selected(entry, constant))

        with builder.conjugated(load):
            adder(builder, target, entry)


def _add_in_chunks(
    builder: Builder, target: Sequence[int], entries: Sequence[int], chunk: int, load: Loader
) -> None:
    """Each carry runs to the top at once, so none is stored, and the workspace can be constant."""
    with builder.ancillas("entry", chunk) as entry:
        loaded = [0] * len(entries)
        for start in range(0, len(target), chunk):
            wanted = [(value >> start) % (1 << chunk) for value in entries]
            if not any(wanted):
                continue
            # One pass over the table both unloads the last chunk and loads this one.
            load(entry, [old ^ new for old, new in zip(loaded, wanted, strict=True)])
            loaded = wanted
            low, high = target[start : start + chunk], target[start + chunk :]
            if chunk == 1:
                increment(builder, target[start:], entry[0])
            elif high:
                with adding(builder, low, entry) as carry:
                    increment(builder, high, carry)
            else:
                add(builder, low, entry[: len(low)])
        load(entry, loaded)
