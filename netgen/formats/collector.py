"""Gather the gates and comments of a file as it is read, and place errors in it."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from netgen.errors import FileError, NetgenError, NetgenWarning
from netgen.formats.notes import Notes
from netgen.limits import (
    MAX_GATES,
    MAX_OPERANDS,
    MAX_WIRES,
    require_gates_fit,
    require_operands_fit,
)
from netgen.netlist import Bus, Gate, Gates, Kind, Netlist, Wire
from netgen.netlist.gates import NO_ANGLES, GateBuffer
from netgen.netlist.kinds import Angles
from netgen.textfile import TextFile


class GateStore:
    """Collects gates singly or in arrays. Raises `TooLarge` once they pass a limit."""

    def __init__(self) -> None:
        self.count = self._operand_count = 0
        self.global_phase = 0.0
        self._runs: list[Gates] = []
        self._buffer = GateBuffer()

    def add(self, gate: Gate) -> None:
        """Add one gate."""
        self.append(gate.kind, gate.controls + gate.targets, gate.angles)

    def append(self, kind: Kind, operands: Sequence[int], angles: Angles = NO_ANGLES) -> None:
        """Add one gate, given its controls and then its targets."""
        self._count(1, len(operands))
        self._buffer.add(kind, operands, angles)

    def extend(self, gates: Gates) -> None:
        """Add a run of gates."""
        self._count(len(gates), len(gates.operands))
        self._flush()
        self._runs.append(gates)

    def gates(self) -> Gates:
        """Return all the gates so far."""
        self._flush()
        self._runs = self._runs if len(self._runs) == 1 else [Gates.join(self._runs)]
        gates = self._runs[0]
        has_angles = len(gates.angles) and (gates.kinds == Kind.U).any()
        return gates if has_angles else Gates(gates.kinds, gates.offsets, gates.operands)

    def _flush(self) -> None:
        if len(self._buffer):
            self._runs.append(self._buffer.finish())
            self._buffer = GateBuffer()

    def _count(self, gates: int, operands: int) -> None:
        self.count += gates
        self._operand_count += operands
        if self.count > MAX_GATES or self._operand_count > MAX_OPERANDS:
            require_gates_fit(self.count, "the circuit")
            require_operands_fit(self._operand_count, "the circuit")


class Collector(GateStore):
    """The gates and notes of one file. Errors and warnings point at the byte offset `place`."""

    def __init__(self, file: TextFile) -> None:
        super().__init__()
        self.file, self.place, self.is_quiet = file, 0, False
        self._notes, self._warned = Notes(), set[str]()

    @contextmanager
    def placing_errors(self) -> Iterator[None]:
        """Turn any `NetgenError` of the body into a `FileError` with the file and line."""
        try:
            yield
        except FileError:
            raise
        except NetgenError as error:
            raise self.file.error(self.place, str(error)) from None

    def warn(self, problem: str) -> None:
        """Give a warning with the file and line, unless it has been given already."""
        if problem not in self._warned and not self.is_quiet:
            self._warned.add(problem)
            warnings.warn(str(self.file.error(self.place, problem)), NetgenWarning, stacklevel=2)

    def comment(self, text: str, is_leading: bool = False) -> None:
        """Take in a comment's text, which is kept if it is a note or a leading comment."""
        if not self._notes.read(text, self.count, is_leading):
            self.warn("this netgen comment is damaged, so it and any like it are passed over")

    def start_block(self, path: tuple[str, ...]) -> None:
        """Name the gates that follow."""
        self._notes.start_block(path, self.count)

    def netlist(
        self, wires: Sequence[Wire], buses: Sequence[Bus] = (), gates: Gates | None = None
    ) -> Netlist:
        """Return the circuit, named after the file, with what its notes and comments add."""
        gates = self.gates() if gates is None else gates
        plain = Netlist(tuple(wires), gates, name=self.file.path.stem, buses=tuple(buses))
        return self._notes.applied_to(plain)


def require_width(wires: int) -> None:
    """Raise `NetgenError` if a file declares more qubits than the limit."""
    if wires > MAX_WIRES:
        raise NetgenError(f"{wires:,} qubits are past the limit of {MAX_WIRES:,}")
