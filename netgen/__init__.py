"""Build, optimise, export and check reversible netlists.

The everyday functions, such as `read`, `optimize`, `compare` and `write`, are available here and
are loaded on first use. docs/architecture.md lists the rest of the public API, folder by folder.
"""

from typing import TYPE_CHECKING

from netgen import notebook
from netgen.errors import CheckFailed, FileError, NetgenError, NetgenWarning, Undecided
from netgen.public_names import late_importer, late_names
from netgen.version import __version__

if TYPE_CHECKING:  # Editors and type checkers cannot see through `__getattr__`.
    from netgen.analysis import stats as stats
    from netgen.analysis import timeline as timeline
    from netgen.analysis import to_networkx as to_networkx
    from netgen.compression import Compressor as Compressor
    from netgen.compression import Source as Source
    from netgen.drawing import draw as draw
    from netgen.drawing import draw_svg as draw_svg
    from netgen.drawing import draw_text as draw_text
    from netgen.formats import from_cirq as from_cirq
    from netgen.formats import from_qiskit as from_qiskit
    from netgen.formats import from_string as from_string
    from netgen.formats import read as read
    from netgen.formats import to_cirq as to_cirq
    from netgen.formats import to_qiskit as to_qiskit
    from netgen.formats import to_string as to_string
    from netgen.formats import write as write
    from netgen.formats.verilog.options import VerilogOptions as VerilogOptions
    from netgen.jobs import build as build
    from netgen.jobs import convert as convert
    from netgen.jobs import export as export
    from netgen.jobs import plot_fidelity as plot_fidelity
    from netgen.jobs import synthesize as synthesize
    from netgen.optimiser import optimize as optimize
    from netgen.schumacher import Design as Design
    from netgen.simulation import simulate as simulate
    from netgen.verify import compare as compare
    from netgen.verify import prove as prove

__getattr__ = late_importer(__name__)
__all__ = ["CheckFailed", "FileError", "NetgenError", "NetgenWarning", "Undecided", "__version__"]
__all__ += late_names(__name__)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


notebook.renderers[notebook.SVG] = lambda netlist: __getattr__("draw_svg")(netlist)
