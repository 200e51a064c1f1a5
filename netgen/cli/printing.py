"""The table of passes, and the summary of a build: what was built, and a row for each file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from netgen.analysis.figures import PAIRED_NOTE, TITLES
from netgen.analysis.parts import cost_rows, pass_columns
from netgen.compression.searched import LARGEST_N as LARGEST_SEARCHED
from netgen.drawing.tables import render_table, table
from netgen.passes.pipeline import PassRecord
from netgen.schumacher.designs import DESIGNS
from netgen.textfile import counted

if TYPE_CHECKING:
    from netgen.jobs.builds.run import Built

_COLUMNS = ("qubits", "gates", "toffoli", "cx", "t", "measurements", "depth")
_MOST_COST_ROWS = 10
_LAST_DIGIT = 1e-6
_AIMS = {
    "toffoli": "fewest Toffolis",
    "cx": "fewest CNOTs",
    "t": "fewest T gates",
    "depth": "least depth",
    "qubits": "fewest qubits",
}


def pass_table(records: Sequence[PassRecord]) -> str:
    """Return a row for the circuit as it began, and one for what each pass left of it."""
    columns = pass_columns(records)
    stages = [("at the start", records[0].before), *((r.name, r.after) for r in records)]
    rows = [[name, *(getattr(counts, column) for column in columns)] for name, counts in stages]
    return table([["after pass", *columns.values()], *rows])


def build_summary(built: Built, folder: Path, verbose: bool) -> str:
    """Return the text for one build, whose files are in `folder`."""
    results = built.results
    sections = ["\n".join([_heading(built), *_choice(results)])]
    if results["circuit"] == "compressor":
        sections.append(table(_compression_rows(results)))
    if verbose and built.files:
        sections += _details(built)
    if built.files:
        sections.append(_file_table(built, verbose))
    notes = _notes(built)
    if verbose and any(file.stats.paired_toffoli for file in built.files):
        notes.insert(0, PAIRED_NOTE)
    wrote = f"Wrote {folder / built.name}.json" + (" and the files above." if built.files else "")
    return "\n\n".join([*sections, "\n".join([*notes, wrote])])


def _heading(built: Built) -> str:
    results = built.results
    n, circuit = results["n"], results["circuit"]
    what = f"{circuit} for n = {n:,}"
    if circuit == "schumacher":
        what = f"{'the inverse of f' if results['inverse'] else 'f'} on {counted(n, 'qubit')}"
    elif circuit == "rank":
        what = f"{'unranks' if results['inverse'] else 'ranks'} the strings of {counted(n, 'bit')}"
        what += f" with weight {results['weight']}"
    elif circuit == "compressor":
        what = f"compresses {counted(n, 'qubit')} to {results['keep']:,}"
    if results.get("controlled"):
        what += ", under a control"
    design = f", by the {results['design']} design" if "design" in results else ""
    return f"{built.name}: {what}{design}"


def _choice(results: dict[str, Any]) -> list[str]:
    if "objective" not in results:
        return []
    costs = ", ".join(f"{name} {cost:,}" for name, cost in results["candidates"].items())
    return [f"Chose {results['design']} for the {_AIMS[results['objective']]} ({costs})."]


def _compression_rows(results: dict[str, Any]) -> list[list[str]]:
    """Return a compressor's figures, from its build's JSON, as rows of a name and a value."""
    keep, is_exact = results["keep"], results["fidelity_is_exact"]
    kept = "qubit 0" if keep == 1 else f"qubits 0 to {keep - 1:,}"
    return [
        ["qubits kept", f"{keep:,} of {results['n']:,} ({kept})"],
        ["rate", f"{results['rate']:.6f}"],
        ["von Neumann entropy", f"{results['entropy']:.6f} (the best rate for long messages)"],
        ["Shannon entropy", f"{results['shannon_entropy']:.6f}"],
        ["probability of the kept subspace", f"{results['typical_probability']:.6f}"],
        ["fidelity", f"{results['fidelity']:.6f} ({'exact' if is_exact else 'a lower bound'})"],
        ["fidelity of just dropping qubits", _small_or_not(results["baseline_fidelity"])],
    ]


def _small_or_not(fidelity: float) -> str:
    """Dropping thousands of qubits leaves a fidelity too small even for a float."""
    return f"{fidelity:.6f}" if fidelity >= 1e-6 else "below 0.000001"


def _compressor_notes(results: dict[str, Any]) -> list[str]:
    notes, design = [], results.get("design")
    if results.get("basis_rotations") and results["gate_set"] == "clifford+t":
        notes.append(
            f"The encoder has {counted(results['basis_rotations'], 'rotation')} that Clifford+T "
            f"cannot make exactly. The rest of it has {counted(results['t'], 'T gate')}."
        )
    elif results.get("basis_t") or results.get("basis_loss"):
        loss = results["basis_loss"]
        notes.append(
            f"The change of basis takes {counted(results['basis_t'], 'T gate')} of the encoder's, "
            f"and loses {f'{loss:.2g} of' if loss else 'no'} fidelity."
        )
    if results.get("fallback"):
        notes.append("The encoder measures what it drops, and on a 1 sends the likeliest string.")
    shortfall = results["baseline_fidelity"] - results["fidelity"] - results.get("basis_loss", 0)
    if shortfall > _LAST_DIGIT:
        than = "this compressor" if results["fidelity_is_exact"] else "this lower bound"
        notes.append(f"Just dropping qubits does better than {than}; `design: drop` does that.")
    elif design in DESIGNS and results["n"] <= LARGEST_SEARCHED and "candidates" not in results:
        notes.append("With `keep` and `design: best`, netgen searches for a cheaper circuit.")
    return notes


def _details(built: Built) -> list[str]:
    figures = built.main_file.stats
    parts = {"statement": figures.statements, "subroutine": figures.subroutines}
    passes = [pass_table(built.passes)] if built.passes else []
    return passes + [
        render_table(*cost_rows(figures, what, _MOST_COST_ROWS))
        for what, costs in parts.items()
        if len(costs) > 1
    ]


def _file_table(built: Built, verbose: bool) -> str:
    results, columns = built.results, list(_COLUMNS)
    if verbose:
        columns.insert(columns.index("toffoli") + 1, "paired_toffoli")
    if verbose or results.get("design") == "shallow":
        columns.append("toffoli_depth")
    columns.append("t_depth")
    rows: list[dict[str, object]] = []
    footnotes: dict[tuple[str, ...], int] = {}
    for file in built.files:
        check = str(file.check)
        if len(file.check.assumptions) > 1:  # They would make the table too wide to read.
            number = footnotes.setdefault(file.check.assumptions, len(footnotes) + 1)
            check = f"{replace(file.check, assumptions=())} [{number}]"
        rows.append({"file": file.name, **file.stats.shown_totals(), "check": check})
        if file.test_bench:
            rows.append({"file": file.test_bench, "check": "(the test bench of the module above)"})
    titles = {"file": "file", **{key: TITLES[key] for key in columns}}
    text = render_table(rows, titles | {"check": "read back and checked"})
    for assumptions, number in footnotes.items():
        text += f"\n\n[{number}] " + ";\n    ".join(assumptions)
    return text


def _notes(built: Built) -> list[str]:
    results = built.results
    notes = _compressor_notes(results) if results["circuit"] == "compressor" else []
    if "measured" in results:
        unitary, measured = results["unitary"]["t"], results["measured"]["t"]
        notes.append(f"T gates: {measured:,} with measurement, {unitary:,} if kept unitary.")
    for file in built.files:
        if "latency" in file.figures:
            latency, registers = file.figures["latency"], file.figures["registers"]
            notes.append(
                f"{file.name} takes an input on every clock cycle. It has a latency of "
                f"{counted(latency, 'cycle')}, and {counted(registers, 'data register')}."
            )
    return [*notes, f"Hint: {built.hint}"] if built.hint else notes
