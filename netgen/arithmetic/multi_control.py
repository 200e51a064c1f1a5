"""A NOT with many controls, written as Toffolis, and fan-outs of one control to many targets.

Clean ancillas hold partial ANDs while they last. The remaining controls are handled on borrowed
qubits, by the constructions of Barenco and others.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from netgen.errors import NetgenError
from netgen.netlist.builder import Builder, Flip, require_distinct
from netgen.netlist.gates import wire_of


def toggle(builder: Builder, target: int, controls: Sequence[int]) -> None:
    """Flip `target` if all `controls` hold, using the clean ancillas that the budget allows.

    It takes 2n - 3 Toffolis with n - 2 of them, and 4n to 8n on borrowed qubits. Raises
    `NetgenError` if there are three or more controls and no other qubit to use.
    """
    require_distinct([target], controls)
    wanted = max(len(controls) - 2, 0)
    with builder.ancillas("and", min(wanted, builder.spare)) as clean:
        dirty = builder.borrow(wanted - len(clean), avoid=[target, *controls, *clean])
        builder.extend(toffolis(controls, target, clean, dirty))


def fan_out(builder: Builder, targets: Sequence[int], *controls: int) -> None:
    """Flip every target if the controls hold."""
    builder.extend((*controls, target) for target in targets)


def controlled_xor(
    builder: Builder, target: Sequence[int], source: Sequence[int], control: int
) -> None:
    """target ^= source if the control holds, as far as the shorter register goes."""
    builder.extend((control, *pair) for pair in zip(source, target, strict=False))


def swap(
    builder: Builder, first: Sequence[int], second: Sequence[int], control: Sequence[int] = ()
) -> None:
    """Exchange two registers if the wire in `control` holds or there is none."""
    for a, b in zip(first, second, strict=True):
        builder.extend([(b, a), (*control, a, b), (b, a)])


@contextmanager
def one_control(
    builder: Builder, controls: Sequence[int], apart_from: Collection[int] = ()
) -> Iterator[Sequence[int]]:
    """Yield the AND of the controls as at most one control, on a wire outside `apart_from`."""
    if len(controls) <= 1 and not any(wire_of(each) in apart_from for each in controls):
        yield controls
        return
    with (
        builder.ancillas("flag", 1) as flag,
        builder.conjugated(toggle, builder, flag[0], controls),
    ):
        yield flag


@contextmanager
def gated(
    builder: Builder, wires: Sequence[int], controls: Sequence[int]
) -> Iterator[Sequence[int]]:
    """Yield wires that equal these where the controls hold, and are 0 elsewhere."""
    if not controls or not wires:
        yield wires
        return
    with (
        one_control(builder, controls, apart_from=wires) as (control,),
        builder.ancillas("gated", len(wires)) as copy,
        builder.conjugated(controlled_xor, builder, copy, wires, control),
    ):
        yield copy


def toffolis(
    controls: Sequence[int], target: int, clean: Sequence[int], dirty: Sequence[int]
) -> list[Flip]:
    """Return the Toffolis for a NOT with k controls.

    They number 2k - 3 with k - 2 `clean` ancillas, 4k - 8 with k - 2 `dirty` ones, and 8k - 24 with
    one. Raises `NetgenError` if k is 3 or more and there is no ancilla at all.
    """
    if len(controls) <= 2:
        return [(*controls, target)]
    if clean:
        # The two controls that go into the AND can then be borrowed themselves.
        first, second, *rest = controls
        pair = (first, second, clean[0])
        freed = [*dirty, wire_of(first), wire_of(second)]
        return [pair, *toffolis([clean[0], *rest], target, clean[1:], freed), pair]
    if len(dirty) >= len(controls) - 2:
        return _through_dirty_chain(controls, target, dirty)
    if dirty:
        return _in_halves(controls, target, dirty[0])
    raise NetgenError(f"a gate with {len(controls)} controls needs one more qubit to be Toffolis")


def _through_dirty_chain(controls: Sequence[int], target: int, dirty: Sequence[int]) -> list[Flip]:
    """Each link reads its wire before and after that wire toggles, so the unknown value cancels."""
    last = len(controls) - 3
    links: list[Flip] = [(controls[i + 2], dirty[i], dirty[i + 1]) for i in range(last)]
    toggle_last = [*reversed(links), (controls[0], controls[1], dirty[0]), *links]
    return [(controls[-1], dirty[last], target), *toggle_last] * 2


def _in_halves(controls: Sequence[int], target: int, dirty: int) -> list[Flip]:
    half = (len(controls) + 1) // 2
    low, high = controls[:half], controls[half:]
    into_dirty = _borrowing(low, dirty, [*high, target])
    into_target = _borrowing([*high, dirty], target, low)
    return [*into_target, *into_dirty, *into_target, *into_dirty]


def _borrowing(controls: Sequence[int], target: int, others: Sequence[int]) -> list[Flip]:
    return toffolis(controls, target, (), [wire_of(other) for other in others])
