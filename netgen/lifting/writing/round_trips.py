"""Remove NOTs that take a qubit back to a value that it had, with no gate reading it between.

A decomposition moves parities about only to put phases on them. Once the phases have cancelled,
those CNOTs do nothing, and this is what clears them away.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from netgen.netlist import Gate
from netgen.netlist.gates import wire_of

_LONGEST_TRIP, _MOST_PASSES = 64, 4
"""These keep the time linear in the gates."""


class Step(NamedTuple):
    """A gate. For a NOT, also the values of its target before and after it."""

    gate: Gate
    before: int | None = None
    after: int | None = None


@dataclass(slots=True)
class _Change:
    """A NOT that stays so far, how many gates read its result, and whose results it reads."""

    index: int
    reads: list["_Change"]
    readers: int = 0


def without_round_trips(steps: Sequence[Step]) -> list[Gate]:
    """Return the gates of the steps, without the NOTs that amount to nothing."""
    for _ in range(_MOST_PASSES):
        count, steps = len(steps), _one_pass(steps)
        if len(steps) == count:
            break
    return [step.gate for step in steps]


def _one_pass(steps: Sequence[Step]) -> list[Step]:
    changes: defaultdict[int, list[_Change]] = defaultdict(list)
    removed = set()
    for index, (gate, before, after) in enumerate(steps):
        read = gate.wires if before is None else map(wire_of, gate.controls)
        reads = [changes[wire][-1] for wire in read if changes[wire]]
        for change in reads:
            change.readers += 1
        if before is None:
            continue
        own = changes[gate.targets[0]]
        own.append(_Change(index, reads))
        for length in range(1, min(len(own), _LONGEST_TRIP) + 1):
            if own[-length].readers:
                break
            if steps[own[-length].index].before == after:
                for change in own[-length:]:
                    removed.add(change.index)
                    for source in change.reads:
                        source.readers -= 1
                del own[-length:]
                break
    return [step for index, step in enumerate(steps) if index not in removed]
