"""Write a circuit in several formats, and check each file by reading it back."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from netgen import progress
from netgen.analysis.figures import stats
from netgen.errors import NetgenError
from netgen.formats.verilog import write_test_bench
from netgen.limits import MAX_FILE_BYTES, require_gates_fit
from netgen.netlist import Netlist
from netgen.netlist.counts import count
from netgen.passes import pipeline
from netgen.passes.lowering import require_gate_set
from netgen.passes.pipeline import Optimized, PassRecord
from netgen.schumacher.results import file_entry, write_results
from netgen.verify import Check
from netgen.verify.cases import Cases
from netgen.verify.round_trip import write_and_read_back

EXTENSIONS = {"real": ".real", "qasm": ".qasm", "qasm3": ".qasm3", "verilog": ".v"}
QASM_FORMATS = ("qasm", "qasm3")
_MOST_BENCH_CASES = 256
_GATES_PER_LOWERED_TOFFOLI, _VERILOG_BYTES_PER_GATE = 15, 70


class Estimate(NamedTuple):
    """A circuit's rough size, only for refusing early. Reported counts come from the gates."""

    gates: int
    toffolis: int


@dataclass(frozen=True)
class Output:
    """What to write. `gates` and `measure` shape the QASM; other formats stay at Toffoli level."""

    formats: tuple[str, ...] = ("real", "qasm", "verilog")
    gates: str = "toffoli"
    measure: bool = False
    optimize: bool = True

    def __post_init__(self) -> None:
        require_gate_set(self.gates)
        if not self.formats or not set(self.formats) <= EXTENSIONS.keys():
            raise NetgenError(
                f"unknown formats {','.join(self.formats)!r}; choose from {','.join(EXTENSIONS)}"
            )
        if self.measure and self.gates != "clifford+t":
            raise NetgenError("--measure saves T gates, so it needs --gates clifford+t")

    @property
    def suffix(self) -> str:
        """What sets these files' names apart from those of the default output."""
        gates = {"toffoli": "", "cx": "_cx", "clifford+t": "_clifford_t"}[self.gates]
        return gates + "_measured" * self.measure + "_unoptimized" * (not self.optimize)

    def require_fit(self, size: Estimate, what: str) -> None:
        added = 0 if self.gates == "toffoli" else _GATES_PER_LOWERED_TOFFOLI * size.toffolis
        require_gates_fit(size.gates + added, what)
        if "verilog" in self.formats and size.gates * _VERILOG_BYTES_PER_GATE > MAX_FILE_BYTES:
            raise NetgenError(
                f"the Verilog of {what} would pass the limit of {MAX_FILE_BYTES:,} bytes; "
                "use --formats real,qasm"
            )

    def lowered(self, circuit: Optimized, measure: bool) -> Optimized:
        if self.gates == "toffoli":
            return circuit
        lower = pipeline.lower_cheaply if self.optimize else pipeline.lower_plainly
        return lower(circuit, self.gates, measure)


@dataclass(frozen=True)
class WrittenFile:
    name: str
    figures: dict[str, int]
    """Counted from the file as read back."""
    check: Check


@dataclass
class Built:
    """What a build wrote; `results` is its JSON. The fields are public, and the methods not."""

    name: str
    files: list[WrittenFile] = field(default_factory=list)
    passes: tuple[PassRecord, ...] = ()
    results: dict[str, Any] = field(default_factory=dict)

    def add_file(self, netlist: Netlist, path: Path, judge: Callable[[Netlist], Check]) -> None:
        with progress.step(path.name):
            reading, *others = write_and_read_back(netlist, path)
            check = judge(reading).require(path.name)
            for other in others:
                judge(other).require(f"{path.name}, as pyverilog reads it,")
            self.files.append(WrittenFile(path.name, stats(reading).totals(), check))

    def add_circuit(
        self,
        circuit: Optimized,
        output: Output,
        stem: Path,
        judge: Callable[[Netlist], Check],
        bench_cases: Cases,
    ) -> None:
        lowered = output.lowered(circuit, output.measure)
        self.note_costs(circuit, lowered, output)
        for name in dict.fromkeys(output.formats):
            path = stem.with_name(stem.name + EXTENSIONS[name])
            self.add_file((lowered if name in QASM_FORMATS else circuit).netlist, path, judge)
            if name == "verilog":
                bench = stem.with_name(f"{stem.name}_tb.sv")
                write_test_bench(circuit.netlist, path, _thinned(bench_cases), bench)

    def note_costs(self, circuit: Optimized, lowered: Optimized, output: Output) -> None:
        self.passes = lowered.records
        if output.measure:
            self.results["unitary"] = asdict(count(output.lowered(circuit, False).netlist))
            self.results["measured"] = asdict(count(lowered.netlist))

    def save(self, folder: Path, about: dict[str, Any]) -> None:
        """The figures at the top are those of the first QASM file, or else of the first file."""
        main = sorted(self.files, key=lambda file: ".qasm" not in file.name)[:1]
        files = {
            file.name: file_entry(folder / file.name, file.figures, file.check)
            for file in self.files
        }
        figures = {**about, **(main[0].figures if main else {}), **self.results}
        self.results = write_results(folder / f"{self.name}.json", figures, files, self.passes)


def _thinned(cases: Cases) -> Sequence[tuple[int, int]]:
    """Event-driven simulators are slow, so a test bench gets an even spread of the cases."""
    total = len(cases.inputs)
    kept = min(total, _MOST_BENCH_CASES)
    indices = (index * (total - 1) // max(kept - 1, 1) for index in range(kept))
    return [(int(cases.inputs[index]), int(cases.expected[index])) for index in indices]
