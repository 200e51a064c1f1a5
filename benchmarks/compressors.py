"""The tables and the plots of docs/compressors.md, for the source |0>, |+>.

Every figure is taken from the files of a build. Run `python benchmarks/compressors.py`, with any of
`small`, `large` and `plots` to do only those parts. The plots are written into docs/images.
"""

import json
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from common import print_heading, print_row, timed

from netgen import Source
from netgen.jobs import build_spec
from netgen.jobs.fidelity_curves import plot_cnots, plot_designs, plot_fidelity

STATES = ("0", "+")
SOURCE = Source.of(STATES, [0.5, 0.5])
SMALL = [
    (3, 2, 0.910),
    (4, 3, 0.918),
    (5, 4, 0.944),
    (6, 4, 0.835),
    (7, 5, 0.875),
    (8, 6, 0.884),
    (10, 8, 0.917),
    (12, 9, 0.85),
]
LARGE, FIDELITY = (64, 256, 1024, 4096, 10_000), 0.98
IMAGES = Path(__file__).parent.parent / "docs" / "images"


def built(**keys):
    """Return the CPU seconds that a compressor's spec takes, and its results."""
    source = [{"state": state, "p": 0.5} for state in STATES]
    with TemporaryDirectory() as folder:
        spec = Path(folder, "spec.yaml")
        spec.write_text(json.dumps({"circuit": "compressor", "source": source, **keys}))
        return timed(lambda: build_spec(spec, folder)[0].results, clock=time.process_time)


def small():
    print_heading("n to keep", "Dropping", "Searched", "CNOTs", "f", "CNOTs", "CPU seconds")
    for n, keep, fidelity in SMALL:
        seconds, found = built(n=n, keep=keep, fidelity=fidelity, design="searched", gates="cx")
        _, by_f = built(n=n, keep=keep, gates="cx", formats=["qasm"])
        print_row(
            f"{n} to {keep}",
            f"{found['baseline_fidelity']:.4f}",
            *(f"{each['fidelity']:.4f} | {each['cx']:,}" for each in (found, by_f)),
            f"{seconds:.1f}",
        )


def large():
    print_heading("n", "Kept", "Least possible", "Toffolis", "Qubits", "CPU seconds")
    for n in LARGE:
        seconds, found = built(n=n, fidelity=FIDELITY, design="blocks")
        least = SOURCE.fewest_qubits(n, FIDELITY).keep
        figures = (n, found["keep"], least, found["toffoli"], found["qubits"])
        print_row(*(f"{figure:,}" for figure in figures), f"{seconds:.1f}")


def plots():
    plot_fidelity(SOURCE, path=IMAGES / "fidelity.svg")
    plot_cnots(SOURCE, 8, 6, IMAGES / "compressor_cnots.svg")
    plot_designs(SOURCE, 0.9, path=IMAGES / "compressor_designs.svg")


if __name__ == "__main__":
    for part in (small, large, plots):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
