"""Build a netlist from a Qiskit circuit.

Standard gates and controlled gates are taken as they are, so a multi-controlled NOT stays one
gate. Any other instruction is replaced by its definition, and control flow becomes conditions.
"""

import warnings
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from qiskit import circuit as qc
from qiskit.circuit.classical import expr, types
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.exceptions import QiskitError
from qiskit.transpiler.passes import HighLevelSynthesis

from netgen.errors import NetgenError, NetgenWarning
from netgen.formats import conditions
from netgen.formats.assembly import Assembler
from netgen.formats.collector import GateStore
from netgen.formats.conditions import Word
from netgen.formats.operations import Operation, finite_angle, moved
from netgen.formats.qasm.library import BUILTINS, RESET
from netgen.limits import MAX_LOOP_STEPS, require_gates_fit
from netgen.netlist import Gate, Netlist
from netgen.netlist.registers import unused_name
from netgen.textfile import quoted

WireOf = Mapping[Any, int]

_STANDARD = {name: gate.base_class for name, gate in get_standard_gate_name_mapping().items()}
_OUR_NAMES = {"rcccx": "rc3x", "global_phase": "gphase", "r": "U1q"}
_OPERATORS = {
    "BIT_NOT": "~",
    "LOGIC_NOT": "!",
    "BIT_AND": "&",
    "BIT_OR": "|",
    "BIT_XOR": "^",
    "LOGIC_AND": "&&",
    "LOGIC_OR": "||",
    "EQUAL": "==",
    "NOT_EQUAL": "!=",
    "LESS": "<",
    "LESS_EQUAL": "<=",
    "GREATER": ">",
    "GREATER_EQUAL": ">=",
    "SHIFT_LEFT": "<<",
    "SHIFT_RIGHT": ">>",
}


class _Program(Assembler):
    """An assembler that also knows the values of Qiskit's classical variables."""

    def __init__(self) -> None:
        super().__init__(GateStore(), lambda problem: warnings.warn(problem, NetgenWarning, 2))
        self.variables: dict[Any, Word] = {}


def imported(circuit: Any) -> Netlist:
    """Return a `QuantumCircuit` as a netlist. Raises `NetgenError` for what is not supported."""
    if not isinstance(circuit, qc.QuantumCircuit):
        raise NetgenError(f"expected a qiskit.QuantumCircuit, not a {type(circuit).__name__}")
    assembler = _Program()
    wires = [*_declared(assembler, circuit, False), *_declared(assembler, circuit, True)]
    _run(assembler, circuit, wires)
    return assembler.netlist(lambda wires, gates: Netlist(wires, gates, name=circuit.name))


def _declared(assembler: _Program, circuit: Any, classical: bool) -> list[int]:
    """Bits that are not exactly one register in order go into a register with a new name."""
    taken = {register.name for register in (*circuit.qregs, *circuit.cregs)}
    wires: list[int] = []

    def first_register(bit: Any) -> Any:
        return next((register for register, _ in circuit.find_bit(bit).registers), None)

    for register, run in groupby(circuit.clbits if classical else circuit.qubits, first_register):
        bits = list(run)
        is_whole = register is not None and bits == list(register)
        name = register.name if is_whole else unused_name("c" if classical else "q", taken)
        taken.add(name)
        wires += assembler.declare(name, len(bits), classical)
    return wires


def _run(assembler: _Program, circuit: Any, wires: Sequence[int]) -> None:
    """Add a circuit's instructions. `wires` stand for its qubits and then its classical bits."""
    wire_of = dict(zip((*circuit.qubits, *circuit.clbits), wires, strict=True))
    assembler.perform(Operation([], _number(circuit.global_phase, circuit)), [])
    for instruction in circuit.data:
        operation = instruction.operation
        operands = [wire_of[bit] for bit in (*instruction.qubits, *instruction.clbits)]
        if isinstance(operation, qc.Measure):
            assembler.measure(*operands)
        elif isinstance(operation, qc.Store):
            variable = operation.lvalue
            if not isinstance(variable, expr.Var) or not variable.standalone:
                raise NetgenError("assignments to bits are not supported, only measurements")
            value = Word.of(_word(assembler, operation.rvalue, wire_of))
            old = assembler.variables.get(variable)
            assembler.variables[variable] = assembler.assigned(value, old)
        elif isinstance(operation, qc.ControlFlowOp):
            _run_blocks(assembler, operation, operands, wire_of)
        elif instruction.clbits and getattr(operation, "definition", None) is not None:
            _run(assembler, operation.definition, operands)
        else:
            assembler.perform(_operation(operation), [[wire] for wire in operands])


def _run_blocks(assembler: _Program, flow: Any, operands: list[int], wire_of: WireOf) -> None:
    branches: list[tuple[conditions.Formula, Any]]
    if isinstance(flow, qc.IfElseOp):
        is_pair = isinstance(flow.condition, tuple)
        word = _word(assembler, flow.condition[0] if is_pair else flow.condition, wire_of)
        if is_pair:
            word = conditions.binary("==", word, int(flow.condition[1]))
        holds = Word.of(word).is_nonzero()
        branches = list(zip((holds, conditions.negation(holds)), flow.blocks, strict=False))
    elif isinstance(flow, qc.SwitchCaseOp):
        word, branches = _word(assembler, flow.target, wire_of), []
        for values, block in flow.cases_specifier():
            if any(value is qc.CASE_DEFAULT for value in values):
                holds = conditions.negation(conditions.any_of(each for each, _ in branches))
            else:
                matches = (conditions.binary("==", word, int(value)) for value in values)
                holds = conditions.any_of(match.is_nonzero() for match in matches)
            branches.append((holds, block))
    elif isinstance(flow, qc.ForLoopOp):
        values, variable, body = flow.params
        if len(values) * max(len(body), 1) > MAX_LOOP_STEPS:
            raise NetgenError(f"the loop would run past the limit of {MAX_LOOP_STEPS:,} statements")
        for value in values:
            is_used = variable is not None and variable in body.parameters
            _run(
                assembler, body.assign_parameters({variable: value}) if is_used else body, operands
            )
        return
    elif flow.name == "box":
        branches = [(True, flow.blocks[0])]
    else:
        raise _unsupported(flow)
    for holds, block in branches:
        with assembler.condition(holds) as can_hold:
            if can_hold:
                _run(assembler, block, operands)


