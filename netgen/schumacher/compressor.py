"""Encoder and decoder for a source: a change of basis on each qubit, around f."""

from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

import numpy as np

from netgen.errors import CheckFailed
from netgen.netlist import Block, Gate, Gates, Kind, Netlist
from netgen.netlist.kinds import angles_of, target_matrix
from netgen.passes.nots import positive_controls
from netgen.schumacher.builds import bench_cases, settings
from netgen.schumacher.cross_check import check
from netgen.schumacher.designs import Design
from netgen.schumacher.outputs import EXTENSIONS, QASM_FORMATS, Built, Output
from netgen.schumacher.source import Compression, Source
from netgen.verify import Check

_STEP = "change basis"


def build_compressor(
    folder: Path,
    name: str,
    source: Source,
    figures: Compression,
    design: Design | None,
    output: Output,
) -> Built:
    """Without a design, only the figures are written."""
    built = Built(name)
    about: dict[str, object] = {"circuit": "compressor", **asdict(figures)}
    if design is not None:
        design.require_fit(output)
        quantum = [each for each in dict.fromkeys(output.formats) if each in QASM_FORMATS]
        if classical := tuple(each for each in output.formats if each not in quantum):
            plain = Output(classical, optimize=output.optimize)
            circuit, judge = design.optimized(output.optimize), partial(check, n=design.n)
            built.add_circuit(circuit, plain, folder / f"{name}_core", judge, bench_cases(design))
        for role in ("encoder", "decoder") if quantum else ():
            directed = replace(design, inverse=role == "decoder")
            circuit = directed.optimized(output.optimize)
            core = output.lowered(circuit, output.measure)
            whole = with_change_of_basis(core.netlist, source, design.n, directed.inverse)
            for each in quantum:
                path = folder / f"{name}_{role}{EXTENSIONS[each]}"
                built.add_file(whole, path, partial(_check_whole, source, directed))
            if role == "encoder":
                built.note_costs(circuit, core, output)
        rotations = design.n if quantum and _rotation(source, 0) else 0
        about |= {**settings(design, output), "basis_rotations": rotations}
    built.save(folder, about)
    return built


def with_change_of_basis(core: Netlist, source: Source, n: int, inverse: bool) -> Netlist:
    """The encoder rotates and then sorts. The decoder unsorts and then rotates back."""
    core = positive_controls(core)  # Now, or the writer would mix its NOTs in with the rotations.
    layer = Gates.of(gate for wire in range(n) for gate in _rotation(source, wire))
    if inverse:
        blocks = (*core.blocks, Block((_STEP,), len(core.gates), len(core.gates) + len(layer)))
        return replace(core, gates=Gates.join([core.gates, layer.inverse()]), blocks=blocks)
    later = (Block(b.path, b.start + len(layer), b.stop + len(layer)) for b in core.blocks)
    blocks = (Block((_STEP,), 0, len(layer)), *later)
    return replace(core, gates=Gates.join([layer, core.gates]), blocks=blocks)


def _rotation(source: Source, wire: int) -> list[Gate]:
    angles, _ = angles_of(source.rotation)
    return [Gate(Kind.U, (), (wire,), angles)] if any(angles) else []


def _check_whole(source: Source, design: Design, reading: Netlist) -> Check:
    """The file's own rotations must diagonalise the source, and the rest of it must be f."""
    count, total = design.n * len(_rotation(source, 0)), len(reading.gates)
    split = total - count if design.inverse else count
    layer, core = reading.gates.slice(0, split), reading.gates.slice(split, total)
    if design.inverse:
        layer, core = core.inverse(), layer
    expected = [Gate(Kind.U, (), (wire,), layer[0].angles) for wire in range(count)]
    matrix = target_matrix(Kind.U, layer[0].angles) if count else np.eye(2)
    diagonal = np.diag([1 - source.small_eigenvalue, source.small_eigenvalue])
    is_diagonalised = np.allclose(
        matrix @ source.density_matrix @ matrix.conj().T, diagonal, atol=1e-9
    )
    if sorted(layer) != expected or not is_diagonalised:
        raise CheckFailed(
            "the exported rotations do not diagonalise the source; nothing was written"
        )
    return check(replace(reading, gates=core, blocks=()), design.n, design.inverse)
