"""Public names that are loaded on first use, and the table of names that have moved.

`import netgen` offers the everyday functions without loading numpy, so that `netgen --help` is
instant. A released name that has moved to another folder stays importable from its old one. Both
work through a module's `__getattr__` (PEP 562). This is the only file that imports a module by
name, and code inside the package always imports a name from the folder that defines it.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any

EVERYDAY: dict[str, tuple[str, ...]] = {
    "formats": ("read", "write", "to_string", "from_string"),
    "formats.libraries": ("to_qiskit", "from_qiskit", "to_cirq", "from_cirq"),
    "formats.verilog.options": ("VerilogOptions",),
    "optimiser": ("optimize",),
    "simulation": ("simulate",),
    "verify": ("compare", "prove"),
    "analysis": ("stats", "timeline", "to_networkx"),
    "drawing": ("draw", "draw_svg", "draw_text"),
    "schumacher": ("Design",),
    "compression": ("Compressor", "Source"),
    "jobs": ("build", "convert", "export", "plot_fidelity", "synthesize"),
}
"""The names that `netgen` itself offers, by the folder that defines them."""

MOVED: dict[str, dict[str, tuple[str, ...]]] = {
    "netgen.verify": {"simulation": ("simulate",), "jobs": ("convert", "export", "optimize_file")},
    "netgen.analysis": {"drawing": ("draw_svg", "draw_text", "report")},
    "netgen.passes": {"optimiser": ("optimize",)},
    "netgen.schumacher": {
        "compression": ("Compression", "Source"),
        "jobs": ("Built", "Output", "build", "build_spec", "sweep"),
    },
}
"""For each folder, the released names that it no longer defines, by the folder that does."""

JOBS: dict[str, tuple[str, ...]] = {
    "jobs.builds.run": ("Built", "build", "build_spec"),
    "jobs.builds.request": ("Output",),
    "jobs.checked_export": ("export",),
    "jobs.conversion": ("convert",),
    "jobs.fidelity_curves": ("plot_cnots", "plot_designs", "plot_fidelity"),
    "jobs.optimization": ("optimize_file",),
    "jobs.sweeps": ("sweep", "sweep_file"),
    "jobs.synthesis": ("Synthesis", "synthesize", "synthesize_file"),
    "jobs.verification": ("Verification", "verify_file"),
}
"""The names of `netgen.jobs`. Loading them late keeps one job from paying for all the others."""


def late_names(package: str) -> list[str]:
    """Return the names that `package` offers on behalf of other folders."""
    return list(_homes(package))


def late_importer(package: str) -> Callable[[str], Any]:
    """Return the `__getattr__` that imports each of `late_names(package)` when it is asked for."""
    homes = _homes(package)

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"netgen.{homes[name]}"), name)

    return find


def _homes(package: str) -> dict[str, str]:
    table = {"netgen": EVERYDAY, "netgen.jobs": JOBS, **MOVED}[package]
    return {name: folder for folder, names in table.items() for name in names}