def _word(assembler: _Program, node: Any, wire_of: WireOf) -> Word | int:
    """Return the value of a bit, a register or a classical expression."""

    def of(part: Any) -> Word | int:
        return _word(assembler, part, wire_of)

    if isinstance(node, qc.Clbit | qc.ClassicalRegister):
        return assembler.word(
            [wire_of[b] for b in ([node] if isinstance(node, qc.Clbit) else node)]
        )
    if isinstance(node, expr.Var) and not node.standalone:
        return of(node.var)
    if isinstance(node, expr.Var) and node in assembler.variables:
        return assembler.variables[node]
    if isinstance(node.type, types.Bool | types.Uint):
        width = getattr(node.type, "width", 1)
        if isinstance(node, expr.Value):
            return Word(tuple(Word.of(int(node.value)).extended(width)))
        if isinstance(node, expr.Cast):
            word = Word.of(of(node.operand))
            is_bool = isinstance(node.type, types.Bool)
            return Word((word.is_nonzero(),) if is_bool else tuple(word.extended(width)[:width]))
        if isinstance(node, expr.Index) and isinstance(node.index, expr.Value):
            return Word(
                (Word.of(of(node.target)).extended(node.index.value + 1)[node.index.value],)
            )
        if isinstance(node, expr.Unary) and node.op.name in _OPERATORS:
            return conditions.unary(_OPERATORS[node.op.name], Word.of(of(node.operand)))
        if isinstance(node, expr.Binary) and node.op.name in _OPERATORS:
            is_shift = node.op.name.startswith("SHIFT") and isinstance(node.right, expr.Value)
            right = node.right.value if is_shift else of(node.right)
            return conditions.binary(_OPERATORS[node.op.name], of(node.left), right)
    raise NetgenError("classical inputs and arithmetic are not supported; test measured bits")


def _operation(gate: Any) -> Operation:
    """Return an instruction that has no classical bits, with its exact phase."""
    if isinstance(gate, qc.Barrier | qc.Delay):
        return Operation([])
    if isinstance(gate, qc.Reset):
        return RESET.make()
    if isinstance(gate, qc.AnnotatedOperation):
        return _annotated(gate)
    name = _OUR_NAMES.get(gate.name, gate.name)
    if name in BUILTINS and _STANDARD.get(gate.name) is getattr(gate, "base_class", gate):
        return BUILTINS[name].make(*(_number(each, gate) for each in gate.params))
    if isinstance(gate, qc.ControlledGate):
        base, controls = gate.base_gate, gate.num_ctrl_qubits
        if gate.num_qubits == controls + base.num_qubits:
            if isinstance(base, _STANDARD["u"]) and len(gate.params) == 4:  # A CU, with its phase.
                *angles, phase = (_number(each, gate) for each in gate.params)
                inner = BUILTINS["u3"].make(*angles)._replace(phase=phase)
            else:
                inner = _operation(base)
            return inner.controlled(_polarities(gate))
    return _defined(gate)


def _annotated(gate: Any) -> Operation:
    operation = _operation(gate.base_op)
    for modifier in gate.modifiers:
        if isinstance(modifier, qc.InverseModifier):
            operation = operation.inverse()
        elif isinstance(modifier, qc.ControlModifier):
            operation = operation.controlled(_polarities(modifier))
        else:
            operation = operation.power(_number(modifier.power, gate))
    return operation


def _defined(gate: Any) -> Operation:
    if gate.num_clbits or not gate.num_qubits:
        raise _unsupported(gate)
    try:
        definition = getattr(gate, "definition", None)
        if definition is None:  # Permutations, Cliffords and the like are synthesised on demand.
            alone = qc.QuantumCircuit(gate.num_qubits)
            alone.append(gate, alone.qubits)
            definition = HighLevelSynthesis(qubits_initially_zero=False)(alone)
            if gate.name in definition.count_ops():
                raise _unsupported(gate)
    except QiskitError as error:
        raise _unsupported(gate) from error
    gates: list[Gate] = []
    phase = _number(definition.global_phase, gate)
    for instruction in definition.data:
        inner = _operation(instruction.operation)
        wires = [definition.find_bit(qubit).index for qubit in instruction.qubits]
        gates += (moved(each, wires) for each in inner.gates)
        phase += inner.phase
        require_gates_fit(len(gates), "the circuit")
    return Operation(gates, phase)


def _polarities(controlled: Any) -> list[bool]:
    return [bool(controlled.ctrl_state >> bit & 1) for bit in range(controlled.num_ctrl_qubits)]


def _number(parameter: Any, gate: Any) -> float:
    try:
        return finite_angle(float(parameter))
    except (TypeError, RuntimeError):
        raise NetgenError(
            f"{quoted(gate.name)} has the unbound parameter {quoted(str(parameter))}; "
            "give it a value with assign_parameters"
        ) from None


def _unsupported(instruction: Any) -> NetgenError:
    return NetgenError(f"Qiskit's {quoted(instruction.name)} instruction is not supported")
