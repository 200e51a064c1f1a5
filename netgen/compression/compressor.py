"""The encoder and decoder for a source: a change of basis on each qubit, around a code.

The change of basis takes the likelier eigenvector of the source's density matrix to |0>. Typical
messages then have few ones, and the code moves them into the low qubits.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from netgen.compression.basis import eigenbasis
from netgen.compression.choice import Chosen, choose
from netgen.compression.cores import Cores
from netgen.compression.goal import Goal
from netgen.compression.ranking import RankingCode
from netgen.compression.scheme import Scheme, with_kept_qubits_marked
from netgen.compression.source import Compression, Source
from netgen.errors import NetgenError
from netgen.netlist import Block, Gates, Kind, Netlist
from netgen.netlist.gates import one_qubit
from netgen.schumacher.designs import Design

_LARGEST_DIRECT_BY_DEFAULT = 8


@dataclass(frozen=True)
class Compressor:
    """A source, the figures of its compression, and the circuits that carry it out.

    Make one with `Compressor.of`. In every circuit the message is on the first n qubits, and any
    others start at 0. Each circuit is built and checked on first use.
    """

    source: Source
    figures: Compression
    design: Design | None
    """The circuit for f, if the compressor computes f."""
    chosen: Chosen | None = field(default=None, repr=False, compare=False)

    @staticmethod
    def of(
        source: Source,
        n: int,
        *,
        keep: int | None = None,
        rate: float | None = None,
        fidelity: float | None = None,
        design: str | None = None,
        gates: str = "toffoli",
        fallback: bool = False,
    ) -> "Compressor":
        """Make the compressor for messages of n qubits.

        Give keep, rate or fidelity. With both keep and fidelity, you get the cheapest circuit
        that meets them.

        Args:
            source: The states that each qubit of a message is drawn from.
            n: The number of qubits in a message.
            keep: How many qubits to keep.
            rate: The largest share of the qubits to keep, from 1/n to 1, in place of `keep`.
            fidelity: The fidelity to guarantee. Alone, it keeps as few qubits as possible.
            design: "searched", "blocks", "typical", "drop", a design for f, or "best", which is
                the default for two goals. For one it is "direct" up to n = 8, and then "lookup".
            gates: The gate set: "toffoli", "cx" or "clifford+t".
            fallback: Measure the discarded qubits, and on a 1 send the likeliest string.

        Raises:
            NetgenError: If a number is out of range, or no circuit reaches the fidelity.
        """
        has_size = keep is not None or rate is not None
        if (keep is not None and rate is not None) or not (has_size or fidelity is not None):
            raise NetgenError("give keep, rate or fidelity, or fidelity with one of the other two")
        goal = Goal(n, keep, rate, fidelity, gates=gates, fallback=bool(fallback))
        if design is None and has_size and fidelity is not None:
            design = "best"
        default = "direct" if goal.n <= _LARGEST_DIRECT_BY_DEFAULT else "lookup"
        return compressor_for(source, replace(goal, design=design or default))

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
        encoder, decoder = self.encoder, self.decoder
        qubits = max(encoder, decoder, key=lambda circuit: circuit.qubits)
        wires = [
            replace(wire, input_label=None, output_label=None)
            for wire in (*qubits.wires[: qubits.qubits], *encoder.wires[encoder.qubits :])
        ]
        places = [*range(encoder.qubits), *range(qubits.qubits, len(wires))]
        discarded = scheme_of(self).discarded(encoder)
        stages = {
            "encode": encoder.gates.on_wires(places),
            "discard": Gates.of(one_qubit(Kind.RESET, qubit) for qubit in discarded),
            "decode": decoder.gates,
        }
        edges = pairwise(accumulate(map(len, stages.values()), initial=0))
        blocks = tuple(Block((name,), *span) for name, span in zip(stages, edges, strict=True))
        gates, name = Gates.join(list(stages.values())), self._name("round_trip")
        return Netlist(tuple(wires), gates, blocks, name, qubits.buses)

    @property
    def design_name(self) -> str:
        """The name of the design that is used, which "best" leaves open."""
        return scheme_of(self).cores.name

    @property
    def basis_rotations(self) -> int:
        """The number of gates with arbitrary angles that change the basis."""
        if self.chosen is None:
            return len(eigenbasis(self.source).gates) * self.figures.n
        return int(np.count_nonzero(self.chosen.scheme.layer.kinds == Kind.U))

    def _circuit(self, role: str) -> Netlist:
        scheme, inverse = scheme_of(self), role == "decoder"
        core = scheme.cores.decoder if inverse else scheme.cores.encoder
        whole = scheme.whole(core.lowered(scheme.cores.gates, False).netlist, inverse)
        scheme.check(whole, inverse, prove=False).require(f"the {role}")
        whole = with_kept_qubits_marked(whole, self.figures.n, self.figures.keep, inverse)
        return replace(whole, name=self._name(role))

    def _name(self, role: str) -> str:
        return f"compressor_n{self.figures.n}_keep{self.figures.keep}_{role}"


def compressor_for(source: Source, goal: Goal) -> Compressor:
    """Return the compressor that meets a goal. Raises `NetgenError` if there is none."""
    if goal.is_plain_f:
        design = Design(goal.n, goal.design, False, goal.max_qubits, goal.measure, goal.objective)
        figures = goal.figures_for_f(source)
        cores = Cores(RankingCode(design, figures.keep), goal.gates, goal.optimize)
        scheme = Scheme(source, cores, eigenbasis(source))
        return Compressor(source, figures, design, Chosen(scheme, goal))
    chosen = choose(source, goal)
    code = chosen.scheme.code
    ranking = code.design if isinstance(code, RankingCode) else None
    return Compressor(source, chosen.scheme.figures, ranking, chosen)


def scheme_of(compressor: Compressor) -> Scheme:
    """Return a compressor's scheme. Raises `NetgenError` if it has figures only."""
    if compressor.chosen:
        return compressor.chosen.scheme
    if compressor.design is None:
        raise NetgenError("this compressor has figures only; make one with `Compressor.of`")
    cores = Cores(RankingCode(compressor.design, compressor.figures.keep))
    return Scheme(compressor.source, cores, eigenbasis(compressor.source))
