"""A Boolean function given as a list of cubes, as in a PLA file.

A cube is a string with a character for each input: 1 or 0 where the input must have that value,
and - where it may have either. `graph_of_table` states what a table means, by turning it into a
graph of ANDs and XORs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from netgen.logic.graph import FALSE, TRUE, LogicGraph
from netgen.netlist.wires import Wire

_MOST_DENSE_INPUTS = 24
"""A table of minterms is expanded with a byte for each input, which is then at most 16 MB."""


@dataclass(frozen=True)
class TruthTable:
    """Each row is an input cube and its outputs, as strings of 0, 1 and -, first column first.

    An output is a don't-care on the cubes of rows that give it -. Elsewhere it is 1 on the cubes
    of rows that give it 1, and otherwise 0. This is espresso's type fd.
    """

    inputs: int
    outputs: int
    rows: list[tuple[str, str]]
    input_labels: list[str] | None = None
    output_labels: list[str] | None = None
    off_rows: list[tuple[str, str]] | None = None
    """The OFF-set, if the table states it, as rows with 1 for each output that is 0 on the cube.

    An output is then also a don't-care wherever neither list gives it a value.
    """
    is_one_elsewhere: bool = False
    """Whether an output is 1, and not a don't-care, where neither list gives it a value."""
    wires: tuple[Wire, ...] | None = field(default=None, compare=False)
    """For a .spec file, each column's qubit, with its labels, constant and garbage mark."""


def graph_of_table(table: TruthTable, name: str = "table") -> LogicGraph:
    """Return the table's function, with a port for each column from the left.

    Columns without labels are called x0, x1, ... and y0, y1, ...
    """
    graph = LogicGraph(name)
    names = table.input_labels or [f"x{column}" for column in range(table.inputs)]
    inputs = [graph.add_input(label) for label in names]
    ones = _covers(graph, inputs, table.rows, "1", table.outputs)
    free = _covers(graph, inputs, table.rows, "-", table.outputs)
    if table.off_rows is not None:
        zeros = _covers(graph, inputs, table.off_rows, "1", table.outputs)
        unstated = [graph.or_(one, zero) ^ 1 for one, zero in zip(ones, zeros, strict=True)]
        if table.is_one_elsewhere:
            ones = list(map(graph.or_, ones, unstated))
        else:
            free = list(map(graph.or_, free, unstated))
    names = table.output_labels or [f"y{column}" for column in range(table.outputs)]
    for label, one, dont_care in zip(names, ones, free, strict=True):
        graph.add_output(label, one, dont_care=dont_care)
    return graph


def product_of(graph: LogicGraph, inputs: Sequence[int], cube: str) -> int:
    """Return the literal that is true when the `inputs` lie in the cube."""
    return graph.all_of(
        literal ^ (value == "0")
        for literal, value in zip(inputs, cube, strict=True)
        if value != "-"
    )


def function_of(
    graph: LogicGraph, inputs: Sequence[int], values: bytes, known: dict[bytes, int]
) -> int:
    """Return the literal whose value is `values[i]` on input i, with the first input as top bit.

    This is Shannon expansion. `known` holds the subfunctions already built on these inputs.
    """
    if 0 not in values or 1 not in values:
        return TRUE if values[0] else FALSE
    if values not in known:
        half = len(values) // 2
        low, high = (
            function_of(graph, inputs[1:], part, known) for part in (values[:half], values[half:])
        )
        known[values] = graph.mux(inputs[0], high, low)
    return known[values]


def every_pattern(inputs: int, batch_bits: int = 14) -> Iterator[tuple[list[int], int]]:
    """Yield all input patterns in counting order, in batches for `LogicGraph.evaluate`.

    Each batch is the columns, with the least significant input first, and the mask of patterns.
    """
    low = min(inputs, batch_bits)
    ones = (1 << (1 << low)) - 1
    columns = [ones // ((1 << (1 << bit)) + 1) << (1 << bit) for bit in range(low)]
    for high in range(1 << inputs - low):
        yield columns + [ones * (high >> bit & 1) for bit in range(inputs - low)], ones


def _covers(
    graph: LogicGraph, inputs: list[int], rows: list[tuple[str, str]], mark: str, outputs: int
) -> list[int]:
    """Return, for each output, the OR of the cubes of the rows that give it `mark`."""
    is_dense = len(inputs) <= _MOST_DENSE_INPUTS and 4 * len(rows) >= 1 << len(inputs)
    if inputs and is_dense and not any("-" in cube for cube, _ in rows):
        indices, known, covers = [int(cube, 2) for cube, _ in rows], dict[bytes, int](), []
        for column in range(outputs):
            values = bytearray(1 << len(inputs))
            for index, (_, marks) in zip(indices, rows, strict=True):
                if marks[column] == mark:
                    values[index] = 1
            covers.append(function_of(graph, inputs, bytes(values), known))
        return covers
    covers = [FALSE] * outputs
    for cube, marks in rows:
        if mark in marks:
            product = product_of(graph, inputs, cube)
            for column, value in enumerate(marks):
                if value == mark:
                    covers[column] = graph.or_(covers[column], product)
    return covers
