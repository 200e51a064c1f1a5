"""Put a large circuit together from copies of small ones, on qubits that are handed out as needed.

The language would make each copy gate by gate, and then search for a way to share its ancillas.
Copying arrays is far quicker, and here the order of the parts already says which qubits are free.
"""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush

from netgen.netlist import Block, Bus, Gates, Netlist, Wire
from netgen.netlist.gates import flip


class Workspace:
    """A circuit on n data qubits, of which all from `in_use` up start at 0, and more if needed."""

    def __init__(self, n: int, in_use: int) -> None:
        self._n = self._qubits = n
        self._free = list(range(in_use, n))
        self._runs: list[Gates] = []
        self._blocks: list[Block] = []

    def take(self, count: int) -> list[int]:
        """Return this many qubits that are at 0."""
        while len(self._free) < count:
            heappush(self._free, self._qubits)
            self._qubits += 1
        return [heappop(self._free) for _ in range(count)]

    def give_back(self, qubits: Iterable[int]) -> None:
        """Free qubits that are at 0."""
        for qubit in qubits:
            heappush(self._free, qubit)

    def apply(self, part: Netlist, qubits: Sequence[int], backwards: bool = False) -> None:
        """Add a part, with its registers on `qubits` and its ancillas on any that are free."""
        ancillas = self.take(len(part.ancillas))
        gates = part.gates.inverse() if backwards else part.gates
        self._add(part.name, gates.on_wires([*qubits, *ancillas]))
        self.give_back(ancillas)

    def move_to_front(self, qubits: Sequence[int]) -> None:
        """Move what `qubits[i]` holds to qubit i. All the other qubits must be at 0."""
        place, gates = list(qubits), []
        held_by = {qubit: index for index, qubit in enumerate(place)}
        for index in range(len(place)):
            source = place[index]
            if source == index:
                continue
            gates += [flip(index, source), flip(source, index)]
            del held_by[source]
            if (displaced := held_by.pop(index, None)) is not None:
                gates.append(flip(index, source))
                place[displaced], held_by[source] = source, displaced
        self._add("move into place", Gates.of(gates))

    def netlist(self) -> Netlist:
        """Return the circuit so far. Its work qubits start at 0, and nothing more is promised."""
        data = [Wire(f"X{index}") for index in range(self._n)]
        work = [Wire(f"work{i}", constant=0, garbage=True) for i in range(self._qubits - self._n)]
        X = tuple(range(self._n))
        buses: tuple[Bus, ...] = (Bus("X", X, "input"), Bus("X", X, "output"))
        if work:
            buses += (Bus("work", tuple(range(self._n, self._qubits)), "input"),)
        return Netlist((*data, *work), Gates.join(self._runs), tuple(self._blocks), buses=buses)

    def _add(self, name: str, gates: Gates) -> None:
        if len(gates):
            start = self._blocks[-1].stop if self._blocks else 0
            self._runs.append(gates)
            self._blocks.append(Block((name,), start, start + len(gates)))
