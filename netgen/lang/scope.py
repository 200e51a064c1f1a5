"""The state of a program between statements: the conditions in force and the protected bits.

A condition is computed into an ancilla before its body and uncomputed afterwards. That is valid
only if the body leaves alone the bits that the condition reads, so each statement is checked here.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import NamedTuple

from netgen.arithmetic.multi_control import one_control
from netgen.errors import NetgenError
from netgen.lang.predicates import NEVER, Term, holding, wires_read
from netgen.lang.routines import Routines
from netgen.netlist.builder import Builder


class Modulus(NamedTuple):
    """The modulus of a `Program.modulo` block."""

    value: int
    is_promised: bool
    """Whether the user promises that the registers are below it."""


class Scope:
    """Tracks the controls that statements must obey, and the wires that they may not change."""

    def __init__(self, builder: Builder, routines: Routines) -> None:
        self.builder, self.routines = builder, routines
        self.controls: list[int] = []
        self.modulus: Modulus | None = None
        self.unused: dict[object, str] = {}
        """The text of each expression that nothing has used yet."""
        self._frozen: list[tuple[set[int], str]] = []
        self._watchers: list[set[int]] = []
        self._open_steps = 0

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        """Give the body's blocks this name, in place of the text of its statements."""
        self._open_steps += 1
        try:
            with self.builder.routine(name):
                yield
        finally:
            self._open_steps -= 1

    def named(self, text: str) -> AbstractContextManager[None]:
        """Name the body's blocks by a statement's text, unless a step already names them."""
        return nullcontext() if self._open_steps else self.builder.routine(text)

    @contextmanager
    def statement(
        self, text: str, changes: Sequence[int], reads: Iterable[int] = ()
    ) -> Iterator[None]:
        """Refuse the statement if it could not be undone, and otherwise name its blocks."""
        read = set(reads)
        if read.intersection(changes):
            raise NetgenError(
                f"`{text}` changes a bit that it reads; use separate bits, or *= for a multiple"
            )
        for wires, reason in self._frozen:
            if wires.intersection(changes):
                raise NetgenError(
                    f"`{text}` changes a bit that {reason}, so that could not be undone; "
                    "leave the bit out, or change it afterwards"
                )
        self._use({*read, *changes})
        with self.builder.all_or_nothing(), self.named(text):
            yield

    @contextmanager
    def under(self, terms: Sequence[Term], text: str) -> Iterator[None]:
        """Make a condition control the body, which may not change what the condition reads."""
        reads = set(wires_read(terms))
        self._use(reads)
        with (
            self.builder.all_or_nothing(),
            self.named(f"if {text}"),
            self.controlled_by(terms),
            self.frozen(reads, f"the condition `{text}` reads"),
        ):
            yield

    @contextmanager
    def controlled_by(self, terms: Sequence[Term]) -> Iterator[None]:
        """Compute the terms, add them to the controls of the body, and then uncompute them."""
        outer = self.controls
        with holding(self.builder, terms) as held:
            controls = dict.fromkeys([*outer, *held])
            is_impossible = any(~control in controls for control in held)
            with holding(self.builder, [NEVER] if is_impossible else []) as never:
                self.controls = never or list(controls)
                try:
                    yield
                finally:
                    self.controls = outer

    def one_control(
        self, apart_from: Collection[int] = ()
    ) -> AbstractContextManager[Sequence[int]]:
        """Yield the conditions in force as at most one control, on a wire outside `apart_from`."""
        return one_control(self.builder, self.controls, apart_from)

    def modulus_for(self, name: str, width: int, signed: bool) -> Modulus | None:
        """Return the modulus for a statement on this register, or None if it just wraps around."""
        if self.modulus is None:
            return None
        if signed or self.modulus.value > 1 << width:
            needed = (self.modulus.value - 1).bit_length()
            raise NetgenError(
                f"under this modulus {name} must be unsigned and have at least {needed} bits"
            )
        return None if self.modulus.value == 1 << width else self.modulus

    @contextmanager
    def frozen(self, wires: set[int], reason: str) -> Iterator[None]:
        """Refuse any statement of the body that changes these wires, and give `reason` for it."""
        self._frozen.append((wires, reason))
        try:
            yield
        finally:
            self._frozen.pop()

    @contextmanager
    def watching(self, used: set[int]) -> Iterator[None]:
        """Add to `used` every wire that the body's statements read or change."""
        self._watchers.append(used)
        try:
            yield
        finally:
            self._watchers.pop()

    def _use(self, wires: set[int]) -> None:
        if not all(map(self.builder.is_live, wires)):
            raise NetgenError("this register has been given back; use it only while it is held")
        for used in self._watchers:
            used.update(wires)
