"""The report: one HTML file that needs no network and no script.

It fills `templates/report.html` with the circuit's figures, the checks that were run, two charts of
its ancillas, the cost of its parts, the effect of each pass, and a diagram. A section that has
nothing to say is left out.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from html import escape
from typing import Any

from netgen import progress
from netgen.analysis.figures import PAIRED_NOTE, TITLES, Stats, stats_and_lifetimes
from netgen.analysis.lifetimes import Lifetimes
from netgen.analysis.parts import cost_rows, pass_columns
from netgen.drawing.ancilla_charts import lifetime_chart, live_chart
from netgen.drawing.diagrams.layout import Diagram, lay_out, shortened
from netgen.drawing.diagrams.svg import as_svg, draw_svg
from netgen.errors import NetgenError
from netgen.netlist import Netlist
from netgen.passes.pipeline import Optimized, PassRecord, lower_cheaply, tidy
from netgen.resources import template
from netgen.staging import staged_file
from netgen.textfile import printable
from netgen.version import __version__

_MOST_ROWS = 12
_OPENING_OPERANDS, _OPENING_GATES = 64, 32
"""Of a large circuit, this much is also drawn gate by gate, which fills one band."""


def report(
    netlist: Netlist,
    path: str | os.PathLike[str],
    passes: Sequence[PassRecord] | None = None,
    checks: Mapping[str, object] | None = None,
    *,
    compression: Mapping[str, Any] | None = None,
) -> None:
    """Write a report on a circuit as one HTML file.

    Args:
        netlist: The circuit.
        path: The file to write.
        passes: The passes that made the circuit. Without them, the report shows what the quick
            passes would save.
        checks: The verdict of each check that was run, by a phrase that says against what.
        compression: For a compressor, the fields of its `Compression`.

    Raises:
        FileError: If the file cannot be written.
    """
    with staged_file(path) as scratch, progress.step("drawing the report"):
        figures, lifetimes = stats_and_lifetimes(netlist)
        sections = {
            ("compression", "Compression"): _compression(compression) if compression else "",
            ("figures", "Figures"): _figures(figures),
            ("checks", "What was checked"): _checks(checks or {}),
            ("ancillas", "Ancillas"): _ancillas(netlist, lifetimes, figures.peak_ancillas),
            ("costs", "Cost of each part"): _costs(figures),
            ("passes", "What each pass saved"): _passes(netlist, passes),
            ("diagram", "Diagram"): _diagrams(netlist),
        }
        page = template("report.html").substitute(
            name=escape(shortened(netlist.name, 80)),
            version=__version__,
            sections="\n".join(
                f'<section id="{anchor}">\n<h2>{heading}</h2>\n{body}\n</section>'
                for (anchor, heading), body in sections.items()
                if body
            ),
        )
        scratch.write_text(page, encoding="utf-8", newline="\n")


def _figures(figures: Stats) -> str:
    totals = figures.shown_totals()
    text = _tiles({TITLES[name]: _number(value) for name, value in totals.items()})
    if kinds := ", ".join(f"{amount:,} {name}" for name, amount in figures.gates_by_kind.items()):
        text += f"<p>Gates by kind: {kinds}.</p>"
    if "paired_toffoli" in totals:
        text += f"<p><small>{PAIRED_NOTE}</small></p>"
    return text


def _number(value: int) -> str:
    return f"{value:,}" if value < 10**15 else f"about 2<sup>{value.bit_length()}</sup>"


def _tiles(values: Mapping[str, str]) -> str:
    """The values are HTML already."""
    tiles = (f"<div><dd>{value}</dd><dt>{title}</dt></div>" for title, value in values.items())
    return f"<dl>{''.join(tiles)}</dl>"


def _compression(figures: Mapping[str, Any]) -> str:
    keep, n = int(figures["keep"]), int(figures["n"])
    fidelity = "fidelity" if figures["fidelity_is_exact"] else "fidelity, at least"
    tiles = {
        "qubits kept": f"{keep:,} of {n:,}",
        "rate": f"{figures['rate']:.4f}",
        "von Neumann entropy": f"{figures['entropy']:.4f}",
        fidelity: f"{figures['fidelity']:.6f}",
    }
    if isinstance(baseline := figures.get("baseline_fidelity"), int | float):
        tiles["fidelity of just dropping qubits"] = f"{baseline:.6f}"
    return (
        f"{_tiles(tiles)}<p>The encoder leaves the "
        f"compressed message on qubits 0 to {keep - 1}. The other data qubits are discarded, and "
        "the decoder starts them at 0.</p>"
    )


def _table(heading: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """The cells are HTML already."""
    head = "".join(f"<th>{cell}</th>" for cell in heading)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>\n" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>"


def _checks(checks: Mapping[str, object]) -> str:
    if not checks:
        return (
            '<p class="warning">Nothing was checked: there is no reference. Give '
            "<code>--schumacher N</code> or <code>--against FILE</code>.</p>"
        )
    items = (
        f"<li>{escape(what)}: <b>{escape(str(result))}</b></li>" for what, result in checks.items()
    )
    return f"<ul>{''.join(items)}</ul>"


def _ancillas(netlist: Netlist, lifetimes: Lifetimes, peak: int) -> str:
    if not peak:
        return ""
    return (
        f"<h3>Live over time</h3><p>At most {peak:,} are live at once. Where the count swings "
        f"within a pixel, dark is the fewest and pale the most.</p>{live_chart(netlist, lifetimes)}"
        "<h3>Lifetimes</h3><p>An ancilla is live from its first use until its constant is back.</p>"
        f"{lifetime_chart(netlist, lifetimes)}"
    )


def _costs(figures: Stats) -> str:
    return _cost_table(figures, "subroutine") + _cost_table(figures, "statement")


def _cost_table(figures: Stats, what: str) -> str:
    costs, titles = cost_rows(figures, what, _MOST_ROWS)
    if not costs:
        return ""
    rows = []
    for cost in costs:
        name, *numbers = (cost[key] for key in titles)
        share = cost["gates"] / figures.gates
        bar = f'<span class="bar" style="width:{160 * share:.0f}px"></span>{share:.0%}'
        rows.append([escape(printable(name)), *(f"{number:,}" for number in numbers), bar])
    heading = [*titles.values(), "share of gates"]
    return _table(heading, rows).replace("<table>", '<table class="costs">')


def _passes(netlist: Netlist, records: Sequence[PassRecord] | None) -> str:
    introduction = "The passes of the build that changed a count, with the counts after each."
    if records is None:
        introduction = (
            "What the quick passes would make of this circuit. "
            "<code>netgen optimize</code> searches further."
        )
        result = tidy(Optimized(netlist))
        with suppress(NetgenError):  # A gate may be too wide to lower.
            result = lower_cheaply(result, "cx")
        records = result.records
    records = [record for record in records if record.after != record.before]
    if not records:
        return ""
    columns = pass_columns(records)
    rows = [["at the start", *(f"{getattr(records[0].before, name):,}" for name in columns)]]
    for record in records:
        changes = ((getattr(record.before, name), getattr(record.after, name)) for name in columns)
        cells = (
            f"<small>({new - old:+,})</small> {new:,}" if new != old else f"{new:,}"
            for old, new in changes
        )
        rows.append([escape(shortened(record.name, 48)), *cells])
    return f"<p>{introduction}</p>{_table(['pass', *columns.values()], rows)}"


def _diagrams(netlist: Netlist) -> str:
    whole = lay_out(netlist)
    if isinstance(whole, Diagram):
        return as_svg(whole)
    fitting = int(netlist.gates.offsets.searchsorted(_OPENING_OPERANDS))
    return as_svg(whole) + draw_svg(netlist, range(min(max(fitting, 1), _OPENING_GATES)))
