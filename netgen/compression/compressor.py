"""The encoder and decoder for a source: a change of basis on each qubit, around f.

The change of basis takes the likelier eigenvector of the source's density matrix to |0>. Typical
messages then have few ones, so f moves them into the low qubits.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from netgen.compression.source import Compression, Source
from netgen.errors import CheckFailed, NetgenError
from netgen.lowering.polarity import positive_controls
from netgen.netlist import Block, Gate, Gates, Kind, Netlist
from netgen.netlist.gates import one_qubit
from netgen.netlist.kinds import angles_of, target_matrix
from netgen.schumacher.cross_check import check, require_room
from netgen.schumacher.designs import Design
from netgen.verify import Check

_STEP = "change basis"
_LARGEST_DIRECT_BY_DEFAULT = 8


@dataclass(frozen=True)
class Compressor:
    """A source, the figures of its compression, and the circuits that carry it out.

    Make one with `Compressor.of`. In every circuit the message is on the first n qubits, and any
    others are ancillas that start and end at 0. Each circuit is built and checked on first use.
    """

    source: Source
    figures: Compression
    design: Design | None
    """The circuit for f. A spec that asks only for figures has none."""

    @staticmethod
    def of(
        source: Source,
        n: int,
        *,
        keep: int | None = None,
        rate: float | None = None,
        fidelity: float | None = None,
        design: str | None = None,
    ) -> "Compressor":
        """Make the compressor for messages of n qubits. Give one of keep, rate and fidelity.

        Args:
            source: The states that each qubit of a message is drawn from.
            n: The number of qubits in a message.
            keep: How many qubits to keep.
            rate: The largest share of the qubits to keep, from 1/n to 1.
            fidelity: The fidelity to guarantee, with as few qubits as possible.
            design: The name of a design for f. By default it is "direct", which has no ancillas,
                up to n = 8, and "lookup" above that.

        Raises:
            NetgenError: If a number is out of range, or not exactly one goal is given.
        """
        if keep is not None and rate is None and fidelity is None:
            figures = source.compression(n, keep)
        elif rate is not None and keep is None and fidelity is None:
            figures = source.at_rate(n, rate)
        elif fidelity is not None and keep is None and rate is None:
            figures = source.fewest_qubits(n, fidelity)
        else:
            raise NetgenError("give exactly one of keep, rate and fidelity")
        default = "direct" if figures.n <= _LARGEST_DIRECT_BY_DEFAULT else "lookup"
        return Compressor(source, figures, Design(figures.n, design or default))

    @cached_property
    def encoder(self) -> Netlist:
        """The circuit that leaves the compressed message on the first `figures.keep` qubits."""
        return self._circuit("encoder")

    @cached_property
    def decoder(self) -> Netlist:
        """The circuit that restores the message, when the discarded qubits start at 0."""
        return self._circuit("decoder")

    @cached_property
    def round_trip(self) -> Netlist:
        """One circuit that encodes, resets the qubits that are discarded, and decodes."""
        discarded = range(self.figures.keep, self.figures.n)
        stages = {
            "encode": self.encoder.gates,
            "discard": Gates.of(one_qubit(Kind.RESET, qubit) for qubit in discarded),
            "decode": self.decoder.gates,
        }
        edges = pairwise(accumulate(map(len, stages.values()), initial=0))
        blocks = tuple(Block((name,), *span) for name, span in zip(stages, edges, strict=True))
        wider = max(self.encoder, self.decoder, key=lambda circuit: circuit.qubits)
        gates = Gates.join(list(stages.values()))
        return replace(wider, gates=gates, blocks=blocks, name=self._name("round_trip"))

    @property
    def basis_rotations(self) -> int:
        """The number of one-qubit gates that change the basis: one for each qubit, or none."""
        return len(_rotations(self.source, self.figures.n))

    def _circuit(self, role: str) -> Netlist:
        if self.design is None:
            raise NetgenError("this compressor has figures only; make one with `Compressor.of`")
        n, inverse = self.figures.n, role == "decoder"
        core = replace(self.design, inverse=inverse).netlist()
        whole = with_change_of_basis(core, self.source, n, inverse)
        check_with_change_of_basis(whole, self.source, n, inverse).require(f"the {role}")
        return replace(whole, name=self._name(role))

    def _name(self, role: str) -> str:
        return f"compressor_n{self.figures.n}_keep{self.figures.keep}_{role}"


def with_change_of_basis(core: Netlist, source: Source, n: int, inverse: bool) -> Netlist:
    """Return the encoder, which rotates before `core`, or the decoder, which rotates after it."""
    core = positive_controls(core)  # Now, or the writer would mix its NOTs in with the rotations.
    layer = _rotations(source, n)
    if inverse:
        blocks = (*core.blocks, Block((_STEP,), len(core.gates), len(core.gates) + len(layer)))
        return replace(core, gates=Gates.join([core.gates, layer.inverse()]), blocks=blocks)
    later = (Block(b.path, b.start + len(layer), b.stop + len(layer)) for b in core.blocks)
    blocks = (Block((_STEP,), 0, len(layer)), *later)
    return replace(core, gates=Gates.join([layer, core.gates]), blocks=blocks)


def _rotations(source: Source, n: int) -> Gates:
    """The gate's own matrix is checked, so that a wrong angle cannot reach a file."""
    angles, _ = angles_of(source.rotation)
    matrix = target_matrix(Kind.U, angles)
    diagonal = np.diag([1 - source.small_eigenvalue, source.small_eigenvalue])
    if not np.allclose(matrix @ source.density_matrix @ matrix.conj().T, diagonal, atol=1e-9):
        raise CheckFailed("the rotation does not diagonalise the source; nothing was written")
    return Gates.of(Gate(Kind.U, (), (wire,), angles) for wire in range(n) if any(angles))


def without_change_of_basis(circuit: Netlist, source: Source, n: int, inverse: bool) -> Netlist:
    """Return what is left of an encoder or decoder without its rotations, which should be f.

    The rotations are cut off if they stand where netgen puts them, and are otherwise undone.
    """
    require_room(circuit, n)
    layer = _rotations(source, n)
    gates, size = circuit.gates, min(len(layer), len(circuit.gates))
    start, stop = (0, len(gates) - size) if inverse else (size, len(gates))
    found = gates.slice(stop, len(gates)) if inverse else gates.slice(0, start)
    expected = layer.inverse() if inverse else layer
    if Gates.of(sorted(found)).is_close_to(Gates.of(sorted(expected))):
        kept = np.arange(start, stop)
        return circuit.rewritten(gates.take(kept), kept)
    undone = [gates, layer] if inverse else [layer.inverse(), gates]
    return replace(circuit, gates=Gates.join(undone), blocks=())


def check_with_change_of_basis(reading: Netlist, source: Source, n: int, inverse: bool) -> Check:
    """Check that a circuit is the source's encoder, or with `inverse` its decoder."""
    return check(without_change_of_basis(reading, source, n, inverse), n, inverse)
