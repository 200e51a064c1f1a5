"""When each gate can run, and when each qubit is in use.

Time is given in two ways. A gate's index is its place in the file. Its layer is the first step in
which it can run, if gates on different wires run at once.
"""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from netgen.analysis.depth import critical_path, layers_and_slack
from netgen.analysis.lifetimes import Lifetimes, ancilla_lifetimes, constant_lines
from netgen.netlist import Netlist


class Lifetime(NamedTuple):
    """A stretch in which an ancilla is in use. Both ends are included."""

    qubit: int
    name: str
    first_gate: int
    last_gate: int
    first_layer: int
    last_layer: int
    restored: bool


@dataclass(frozen=True)
class Timeline:
    """A circuit over time, as plain lists. docs/analysis.md defines each."""

    critical_path: list[int]
    layers: list[int]
    slack: list[int]
    lifetimes: list[Lifetime]
    qubits_by_gate: list[int]
    qubits_by_layer: list[int]

    def as_dict(self) -> dict[str, Any]:
        """Return plain data, ready for JSON."""
        data = {field.name: getattr(self, field.name) for field in fields(self)}
        return data | {"lifetimes": [lifetime._asdict() for lifetime in self.lifetimes]}


def timeline(netlist: Netlist) -> Timeline:
    """Return the critical path, each gate's slack, ancilla lifetimes and the qubits in use."""
    layers, slack = layers_and_slack(netlist)
    depth = int(layers.max(initial=-1)) + 1
    by_gate = ancilla_lifetimes(netlist)
    by_layer = Lifetimes(
        by_gate.wires,
        layers[by_gate.starts],
        np.where(by_gate.restored, layers[by_gate.stops - 1] + 1, depth),
        by_gate.restored,
    )
    columns = (
        by_gate.wires.tolist(),
        [netlist.wires[wire].name for wire in by_gate.wires.tolist()],
        *(ends.tolist() for each in (by_gate, by_layer) for ends in (each.starts, each.stops - 1)),
        by_gate.restored.tolist(),
    )
    inputs = netlist.qubits - len(constant_lines(netlist))
    return Timeline(
        critical_path=critical_path(netlist).tolist(),
        layers=layers.tolist(),
        slack=slack.tolist(),
        lifetimes=[Lifetime(*row) for row in zip(*columns, strict=True)],
        qubits_by_gate=(inputs + by_gate.live_counts(len(netlist.gates))).tolist(),
        qubits_by_layer=(inputs + by_layer.live_counts(depth)).tolist(),
    )
