"""Prove two classical sides equal by SAT sweeping, or find an input on which they differ.

A miter feeds the same inputs to both sides in one graph. It has a goal for each compared output,
which is true where the sides differ.
"""

from netgen.budget import SECOND, Budget
from netgen.logic.sat import satisfy_any
from netgen.logic.sat.parity_graph import ParityGraph
from netgen.netlist import Netlist
from netgen.verify.methods.findings import WORK_PER_SECOND, Attempt, Equal, Finding, Witness
from netgen.verify.methods.simulation.classical import work_per_input
from netgen.verify.question import Question
from netgen.verify.sides import LogicSide, add_logic


def sweeping(question: Question, attempt: Attempt) -> Finding:
    """Merge the inner values that a SAT solver proves equal, up to the outputs.

    This gets at most half the work that trying every input would take.
    """
    budget = attempt.budget
    if not attempt.is_patient:
        exhaustive = question.input_count * work_per_input(question) * SECOND / WORK_PER_SECOND
        budget = Budget(min(budget.left, exhaustive / 2))
    return sweep_miter(question, budget)


def stronger(question: Question, attempt: Attempt) -> Equal | None:
    """Prove the sides equal whatever their ancillas hold.

    A netlist that a synthesis tool made from an export is, and this proof is far easier, because
    it need not show that the ancillas return to 0.
    """
    assert question.stronger is not None
    finding = sweep_miter(question.stronger(), attempt.budget)
    return finding if isinstance(finding, Equal) else None


def sweep_miter(question: Question, budget: Budget) -> Finding:
    """Compare two sides that are logic or classical circuits. Raises `Undecided` at the budget."""
    assert isinstance(question.reference, Netlist | LogicSide)
    graph, held = ParityGraph(), question.held
    wires = range(question.qubits)
    starts = [held[wire] if wire in held else graph.add_input(f"x{wire}") for wire in wires]
    expected = add_logic(question.reference, graph, starts)
    reference_end = len(graph.nodes)
    actual = add_logic(question.circuit, graph, starts)
    goals = []
    for wire in question.compared:
        (wanted, is_free), (value, is_unknown) = expected[wire], actual[wire]
        goals.append(graph.and_(graph.or_(graph.xor(wanted, value), is_unknown), is_free ^ 1))
    pattern = satisfy_any(graph, goals, budget, reference_end)
    if pattern is None:
        return Equal()
    free = [wire for wire in wires if wire not in held]
    ones = (wire for bit, wire in enumerate(free) if pattern >> bit & 1)
    return Witness((question.first_input | sum(1 << wire for wire in ones),))
