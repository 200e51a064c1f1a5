"""Build a netlist of NOT, CNOT and Toffoli gates, block by block, within a budget of qubits.

The builder lends out ancillas and takes them back, names the blocks, and can run any part
backwards, which is how a temporary result is uncomputed.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, islice
from typing import ParamSpec

import numpy as np

from netgen.errors import NetgenError
from netgen.limits import MAX_WIRES, require_gates_fit
from netgen.netlist.arrays import offsets_of
from netgen.netlist.gates import Gates, wire_of
from netgen.netlist.kinds import Kind
from netgen.netlist.netlist import Block, Netlist, reversed_blocks
from netgen.netlist.wires import Bus, Wire

Arguments = ParamSpec("Arguments")
Flip = tuple[int, ...]
"""A controlled NOT: its controls, then its target."""


class _PhaseFlip(Flip):
    """A Z gate in the place of a NOT: its controls, then its target."""


def require_distinct(*groups: Iterable[int]) -> None:
    """Raise `NetgenError` if a wire appears twice among the groups."""
    wires = [wire_of(wire) for group in groups for wire in group]
    if len(set(wires)) != len(wires):
        raise NetgenError("a block's registers, controls and result must share no wire")


class Builder:
    """Collects controlled NOTs. Wires are integers, and `~wire` is a control that fires on 0.

    Args:
        name: The name of the circuit.
        max_qubits: The most qubits in use at once. Asking for more raises `NetgenError`.
        measured: Whether blocks should spend spare qubits on ANDs that a measurement can erase.
    """

    def __init__(
        self, name: str = "circuit", max_qubits: int | None = None, measured: bool = False
    ) -> None:
        self.name = name
        self.measured = measured
        self._max_qubits = MAX_WIRES if max_qubits is None else min(max_qubits, MAX_WIRES)
        self._wires: list[Wire] = []
        self._buses: dict[str, Bus] = {}
        self._live: dict[int, None] = {}
        self._pools: defaultdict[str, list[int]] = defaultdict(list)
        self._flips: list[Flip] = []
        self._blocks: list[Block] = []
        self._path: tuple[str, ...] = ()
        self._open_reversals = 0
        self._has_phase_flips = False

    @property
    def spare(self) -> int:
        """How many more ancillas the budget allows right now."""
        return self._max_qubits - len(self._live)

    def is_live(self, wire: int) -> bool:
        """Return whether the wire is in use now."""
        return wire in self._live

    def register(self, name: str, wires: int | Sequence[Wire], signed: bool = False) -> list[int]:
        """Declare and return a register of these wires, or of so many free inputs.

        It lasts to the end, or until `release`. Raises `NetgenError` if the name is taken.
        """
        self._require_no_reversal(f"declare {name}")
        if name in self._buses:
            raise NetgenError(f"there is already a register named {name}; choose another name")
        self._require_spare(name, int(wires) if isinstance(wires, int | np.integer) else len(wires))
        if isinstance(wires, int | np.integer):
            wires = [Wire(f"{name}{index}") for index in range(wires)]
        indices = list(range(len(self._wires), len(self._wires) + len(wires)))
        self._wires += wires
        self._live.update(dict.fromkeys(indices))
        self._buses[name] = Bus(name, tuple(indices), "input", signed)
        return indices

    def release(self, wires: Sequence[int]) -> None:
        """Give up ancillas of a register for good. The caller promises that they are at 0."""
        self._require_no_reversal("release a register")
        self._retire(wires)

    @contextmanager
    def ancillas(self, name: str, count: int) -> Iterator[list[int]]:
        """Lend wires at 0, which the body must return to 0. Only equal names share wires."""
        self._require_spare(name, count)
        pool = self._pools[name]
        wires = list(islice((wire for wire in pool if wire not in self._live), max(count, 0)))
        while len(wires) < count:
            wires.append(len(self._wires))
            self._wires.append(Wire.clean(f"{name}_{len(pool)}"))
            pool.append(wires[-1])
        self._live.update(dict.fromkeys(wires))
        try:
            yield list(wires)
        finally:
            self._retire(wires)

    def borrow(self, count: int, avoid: Iterable[int]) -> list[int]:
        """Return up to `count` wires in use elsewhere, which must be left as they were found."""
        busy = set(map(wire_of, avoid))
        return list(islice((wire for wire in self._live if wire not in busy), max(count, 0)))

    def flip(self, target: int, *controls: int) -> None:
        """Add a NOT on `target` with these controls."""
        self._flips.append((*controls, target))

    def extend(self, flips: Iterable[Flip]) -> None:
        """Add controlled NOTs, each given as its controls and then its target."""
        self._flips.extend(flips)

    @contextmanager
    def routine(self, name: str) -> Iterator[None]:
        """Name the blocks that the body makes."""
        self._end_block()
        outer, self._path = self._path, (*self._path, name)
        try:
            yield
        finally:
            self._end_block()
            self._path = outer

    @contextmanager
    def conjugated(
        self,
        prepare: Callable[Arguments, object],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Iterator[None]:
        """Run `prepare`, then the body, then `prepare` backwards."""
        with self._reversal() as (first_flip, first_block):
            prepare(*args, **kwargs)
            self._end_block()
            flips, blocks = self._flips[first_flip:], self._blocks[first_block:]
            yield
            self._append_reversed(flips, blocks)

    @contextmanager
    def inverted(self) -> Iterator[None]:
        """Run the body backwards."""
        with self._reversal() as (first_flip, first_block):
            yield
            self._end_block()
            flips, blocks = self._flips[first_flip:], self._blocks[first_block:]
            del self._flips[first_flip:], self._blocks[first_block:]
            self._append_reversed(flips, blocks)

    def cheapest_of(self, ways: Sequence[Callable[[], object]]) -> None:
        """Try each way of doing one thing, and keep the one with the fewest Toffolis."""
        trials = []
        with self._reversal() as (first_flip, first_block):
            for way in ways:
                way()
                self._end_block()
                trials.append((self._flips[first_flip:], self._blocks[first_block:]))
                del self._flips[first_flip:], self._blocks[first_block:]
        flips, blocks = min(trials, key=lambda trial: sum(len(flip) > 2 for flip in trial[0]))
        self._flips += flips
        self._blocks += blocks

    def flip_phase(self, xor_into: Callable[[int], object]) -> None:
        """Negate the states in which `xor_into` would flip its wire."""
        self._has_phase_flips = True
        with self.ancillas("phase", 1) as (wire,), self._reversal() as (first_flip, first_block):
            xor_into(wire)
            self._end_block()
            flips, blocks = self._flips[first_flip:], self._blocks[first_block:]
            if any(wire in map(wire_of, flip[:-1]) for flip in flips):  # It was borrowed.
                self._flips.append(_PhaseFlip((wire,)))
                self._append_reversed(flips, blocks)
                return
            # Each flip of the wire becomes a sign at once, so nothing has to be uncomputed.
            del self._flips[first_flip:], self._blocks[first_block:]
            for block in blocks:
                start = len(self._flips)
                for flip in flips[block.start - first_flip : block.stop - first_flip]:
                    self._flips += self._as_sign(flip[:-1]) if flip[-1] == wire else [flip]
                self._blocks.append(block._replace(start=start, stop=len(self._flips)))

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """Take the body's gates back if it fails."""
        flips, blocks = len(self._flips), len(self._blocks)
        try:
            yield
        except BaseException:
            del self._flips[flips:], self._blocks[blocks:]
            raise

    def netlist(self) -> Netlist:
        """Return the circuit so far. Wires keep their order, except that ancillas come last."""
        self._end_block()
        order = sorted(range(len(self._wires)), key=lambda wire: self._wires[wire].ancilla)
        place = np.argsort(order).tolist()
        offsets = offsets_of(np.fromiter(map(len, self._flips), np.int64, len(self._flips)))
        operands = np.fromiter(chain.from_iterable(self._flips), np.int32, offsets[-1])
        kinds = np.full(len(self._flips), Kind.X, dtype=np.uint8)
        if self._has_phase_flips:
            kinds[[isinstance(flip, _PhaseFlip) for flip in self._flips]] = Kind.Z
        gates = Gates(kinds, offsets, operands)
        blocks = tuple(
            block._replace(releases=tuple(place[wire] for wire in block.releases))
            for block in self._blocks
        )
        buses: list[Bus] = []
        for bus in self._buses.values():
            if bus.wires and not self._wires[bus.wires[0]].ancilla:
                placed = replace(bus, wires=tuple(place[wire] for wire in bus.wires))
                buses += [placed, replace(placed, side="output")]
        ordered = tuple(self._wires[wire] for wire in order)
        return Netlist(ordered, gates.on_wires(place), blocks, self.name, tuple(buses))

    @contextmanager
    def _reversal(self) -> Iterator[tuple[int, int]]:
        self._end_block()
        self._open_reversals += 1
        try:
            with self.all_or_nothing():
                yield len(self._flips), len(self._blocks)
        finally:
            self._open_reversals -= 1

    def _as_sign(self, controls: Sequence[int]) -> list[Flip]:
        """The gates that negate the states in which the controls hold."""
        if not controls:
            wire = next(iter(self._live))
            return [*self._as_sign([wire]), *self._as_sign([~wire])]
        *others, last = sorted(controls)
        sign = _PhaseFlip((*others, wire_of(last)))
        return [sign] if last >= 0 else [(~last,), sign, (~last,)]

    def _append_reversed(self, flips: list[Flip], blocks: list[Block]) -> None:
        self._end_block()
        if blocks:
            self._blocks += reversed_blocks(blocks, len(self._flips) + blocks[-1].stop)
            self._flips += reversed(flips)
            self._mark_clean(sorted({wire for block in blocks for wire in block.releases}))

    def _end_block(self) -> None:
        start = self._blocks[-1].stop if self._blocks else 0
        if len(self._flips) > start:
            self._blocks.append(Block(self._path, start, len(self._flips)))
            require_gates_fit(len(self._flips), self.name)

    def _retire(self, wires: Sequence[int]) -> None:
        if wires:
            self._end_block()
            self._mark_clean(wires)
        for wire in wires:
            del self._live[wire]

    def _mark_clean(self, wires: Sequence[int]) -> None:
        if self._blocks and wires:
            last = self._blocks[-1]
            self._blocks[-1] = last._replace(releases=(*last.releases, *wires))

    def _require_spare(self, name: str, count: int) -> None:
        if count > self.spare:
            raise NetgenError(
                f"{name} needs {count:,} qubits and only {max(self.spare, 0):,} of the "
                f"{self._max_qubits:,} allowed are free; allow more, or use narrower registers"
            )

    def _require_no_reversal(self, action: str) -> None:
        if self._open_reversals:
            raise NetgenError(
                f"cannot {action} inside a condition or a part that runs backwards; do it outside"
            )
