"""The `simulate` command: run a circuit on some inputs, and print where each one leads."""

from __future__ import annotations

import re
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from netgen.cli.command import DONE, Commands, add_command
from netgen.errors import NetgenError

if TYPE_CHECKING:
    from netgen.netlist import Netlist
    from netgen.netlist.values import Side

_MOST_TERMS_SHOWN = 32
"""About one screen."""
_DIGITS = 6
"""Of an amplitude. A difference below 1e-6 does not count in a check either."""


def register(commands: Commands) -> None:
    """Add the command to the parser."""
    examples = [
        "netgen simulate out/schumacher_n10_lookup.real 0b0010011011 155 0x9b",
        "netgen simulate adder.qasm X=3 Y=5",
    ]
    parser = add_command(commands, "simulate", "run a circuit on some inputs", examples, run)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "inputs",
        nargs="+",
        metavar="INPUT",
        help="registers' values, as in X=3 Y=5; or a number for the free qubits, the first of them "
        "as bit 0; or a bit for every qubit",
    )
    parser.add_argument("--seed", type=int, default=0, help="picks the outcomes of measurements")


def run(arguments: Namespace) -> int:
    """Print each input's result, and return the exit status."""
    from netgen.formats import read
    from netgen.netlist.values import starting_state
    from netgen.simulation.single_input import simulate_with_bits

    netlist = read(arguments.file)
    shows_bits = _measures_data(netlist)
    inputs = _inputs(arguments.inputs)
    states = [
        _state(each, netlist) if isinstance(each, str) else starting_state(netlist, each)
        for each in inputs
    ]
    for given, state in zip(inputs, states, strict=True):
        result, bits = simulate_with_bits(netlist, state, arguments.seed)
        measured = _registers(bits, netlist) if shows_bits else ""
        shown = _as_bits if isinstance(given, str) else _as_values
        terms = sorted(result, key=lambda term: (-round(abs(result[term]), _DIGITS), term))
        start = shown(state, netlist, "input")
        if len(terms) == 1:
            phase = "" if isinstance(given, str) else _phase(result[terms[0]])
            print(f"{start} -> {shown(terms[0], netlist, 'output')}{phase}{measured}")
            continue
        print(f"{start} -> {len(terms):,} terms{measured}")
        for term in terms[:_MOST_TERMS_SHOWN]:
            print(f"  {result[term]:+.{_DIGITS}f}  {shown(term, netlist, 'output')}")
    return DONE


def _inputs(arguments: list[str]) -> list[str | dict[str, int]]:
    """Values such as X=3 Y=5 make one input, until a name comes again."""
    inputs: list[str | dict[str, int]] = []
    for word in (word for argument in arguments for word in argument.split() or [argument]):
        name, equals, number = word.rpartition("=")
        if not equals:
            inputs.append(word)
            continue
        try:
            value = int(number, 0)
        except ValueError:
            raise NetgenError(
                f"cannot read the value in {word!r}; write it like 3, -3, 0x9b or 0b11"
            ) from None
        if inputs and isinstance(inputs[-1], dict) and name not in inputs[-1]:
            inputs[-1][name] = value
        else:
            inputs.append({name: value})
    return inputs


def _state(text: str, netlist: Netlist) -> int:
    wires = netlist.wires[: netlist.qubits]
    free = [line for line, wire in enumerate(wires) if wire.constant is None]
    bits = re.fullmatch(r"(0b)?([01]+)", text)
    # A decimal number with as many digits as there are qubits would be out of range anyway.
    if bits and (bits[1] or text[0] == "0" or len(text) in (len(free), len(wires))):
        value = int(bits[2], 2)
        if len(bits[2]) == len(wires):
            return value
    elif re.fullmatch(r"[0-9]+|0x[0-9a-fA-F]+", text):
        value = int(text, 16 if "x" in text else 10)
    else:
        raise NetgenError(f"cannot read the input {text!r}; write it like X=3, 155 or 0b10011011")
    if value >> len(free):
        raise NetgenError(
            f"the input {text} does not fit the {len(free)} free qubits; write 0b before bits"
        )
    constants = sum((wire.constant or 0) << line for line, wire in enumerate(wires))
    return constants | sum((value >> bit & 1) << line for bit, line in enumerate(free))


def _measures_data(netlist: Netlist) -> bool:
    """The outcome of erasing an ancilla by measurement is random, and of no interest."""
    from netgen.netlist import Kind

    gates = netlist.gates
    measurements = gates.take((gates.kinds == Kind.MEASURE).nonzero()[0])
    return not {gate.targets[0] for gate in measurements} <= set(netlist.ancillas)


def _registers(bits: int, netlist: Netlist) -> str:
    """Write each classical register with its last bit first."""
    registers: dict[str, str] = {}
    for index, wire in enumerate(netlist.wires[netlist.qubits :]):
        name = wire.register[0] if wire.register else wire.name
        registers[name] = f"{bits >> index & 1}{registers.get(name, '')}"
    return "".join(f", {name} = 0b{value}" for name, value in registers.items())


def _as_bits(state: int, netlist: Netlist, side: Side) -> str:
    """Write a state with its last qubit first."""
    ancillas = set(netlist.ancillas)
    lines = [line for line in reversed(range(netlist.qubits)) if line not in ancillas]
    bits = "".join(str(state >> line & 1) for line in lines) or "0"
    return f"0b{bits} ({int(bits, 2)}){_stray_ancillas(state, netlist)}"


def _as_values(state: int, netlist: Netlist, side: Side) -> str:
    from netgen.netlist.values import named_registers, values_in, written

    values = values_in(state, named_registers(netlist, side).values())
    return written(values) + _stray_ancillas(state, netlist)


def _stray_ancillas(state: int, netlist: Netlist) -> str:
    stray = ", ".join(str(line) for line in netlist.ancillas if state >> line & 1)
    return f" with ancilla qubit {stray} at 1" if stray else ""


def _phase(amplitude: complex) -> str:
    rounded = complex(round(amplitude.real, _DIGITS), round(amplitude.imag, _DIGITS))
    if rounded == 1:
        return ""
    return ", phase -1" if rounded == -1 else f", phase {amplitude:+.{_DIGITS}f}"
