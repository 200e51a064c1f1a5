"""The code that the slots of a search stand for, and its circuits.

Where CNOTs or T gates are counted, each Toffoli is Margolus's, which takes 3 CNOTs and 4 T gates
and is right up to signs. The signs are left in, because the decoder undoes them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from netgen import verify
from netgen.compression.fidelity import Table, Tables, table_of
from netgen.compression.searched import annealing
from netgen.limits import Estimate
from netgen.netlist import Block, Bus, Gate, Kind, Netlist, Wire
from netgen.netlist.gates import flip, one_qubit, undone, wire_of
from netgen.verify import Check

Slot = tuple[int, ...]


@dataclass(frozen=True)
class SearchedCode:
    """A decoder, as the slots that hold a gate. With none it just drops qubits, at any n."""

    n: int
    keep: int
    slots: tuple[Slot, ...] = ()
    has_signs: bool = False
    name: str = "searched"

    @property
    def toffolis(self) -> int:
        """The number of Toffolis."""
        return sum(slot[annealing.KIND] != annealing.CNOT for slot in self.slots)

    @property
    def cnots(self) -> int:
        """The number of CNOTs outside the Toffolis."""
        kinds = [slot[annealing.KIND] for slot in self.slots]
        return kinds.count(annealing.CNOT) + 2 * kinds.count(annealing.MAJORITY)

    @cached_property
    def table(self) -> Table:
        """What the decoder does to each code, with its sign."""
        return table_of(self.with_signs(inverse=True))

    def tables(self) -> Tables:
        """Return the table of the decoder, which is also that of the encoder run backwards."""
        return Tables(self.table, self.table)

    def probability(self, rare: float) -> float:
        """Return the exact probability that a string fits."""
        if not self.slots:
            return (1 - rare) ** (self.n - self.keep)
        return self.table.probability(self.n, self.keep, rare)

    def estimate(self) -> Estimate:
        """Return the size of the circuit."""
        return Estimate(self.toffolis + self.cnots, self.toffolis)

    def encoder(self) -> Netlist:
        """Return the encoder in NOTs with controls, and so without its signs."""
        return self.decoder().inverse()

    def decoder(self) -> Netlist:
        """Return the decoder in NOTs with controls, and so without its signs."""
        return self._netlist([gate for slot in self.slots for gate in _gates(slot, False)])

    def with_signs(self, inverse: bool) -> Netlist:
        """Return the encoder that is to be lowered, or with `inverse` the decoder."""
        gates = [gate for slot in self.slots for gate in _gates(slot, self.has_signs)]
        return self._netlist(gates if inverse else undone(gates))

    def without_signs(self) -> "SearchedCode":
        """Return the same code with exact Toffolis, as a format without phases holds it."""
        return replace(self, has_signs=False)

    def check(self, netlist: Netlist, inverse: bool, prove: bool) -> Check:
        """Compare a circuit with this one, signs included."""
        return (verify.prove if prove else verify.compare)(netlist, self.with_signs(inverse))

    def cases(self, most: int) -> list[tuple[int, int]]:
        """Return up to `most` strings that fit, each with its code."""
        codes = range(min(most, 1 << self.keep))
        return [(int(self.table.strings[code]) if self.slots else code, code) for code in codes]

    def _netlist(self, gates: list[Gate]) -> Netlist:
        qubits = tuple(range(self.n))
        buses = (Bus("X", qubits, "input"), Bus("X", qubits, "output"))
        wires = [Wire(f"X{qubit}") for qubit in qubits]
        blocks = (Block(("searched circuit",), 0, len(gates)),) if gates else ()
        return replace(Netlist.of(wires, gates, self.name), blocks=blocks, buses=buses)


def _gates(slot: Slot, has_signs: bool) -> Iterator[Gate]:
    kind, target, first, second, flags = slot
    if has_signs and flags & annealing.Z_BEFORE:
        yield one_qubit(Kind.Z, target)
    if kind == annealing.CNOT:
        yield flip(target, first)
        return
    first = ~first if flags & annealing.NEGATE_FIRST else first
    second = ~second if flags & annealing.NEGATE_SECOND else second
    if has_signs:
        yield from _margolus(target, first, second, flags)
    else:
        yield flip(target, first, second)
    if first < 0 and second < 0:
        yield flip(target)  # This makes it an OR, which leaves the string of zeros alone.
    if kind == annealing.MAJORITY:
        yield from (flip(control, target) for control in slot[annealing.FIRST : annealing.FLAGS])


def _margolus(target: int, first: int, second: int, flags: int) -> list[Gate]:
    """Where `first` holds, the target takes X or Z, as `second` holds or not."""
    around = [flip(~control) for control in (first, second) if control < 0]
    if flags & annealing.NEGATE_Z:
        around.append(flip(target))
    around.append(one_qubit(Kind.SDG if flags & annealing.NEGATE_X else Kind.S, target))
    wires = (wire_of(first), wire_of(second), target)
    return [*around, Gate(Kind.RCCX, (), wires), *undone(around)]
