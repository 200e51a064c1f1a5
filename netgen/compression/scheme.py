"""A code with its change of basis: the whole encoder and decoder, their figures and their check."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from netgen import verify
from netgen.compression.basis import (
    Basis,
    eigenbasis,
    with_change_of_basis,
    without_change_of_basis,
)
from netgen.compression.code import Code
from netgen.compression.cores import Cores
from netgen.compression.fallback import with_fallback, without_fallback
from netgen.compression.fidelity import Table, Tables, table_of, tables_of_f
from netgen.compression.ranking import RankingCode
from netgen.compression.searched import SearchedCode
from netgen.compression.source import Compression, Source, figures_of, letters_of
from netgen.errors import CheckFailed
from netgen.netlist import Gates, Kind, Netlist
from netgen.netlist.kinds import NEGLIGIBLE
from netgen.schumacher.cross_check import require_room
from netgen.simulation import simulate
from netgen.verify import Check

ROUNDING = 1e-12
"""Fidelities this close are equal, but for the order of their sums."""
_AGREEMENT = 1e-9
"""How far the fidelity of the files may be from that of the code, by rounding."""


@dataclass(frozen=True, eq=False)
class Scheme:
    """Everything that decides what a compressor's circuits do to a source."""

    source: Source
    cores: Cores
    basis: Basis
    fallback: bool = False

    @property
    def code(self) -> Code:
        """The code that the cores carry out."""
        return self.cores.code

    @cached_property
    def figures(self) -> Compression:
        """The probability and the fidelity, in this basis."""
        code = self.code
        tables: Callable[[], Tables] | None = None
        if isinstance(code, RankingCode):
            tables = partial(tables_of_f, code.n)
        elif isinstance(code, SearchedCode):
            tables = code.tables
        return self._figures(self.basis, tables)

    @cached_property
    def rotated(self) -> list[int]:
        """The qubits that change basis. One that is kept, and that no gate touches, need not."""
        code = self.code
        if not isinstance(code, SearchedCode) or self.fallback:
            return list(range(code.n))
        return sorted({*code.decoder().gates.wires().tolist(), *range(code.keep, code.n)})

    @cached_property
    def layer(self) -> Gates:
        """The gates with which the encoder changes basis."""
        return self.basis.layer(self.rotated)

    @property
    def basis_t_count(self) -> int:
        """The T gates that the encoder spends on changing basis."""
        return self.basis.t_count * len(self.rotated)

    @property
    def basis_loss(self) -> float:
        """How much higher the fidelity would be with an exact rotation."""
        exact = eigenbasis(self.source, aligned=isinstance(self.code, SearchedCode))
        if self.basis == exact:
            return 0.0
        loss = replace(self, basis=exact).figures.fidelity - self.figures.fidelity
        return loss if loss > ROUNDING else 0.0

    def whole(self, core: Netlist, inverse: bool) -> Netlist:
        """Return the encoder, or with `inverse` the decoder, around a core in any gate set."""
        whole = with_change_of_basis(core, self.layer, inverse)
        if self.fallback and not inverse:
            return with_fallback(whole, self.discarded(whole), self._likeliest_code)
        return whole

    def discarded(self, encoder: Netlist) -> range:
        """Return the qubits that may be 1 after encoding, and that are not kept."""
        is_clean = isinstance(self.code, RankingCode)
        return range(self.code.keep, self.code.n if is_clean else encoder.qubits)

    def check_core(self, netlist: Netlist, prove: bool) -> Check:
        """Judge the encoder's core, as a format without phases holds it."""
        code = self.code.without_signs() if isinstance(self.code, SearchedCode) else self.code
        return code.check(netlist, False, prove)

    def check(
        self,
        netlist: Netlist,
        inverse: bool,
        prove: bool,
        judge_core: Callable[[Netlist], Check] | None = None,
    ) -> Check:
        """Judge an encoder, or with `inverse` a decoder. `judge_core` stands in for the code's."""
        require_room(netlist, self.code.n)
        parts = self._taken_apart(netlist, inverse)
        if parts is None:
            # Its measurements are not netgen's, so only the whole of it can be compared.
            reference = self.whole(self.cores.encoder.exact.netlist, inverse)
            return (verify.prove if prove else verify.compare)(netlist, reference)
        core, layer = parts
        verdict = judge_core(core) if judge_core else self.code.check(core, inverse, prove)
        if not prove or not len(layer):
            return verdict
        wires = core.wires[: self.code.n]
        rotations = verify.prove(Netlist(wires, layer), Netlist(wires, self.layer))
        # A rotation is known only by its three angles, up to rounding.
        rounding = 3 * NEGLIGIBLE * np.count_nonzero(layer.kinds == Kind.U)
        tolerance = max(rotations.tolerance, float(rounding))
        return verdict.combined_with(replace(rotations, tolerance=tolerance))

    def figures_of_files(self, encoder: Netlist, decoder: Netlist) -> Compression:
        """Return the figures of a searched compressor, from its circuits as they were read back.

        Raises `CheckFailed` if they are not those that the search promised.
        """
        forwards, backwards = self._taken_apart(encoder, False), self._taken_apart(decoder, True)
        if forwards is None or backwards is None:
            raise CheckFailed("the encoder has lost its measurements; nothing was written")
        tables = Tables(table_of(forwards[0].inverse()), table_of(backwards[0]))
        last = self.code.n - 1
        basis = Basis(tuple(gate for gate in forwards[1] if gate.targets == (last,)))
        figures = self._figures(basis, lambda: tables, tables.encoder)
        if abs(figures.fidelity - self.figures.fidelity) > _AGREEMENT:
            raise CheckFailed(
                f"the files have a fidelity of {figures.fidelity:.9f}, and not "
                f"{self.figures.fidelity:.9f}; nothing was written"
            )
        return figures

    def _figures(
        self, basis: Basis, tables: Callable[[], Tables] | None, read_back: Table | None = None
    ) -> Compression:
        code, letters = self.code, letters_of(self.source, basis.matrix)
        probability = code.probability(letters.rare)
        if read_back:
            probability = read_back.probability(code.n, code.keep, letters.rare)
        if isinstance(code, SearchedCode) and not code.slots:
            # Each dropped qubit comes back as |0>, whatever the states behind the density matrix.
            fidelity = probability, True
        else:
            fidelity = letters.fidelity(code.n, code.keep, probability, tables, self.fallback)
        return figures_of(self.source, code.n, code.keep, probability, *fidelity)

    def _taken_apart(self, netlist: Netlist, inverse: bool) -> tuple[Netlist, Gates] | None:
        if self.fallback and not inverse:
            unitary = without_fallback(netlist, self.discarded(netlist), self._likeliest_code)
            if unitary is None:
                return None
            netlist = unitary
        return without_change_of_basis(netlist, self.layer, inverse)

    @cached_property
    def _likeliest_code(self) -> int:
        (code,) = simulate(self.cores.encoder.classical.netlist, 0)
        return code % (1 << self.code.keep)


def with_kept_qubits_marked(circuit: Netlist, n: int, keep: int, inverse: bool) -> Netlist:
    """Label the outputs of an encoder, or the inputs of a decoder, for drawings and other tools."""
    wires = list(circuit.wires)
    for qubit, wire in enumerate(wires[:n]):
        if inverse:
            wires[qubit] = replace(wire, input_label=f"kept{qubit}" if qubit < keep else "0")
        else:
            label = f"{'kept' if qubit < keep else 'dropped'}{qubit}"
            wires[qubit] = replace(wire, output_label=label)
    return replace(circuit, wires=tuple(wires))
