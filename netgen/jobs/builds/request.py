"""What a build is asked to do, as one typed value.

The command line and the YAML reader both turn their options into a `Request`. It is validated
when it is made, so that a build which would pass a limit is refused before any work starts.
"""

from dataclasses import dataclass, replace
from pathlib import Path

from netgen.compression.compressor import Compressor, scheme_of
from netgen.effort import require_effort
from netgen.errors import NetgenError, TooLarge
from netgen.formats.verilog.options import ModuleStyle
from netgen.jobs.builds.parts import Part
from netgen.limits import Estimate, require_export_fits
from netgen.lowering.gate_sets import require_gate_set
from netgen.passes.pipeline import Optimized
from netgen.schumacher.designs import Design
from netgen.schumacher.designs.variants import lower
from netgen.verify.methods.findings import EXHAUSTIVE_BITS

EXTENSIONS = {"real": ".real", "qasm": ".qasm", "qasm3": ".qasm3", "verilog": ".v"}
QASM_FORMATS = ("qasm", "qasm3")


@dataclass(frozen=True)
class Output:
    """What a build writes, and how hard it works to optimise and check it.

    Attributes:
        formats: Any of "real", "qasm", "qasm3" and "verilog".
        gates: The gate set of the QASM files: "toffoli", "cx" or "clifford+t". The other formats
            stay at Toffoli level.
        measure: Erase ANDs by measurement, which saves T gates. It needs "clifford+t".
        optimize: Whether to run any passes.
        effort: "low" runs the passes that take linear time. "normal" and "high" go on to run the
            optimiser's search at that effort.
        prove: Prove every file right on all inputs, or write nothing.
        pipeline: Write clocked Verilog with at most this many gates between registers.
        data_ports: Give the Verilog module ports for the data alone, and none for ancillas.
        clock_enable: Let the pipeline be stalled.
        hierarchy: Write a Verilog module for each named block.

    Raises:
        NetgenError: If a name is unknown, or the choices contradict each other.
    """

    formats: tuple[str, ...] = ("real", "qasm", "verilog")
    gates: str = "toffoli"
    measure: bool = False
    optimize: bool = True
    effort: str = "low"
    prove: bool = False
    pipeline: int | None = None
    data_ports: bool = False
    clock_enable: bool = False
    hierarchy: bool = False

    def __post_init__(self) -> None:
        for flag in ("measure", "optimize", "prove", "data_ports", "clock_enable", "hierarchy"):
            object.__setattr__(self, flag, bool(getattr(self, flag)))
        require_gate_set(self.gates)
        require_effort(self.effort)
        if not self.formats or not set(self.formats) <= EXTENSIONS.keys():
            raise NetgenError(
                f"unknown formats {','.join(self.formats)!r}; choose from {','.join(EXTENSIONS)}"
            )
        if self.measure and self.gates != "clifford+t":
            raise NetgenError("--measure saves T gates, so it needs --gates clifford+t")
        if self.effort != "low" and not self.optimize:
            raise NetgenError("--effort asks for more optimisation, so leave out --no-optimize")
        object.__setattr__(self, "pipeline", module_style(self).pipeline)
        if (flags := module_style(self).flags) and "verilog" not in self.formats:
            raise NetgenError(f"{flags[0]} shapes the Verilog, so add verilog to --formats")

    @property
    def has_qasm(self) -> bool:
        """Whether any file takes the gate set, as only QASM files do."""
        return any(each in QASM_FORMATS for each in self.formats)

    @property
    def counted_gates(self) -> str:
        """The gate set whose cost matters: `gates`, unless no file is written in it."""
        return self.gates if self.has_qasm else "toffoli"

    @property
    def suffix(self) -> str:
        """What sets these files' names apart from those of the default output."""
        applies = {
            "_cx": self.gates == "cx",
            "_clifford_t": self.gates == "clifford+t",
            "_measured": self.measure,
            "_unoptimized": not self.optimize,
            f"_{self.effort}_effort": self.effort != "low",
            f"_pipeline{self.pipeline}": self.pipeline,
            "_data_ports": self.data_ports and not self.pipeline,
            "_clock_enable": self.clock_enable,
            "_hierarchy": self.hierarchy,
        }
        return "".join(part for part in applies if applies[part])

    def require_fit(self, size: Estimate, what: str) -> None:
        """Raise `NetgenError` if a circuit of this size would pass a limit in these formats."""
        require_export_fits(size, self, what)

    def lowered(self, circuit: Optimized, measure: bool) -> Optimized:
        """Return the circuit in this gate set. With `measure`, ANDs are erased by measurement."""
        return lower(circuit, self.gates, measure, self.optimize)


def name_and_role(export: Path) -> tuple[str, str | None]:
    """Split a file's stem into the name of its build and, for a compressor, the file's role."""
    name, _, role = export.stem.rpartition("_")
    return (name, role) if name and role in ("encoder", "decoder", "core") else (export.stem, None)


def module_style(output: Output) -> ModuleStyle:
    """Return the form of the Verilog module that a build writes."""
    return ModuleStyle(output.pipeline, output.data_ports, output.clock_enable, output.hierarchy)


@dataclass(frozen=True)
class Request:
    """The circuit to build, the files to write, and the stem of their names."""

    subject: Design | Part | Compressor
    output: Output
    name: str
    figures_only: bool = False
    """For a compressor: write no circuit."""

    def __post_init__(self) -> None:
        design = self.subject.design if isinstance(self.subject, Compressor) else self.subject
        is_papers = isinstance(design, Design) and design.name in ("paper", "paper-sqrt")
        if self.output.prove and is_papers and design and design.n > EXHAUSTIVE_BITS:
            raise TooLarge(
                f"the paper's designs can be proved only up to n = {EXHAUSTIVE_BITS}; "
                "use the lookup or the shallow design, or leave out --prove"
            )

    @staticmethod
    def for_design(design: Design, output: Output) -> "Request":
        """Return the request for f alone. Raises `NetgenError` if it is past a limit."""
        design = replace(design, measured=design.measured or output.measure)
        design.require_fit(output)
        return Request(design, output, design.label + output.suffix)

    @staticmethod
    def for_part(part: Part, output: Output) -> "Request":
        """Return the request for an adder, a comparator or one of the paper's first programs."""
        control = "_controlled" if part.controlled else ""
        return Request(part, output, f"{part.circuit}_n{part.n}{control}{output.suffix}")

    @staticmethod
    def for_compressor(compressor: Compressor, output: Output, figures_only: bool) -> "Request":
        """Return the request for a compressor. Raises `NetgenError` if it is past a limit."""
        figures = compressor.figures
        if not figures_only:
            code = scheme_of(compressor).code
            output.require_fit(code.estimate(), f"the {code.name} design at n = {code.n}")
        name = f"compressor_n{figures.n}_keep{figures.keep}{output.suffix}"
        return Request(compressor, output, name, figures_only)
