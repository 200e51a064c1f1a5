"""Build a Qiskit circuit from a netlist, with one instruction for each gate."""

from contextlib import ExitStack
from functools import cache
from typing import Any

from qiskit.circuit import (
    ClassicalRegister,
    Measure,
    QuantumCircuit,
    QuantumRegister,
    Reset,
    library,
)
from qiskit.circuit.classical import expr

from netgen.netlist import Kind, Netlist
from netgen.netlist.gates import wire_of
from netgen.netlist.kinds import Angles
from netgen.netlist.registers import PHYSICAL, Register, registers_of, split_off_tests
from netgen.netlist.substitute import expand_composites

_FIXED = {
    Kind.X: library.XGate,
    Kind.Y: library.YGate,
    Kind.Z: library.ZGate,
    Kind.H: library.HGate,
    Kind.S: library.SGate,
    Kind.SDG: library.SdgGate,
    Kind.T: library.TGate,
    Kind.TDG: library.TdgGate,
    Kind.V: library.SXGate,
    Kind.VDG: library.SXdgGate,
    Kind.SWAP: library.SwapGate,
    Kind.RCCX: library.RCCXGate,
    Kind.MEASURE: Measure,
    Kind.RESET: Reset,
}


def exported(netlist: Netlist) -> Any:
    """Return the netlist as a `QuantumCircuit`."""
    netlist = expand_composites(netlist, (Kind.PERES, Kind.PERES_DG))
    registers = registers_of(netlist.wires, lambda name: "q" if name == PHYSICAL else name)
    theirs = {
        each: (ClassicalRegister if each.classical else QuantumRegister)(len(each.wires), each.name)
        for each in registers
    }
    circuit = QuantumCircuit(*theirs.values(), name=netlist.name, global_phase=netlist.global_phase)
    bits = [*circuit.qubits, *circuit.clbits]
    register_of = [register for register in registers for _ in register.wires]
    instruction = cache(_instruction)
    for gate in netlist.gates:
        controls, tests = split_off_tests(gate.controls, register_of)
        operands = [bits[wire_of(operand)] for operand in (*controls, *gate.targets)]
        written = [operands.pop()] if gate.kind is Kind.MEASURE else []
        polarities = tuple(control >= 0 for control in controls)
        with ExitStack() as blocks:
            for register, values in tests.items():
                blocks.enter_context(
                    circuit.if_test(_condition(register, theirs[register], values))
                )
            circuit.append(
                instruction(gate.kind, polarities, gate.angles), operands, written, copy=False
            )
    return circuit


def _instruction(kind: Kind, polarities: tuple[bool, ...], angles: Angles) -> Any:
    if kind is Kind.U:
        base = library.UGate(*angles) if any(angles[:2]) else library.PhaseGate(angles[2])
    else:
        base = _FIXED[kind]()
    if not polarities:
        return base
    state = sum(fires << index for index, fires in enumerate(polarities))
    return base.control(len(polarities), ctrl_state=state, annotated=False)


def _condition(register: Register, theirs: Any, values: dict[int, bool]) -> Any:
    number = sum(value << index for index, value in values.items())
    if len(values) == len(register.wires):
        return theirs, number
    if len(values) == 1:
        return theirs[min(values)], bool(number)
    return expr.equal(expr.bit_and(theirs, sum(1 << index for index in values)), number)
