"""A reversible program: its registers, and the `with` blocks that shape its statements.

`Program` is the face of the language. It holds a `Builder`, which collects the gates, and a
`Scope`, which tracks the conditions in force.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from netgen.arithmetic.numbers import whole_number
from netgen.arithmetic.operands import Operand
from netgen.errors import NetgenError, NetgenWarning
from netgen.lang import statements
from netgen.lang.conditions import Condition, terms_of
from netgen.lang.predicates import wires_read
from netgen.lang.refusals import Value
from netgen.lang.registers import Bit, Register, as_register, wires_of
from netgen.lang.routines import ROUTINES
from netgen.lang.scope import Modulus, Scope
from netgen.limits import MAX_WIRES
from netgen.netlist import Netlist, Wire
from netgen.netlist.builder import Builder


class Program:
    """A reversible program. Statements on its registers add gates, and `netlist` returns them.

    Args:
        name: The name of the circuit.
        routines: The blocks behind the statements: "compact" (few Toffolis), "shallow" (low
            depth), or Cleve and DiVincenzo's "paper" and "paper-sqrt".
        max_qubits: The most qubits that may be in use at once. Compact and shallow routines adapt
            to it. The circuit has at most this many qubits after `reuse_ancillas`.
        measured: Spend spare qubits on ANDs that a measurement can erase.

    Raises:
        NetgenError: If the routines are unknown. A statement raises it too, if it could not be
            undone or does not fit within `max_qubits`.
    """

    def __init__(
        self,
        name: str = "circuit",
        *,
        routines: str = "compact",
        max_qubits: int | None = None,
        measured: bool = False,
    ) -> None:
        if routines not in ROUTINES:
            raise NetgenError(f"unknown routines {routines!r}; choose from {', '.join(ROUTINES)}")
        budget = None if max_qubits is None else whole_number(max_qubits, "max_qubits")
        self._builder = Builder(name, budget, bool(measured))
        self._scope = Scope(self._builder, ROUTINES[routines])
        self._ancillas: set[int] = set()

    @property
    def spare_qubits(self) -> int:
        """How many more qubits could be in use now without passing `max_qubits`."""
        return self._builder.spare

    def register(
        self,
        name: str,
        width: int,
        *,
        signed: bool = False,
        initialized: bool = False,
        finalized: bool = False,
    ) -> Register:
        """Declare a register of `width` bits, and return it.

        It starts at 0 if `initialized`, and must end at 0 if `finalized`. A `signed` register is in
        two's complement. Raises `NetgenError` if the name is taken or the width is out of range.
        """
        width = whole_number(width, f"the width of {name}")
        if not 0 < width <= MAX_WIRES:
            raise NetgenError(f"{name} must have from 1 to {MAX_WIRES:,} bits, not {width}")
        wires = [
            Wire(
                f"{name}{index}",
                constant=0 if initialized else None,
                ancilla=bool(initialized and finalized),
                output_label="0" if finalized and not initialized else None,
            )
            for index in range(width)
        ]
        indices = self._builder.register(name, wires, bool(signed))
        if initialized and finalized:
            self._ancillas.update(indices)
        return Register(self._scope, name, indices, bool(signed))

    def ancillas(self, name: str, width: int) -> Register:
        """Declare a register that starts at 0 and must end at 0, and return it."""
        return self.register(name, width, initialized=True, finalized=True)

    def release(self, ancillas: Register) -> None:
        """Promise that these ancillas are back at 0, and free their qubits for later statements.

        Raises `NetgenError` if they are not ancillas that this program still holds.
        """
        ancillas = as_register(ancillas, "what is released")
        wires = ancillas._wires
        if ancillas._scope is not self._scope or not self._ancillas.issuperset(wires):
            raise NetgenError(f"{ancillas.name} is not among the ancillas that this program holds")
        with self._scope.statement(f"release {ancillas.name}", wires):
            self._builder.release(wires)
        self._ancillas.difference_update(wires)

    @contextmanager
    def when(self, condition: Condition) -> Iterator[None]:
        """Run the body only where the condition holds. The body may not change what that reads."""
        with self._scope.under(terms_of(condition, self._scope), condition._text):
            yield

    @contextmanager
    def modulo(self, modulus: int, *, in_range: bool = False) -> Iterator[None]:
        """Make `+=`, `-=` and `*=` in the body work modulo a constant."""
        value = whole_number(modulus, "the modulus")
        if value < 2:
            raise NetgenError(f"the modulus must be at least 2, not {value}")
        outer, self._scope.modulus = self._scope.modulus, Modulus(value, bool(in_range))
        try:
            yield
        finally:
            self._scope.modulus = outer

    def swap(self, first: Register | Bit, second: Register | Bit) -> None:
        """Exchange two separate registers of equal width."""
        left, right = (wires_of(each, self._scope) for each in (first, second))
        if len(left) != len(right) or set(left) & set(right):
            raise NetgenError("swap takes registers of equal width that share no bit; slice them")
        with self._scope.statement(f"swap {first._text}, {second._text}", left + right):
            statements.swap(self._scope, left, right)

    def rotate(self, register: Register, places: int | Register) -> None:
        """Move each bit up by `places`, wrapping around."""
        scope = self._scope
        wires = wires_of(register, scope)
        if isinstance(places, Value):
            places = as_register(places, "the number of places")
            amount = Operand(wires_of(places, scope), places.signed)
            with scope.statement(f"rotate {register._text} by {places.name}", wires, amount.wires):
                statements.rotate_by_register(scope, wires, amount)
        else:
            with scope.statement(f"rotate {register._text}", wires):
                statements.rotate(scope, wires, whole_number(places, "the number of places"))

    def flip_phase(self, condition: Condition | None = None) -> None:
        """Negate the amplitude where the condition, if any, holds."""
        terms = () if condition is None else terms_of(condition, self._scope)
        text = "flip phase" if condition is None else f"flip phase if {condition._text}"
        with self._scope.statement(text, (), wires_read(terms)):
            statements.flip_phase(self._scope, terms)

    @contextmanager
    def computed(self, compute: Callable[[], object]) -> Iterator[None]:
        """Compute, run the body, uncompute. The body may not change what `compute` touched."""
        if not callable(compute):
            raise NetgenError("computed takes a function that runs the statements; do not call it")
        used: set[int] = set()

        def watched() -> None:
            with self._scope.watching(used):
                compute()

        with self._builder.conjugated(watched), self._scope.frozen(used, "is yet to be uncomputed"):
            yield

    def inverted(self) -> AbstractContextManager[None]:
        """Run the body backwards."""
        return self._builder.inverted()

    def step(self, name: str) -> AbstractContextManager[None]:
        """Name the body, for the costs in `stats` and the boxes in `draw`."""
        return self._scope.step(name)

    def netlist(self) -> Netlist:
        """Return the circuit so far. Each ancilla has its own qubit until `reuse_ancillas` runs."""
        if unused := self._scope.unused:
            warnings.warn(
                f"`{next(iter(unused.values()))}` was never used, so it added no gate; "
                "to change a register, write +=, -=, *= or ^=",
                NetgenWarning,
                stacklevel=2,
            )
            unused.clear()
        return self._builder.netlist()
