"""The cost of a circuit's parts, arranged for a reader.

A loop in a program leaves statements whose names differ only in a number, such as "peel 1" to
"peel 63". They are summed into one row here. `Stats` itself keeps them apart.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, astuple
from typing import Any

from netgen.analysis.figures import UNNAMED, Cost, Stats
from netgen.netlist.counts import COUNT_TITLES
from netgen.passes.pipeline import PassRecord

_NUMBER = re.compile(r"(?<![A-Za-z_0-9])[0-9]+")
_LONGEST_NAME = 48
_COLUMNS = {
    "gates": "gates",
    "toffoli": "Toffolis",
    "cx": "CNOTs",
    "t": "T gates",
    "depth": "on critical path",
}


def grouped(costs: Sequence[Cost]) -> list[Cost]:
    """Return the costs, with those whose names differ only in their numbers summed."""
    names = _group_names(cost.name for cost in costs)
    groups: dict[str, list[Cost]] = {}
    for cost in costs:
        groups.setdefault(names[cost.name], []).append(cost)
    return [_summed(name, members) for name, members in groups.items()]


def grouped_path(figures: Stats) -> list[tuple[str, int]]:
    """Return the critical path, with neighbouring statements of one group joined."""
    names = _group_names(cost.name for cost in figures.statements)
    path: list[tuple[str, int]] = []
    for name, length in figures.critical_path:
        earlier = path.pop()[1] if path and path[-1][0] == names[name] else 0
        path.append((names[name], earlier + length))
    return path


def cost_rows(
    figures: Stats, what: str, most_rows: int
) -> tuple[list[dict[str, Any]], dict[str, str]]:
    """Return the rows and the column titles for the cost by "statement" or by "subroutine".

    The largest come first, and whatever does not fit is summed in the last row. There are no rows
    if they would say little: if there is one part, or most gates have no name, or the subroutines
    are just the statements.
    """
    parts = figures.statements if what == "statement" else figures.subroutines
    costs = grouped(parts)
    unnamed = sum(cost.gates for cost in costs if cost.name == UNNAMED)
    repeats_statements = what != "statement" and parts == figures.statements
    if len(costs) < 2 or 2 * unnamed > figures.gates or repeats_statements:
        return [], {}
    costs.sort(key=lambda cost: -cost.gates)
    if len(costs) > most_rows:
        rest = costs[most_rows - 1 :]
        costs[most_rows - 1 :] = [_summed(f"{len(rest):,} others", rest)]
    shown = figures.shown_totals()
    titles = {key: title for key, title in _COLUMNS.items() if key in shown}
    rows = [asdict(cost) | {"name": cost.name[:_LONGEST_NAME]} for cost in costs]
    return rows, {"name": what, **titles}


def pass_columns(records: Sequence[PassRecord]) -> dict[str, str]:
    """Return the counts that a table of these passes should show, as keys and titles.

    A count that is always 0 is left out. So is the T count on the way to the `cx` gate set, where
    T gates are not removed but merged into rotations.
    """
    stages = [counts for record in records for counts in (record.before, record.after)]
    hides_t = any(record.name in ("lower to cx", "merge one-qubit gates") for record in records)
    titles = COUNT_TITLES | {"paired": "relative-phase Toffolis"}
    return {
        key: title
        for key, title in titles.items()
        if any(getattr(counts, key) for counts in stages) and not (key == "t" and hides_t)
    }


def _summed(name: str, costs: Sequence[Cost]) -> Cost:
    return Cost(name, *map(sum, zip(*(astuple(cost)[1:] for cost in costs), strict=True)))


def _group_names(names: Iterable[str]) -> dict[str, str]:
    """Map each name to that of its group: "peel 1 to 63", or "X += # (12 statements)"."""
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(_NUMBER.sub("#", name), []).append(name)
    titles: dict[str, str] = {}
    for pattern, members in groups.items():
        title = members[0] if len(members) == 1 else f"{pattern} ({len(members):,} statements)"
        if len(members) > 1 and re.fullmatch(r"[\w ]+ #", pattern):
            numbers = sorted(
                (each[len(pattern) - 1 :] for each in members), key=lambda n: (len(n), n)
            )
            title = f"{pattern[:-1]}{numbers[0]} to {numbers[-1]}"
        titles |= dict.fromkeys(members, title)
    return titles
