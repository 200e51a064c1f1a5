"""Make the question about a circuit and a Python function of its registers."""

import inspect
import operator
import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from netgen.errors import NetgenError
from netgen.netlist import Netlist
from netgen.netlist.values import named_registers, values_in, written
from netgen.netlist.wires import Bus
from netgen.verify.measurements import without_idle_bits
from netgen.verify.notation import Notation
from netgen.verify.question import Question, Subset
from netgen.verify.sides import Computed
from netgen.verify.verdict import clause, held_clauses, name_list

_PHASE = "phase"
_WORK_PER_CALL = 2_000
"""A simple function takes a quarter of this. It stops `compare` at 2^20 inputs, or five seconds."""
_CORNER_CASES = 4096
"""Enough to meet most pairs of four-bit values, in a tenth of a second."""
_SMALL_WIDTHS = (2, 3, 4, 4, 4, 5, 5, 6, 8)
"""A test on small numbers, such as X * Y == 143, is true only where every register is small."""


@dataclass(frozen=True, kw_only=True)
class _RegisterNotation(Notation):
    """X=3 Y=5, which is what `simulate` takes."""

    inputs: list[Bus]
    outputs: list[Bus]
    others: dict[int, str]
    """The qubits that start at 0 and are in no register, which are named only where they are 1."""

    def input(self, state: int) -> str:
        return written(values_in(state, self.inputs))

    def actual(self, state: int, unknown: int = 0, wrong: int = 0) -> str:
        text = written(values_in(state, self.outputs))
        stray = [name for qubit, name in self.others.items() if state >> qubit & 1]
        return f"{text} with {name_list(stray)} at 1" if stray else text


class _Field:
    """Reads and writes one register of a state. Most registers are one run of qubits."""

    def __init__(self, bus: Bus) -> None:
        self.width, self._is_signed = len(bus.wires), bus.signed
        self._runs: list[list[int]] = []
        for bit, qubit in enumerate(bus.wires):
            if bit and qubit == bus.wires[bit - 1] + 1:
                self._runs[-1][2] = 2 * self._runs[-1][2] + 1
            else:
                self._runs.append([bit, qubit, 1])

    def read(self, state: int) -> int:
        value = 0
        for bit, qubit, mask in self._runs:
            value |= (state >> qubit & mask) << bit
        return value - (value >> self.width - 1 << self.width) if self._is_signed else value

    def write(self, state: int, value: int) -> int:
        for bit, qubit, mask in self._runs:
            state = state & ~(mask << qubit) | (value >> bit & mask) << qubit
        return state


def register_question(
    netlist: Netlist, function: Callable[..., Any], where: Callable[..., Any] | None
) -> Question:
    """Return the question whether the circuit changes its registers as the function says.

    Qubits with a constant start at it. Whatever the function does not return must end as it began,
    unless it is garbage. Raises `NetgenError` if the function names an unknown register.
    """
    netlist = without_idle_bits(netlist)
    wires = dict(enumerate(netlist.wires[: netlist.qubits]))
    inputs, outputs = (named_registers(netlist, side) for side in ("input", "output"))
    held = {qubit: wire.constant for qubit, wire in wires.items() if wire.constant is not None}
    garbage = {qubit for qubit, wire in wires.items() if wire.garbage}
    changeable = {
        name: bus for name, bus in (inputs | outputs).items() if garbage.isdisjoint(bus.wires)
    }
    meaning = _Meaning(_called_with_registers(function, inputs), changeable)
    subset = None
    if where is not None:
        subset = Subset(
            "only the inputs that `where` accepts count", _called_with_registers(where, inputs)
        )
    free = [bus for bus in inputs.values() if not held.keys() >= set(bus.wires)]
    corners = _corner_cases(free, held)
    probe = next(filter(subset.contains, corners), None) if subset else corners[0]
    meaning.has_phase = probe is not None and meaning.returns_phase(probe)
    reference = Computed(
        netlist.qubits,
        meaning.value,
        _WORK_PER_CALL,
        lambda question, most: [corners[:most]],
        sign=meaning.sign if meaning.has_phase else None,
    )
    said = held_clauses([(wires[qubit].name, value) for qubit, value in held.items()])
    if garbage:
        names = [wires[qubit].name for qubit in sorted(garbage)]
        said.append(clause("the garbage on", names, "is ignored", "is ignored"))
    return Question(
        netlist,
        reference,
        held,
        [qubit for qubit in wires if qubit not in garbage],
        subset,
        notation=_notation(netlist, free, changeable),
        assumptions=(*said, subset.description) if subset else tuple(said),
    )


