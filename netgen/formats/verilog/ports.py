"""How lines are grouped into ports. Each group is a pair, NAME_in and NAME_out."""

from typing import NamedTuple

from netgen.formats.names import legal_names
from netgen.netlist import Netlist


class Port(NamedTuple):
    name: str
    width: int | None
    """None for a scalar."""

    def bits(self, suffix: str) -> list[str]:
        if self.width is None:
            return [self.name + suffix]
        return [f"{self.name}{suffix}[{index}]" for index in range(self.width)]


def ports_of(netlist: Netlist) -> list[Port]:
    """In wire order. An input bus or a run of ancillas on neighbouring wires is one vector."""
    buses = {
        bus.wires[0]: bus
        for bus in netlist.buses
        if bus.side == "input"
        and bus.wires
        and bus.wires == tuple(range(bus.wires[0], bus.wires[0] + len(bus.wires)))
    }
    ports: list[Port] = []
    wires, index = netlist.wires, 0
    while index < len(wires):
        if index in buses:
            ports.append(Port(buses[index].name, len(buses[index].wires)))
        elif wires[index].ancilla:
            stop = next((i for i in range(index, len(wires)) if not wires[i].ancilla), len(wires))
            ports.append(Port("ancilla", stop - index))
        else:
            ports.append(Port(wires[index].name, None))
        index += ports[-1].width or 1
    names = legal_names((port.name for port in ports), prefix_for_digits="line_")
    return [port._replace(name=name) for port, name in zip(ports, names, strict=True)]