class _Meaning:
    """The function on whole states."""

    def __init__(self, call: Callable[[int], Any], registers: dict[str, Bus]) -> None:
        self._call, self.has_phase = lru_cache(maxsize=1 << 16)(call), False
        self._fields = {name: _Field(bus) for name, bus in registers.items()}

    def returns_phase(self, state: int) -> bool:
        return _PHASE in self._results(state) and _PHASE not in self._fields

    def value(self, state: int) -> int:
        if self.returns_phase(state) != self.has_phase:
            raise NetgenError(f"the function must return {_PHASE!r} on every input, or on none")
        end = state
        for name, value in self._results(state).items():
            if name in self._fields:
                end = self._fields[name].write(end, _whole(name, value))
            elif name != _PHASE:
                raise NetgenError(
                    f"the function returns {name!r}, but the registers that it can change are "
                    f"{name_list(list(self._fields))}"
                )
        return end

    def sign(self, state: int) -> bool:
        phase = self._results(state)[_PHASE]
        if isinstance(phase, bool | np.bool_) or phase not in (1, -1):
            raise NetgenError(f"{_PHASE!r} must be 1 or -1, not {phase!r}")
        return bool(phase == -1)

    def _results(self, state: int) -> Mapping[str, Any]:
        results = self._call(state)
        if not isinstance(results, dict | Mapping):
            raise NetgenError(
                "the function must return the registers that change, as in "
                f"{{'X': X + Y}}, and not {results!r}"
            )
        return results


def _called_with_registers(
    function: Callable[..., Any], registers: dict[str, Bus]
) -> Callable[[int], Any]:
    """Return the function of a state that passes on the registers which `function` asks for."""
    names: list[str] = []
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            names += registers
        elif name in registers and parameter.kind is not parameter.POSITIONAL_ONLY:
            names.append(name)
        elif parameter.default is parameter.empty:
            raise NetgenError(
                f"the function takes {name}, but the circuit's registers are "
                f"{name_list(list(registers)) or 'none'}; it gets them by name"
            )
    fields = {name: _Field(registers[name]) for name in names}

    def call(state: int) -> Any:
        values = {name: field.read(state) for name, field in fields.items()}
        try:
            return function(**values)
        except Exception as error:
            error.add_note(f"netgen called the function with {written(values)}")
            raise

    return call


def _whole(name: str, value: Any) -> int:
    try:
        return int(value) if isinstance(value, np.bool_) else operator.index(value)
    except TypeError:
        raise NetgenError(f"the function gives {name} as {value!r}, not a whole number") from None


def _corner_cases(registers: list[Bus], held: dict[int, int]) -> list[int]:
    """Return inputs with small values, long carries and near ties, which random ones never have."""
    generator, states = random.Random(0), []
    fields, constants = list(map(_Field, registers)), sum(1 << qubit for qubit in held)
    ones = sum(value << qubit for qubit, value in held.items())
    for _ in range(_CORNER_CASES):
        state, previous = 0, 0
        for field in generator.sample(fields, len(fields)):
            base = generator.choice(
                (0, -1, previous, -previous, generator.getrandbits(field.width))
            )
            nudge = generator.getrandbits(field.width) >> generator.randint(0, field.width)
            previous = base ^ generator.choice((nudge, 0, 1 << nudge.bit_length() >> 1))
            state = field.write(state, previous)
        states.append(state & ~constants | ones)
        state, bits = 0, generator.choice(_SMALL_WIDTHS)
        for field in fields:
            state = field.write(state, generator.getrandbits(bits))
        states.append(state & ~constants | ones)
    return list(dict.fromkeys(states))


def _notation(netlist: Netlist, inputs: list[Bus], changeable: dict[str, Bus]) -> Notation:
    """Show each qubit's end once: in an output bus if it has one, or else in its input register."""
    outputs, covered = [], set(netlist.ancillas)
    is_declared = {bus.name for bus in netlist.buses if bus.side == "output"}
    for bus in sorted(changeable.values(), key=lambda bus: bus.name not in is_declared):
        if covered.isdisjoint(bus.wires):
            outputs.append(bus)
            covered.update(bus.wires)
    others = {qubit: netlist.wires[qubit].name for qubit in netlist.ancillas}
    outputs.sort(key=lambda bus: bus.wires[0])
    return _RegisterNotation(inputs=inputs, outputs=outputs, others=others)
