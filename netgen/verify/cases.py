"""Check a circuit against a function on its first qubits, given in Python or as a list of cases."""

from collections.abc import Callable
from dataclasses import dataclass

from netgen.errors import NetgenError
from netgen.netlist import Netlist
from netgen.simulation.bitsliced import States
from netgen.verify.driver import ask
from netgen.verify.measurements import without_idle_bits
from netgen.verify.methods.findings import Attempt, Finding
from netgen.verify.notation import Notation
from netgen.verify.question import Question, Subset
from netgen.verify.sides import Computed, LogicSide
from netgen.verify.verdict import Check

_WORK_PER_CASE, _WORK_PER_BIT = 100, 100
"""Looking a case up takes a microsecond. A function such as f takes that for each of its bits."""


@dataclass(frozen=True)
class Cases:
    """Basis states on the first `width` qubits. All other qubits start at 0 and must end at 0.

    They are `exhaustive` if they are all the inputs that the circuit is meant for.
    """

    width: int
    inputs: States
    expected: States
    exhaustive: bool

    def reversed(self) -> "Cases":
        """Return the cases of the inverse function."""
        return Cases(self.width, self.expected, self.inputs, self.exhaustive)


def check_cases(netlist: Netlist, cases: Cases) -> Check:
    """Check that each input reaches its output, with one phase for all and on every outcome.

    Raises `NetgenError` if the cases do not fit the circuit, and `Undecided` if a state grows
    too large to simulate.
    """
    if not len(cases.inputs) or len(cases.inputs) != len(cases.expected):
        raise NetgenError("a check needs at least one input, and one expected output for each")
    values: dict[int, int] = {}
    for start, end in zip(map(int, cases.inputs), map(int, cases.expected), strict=True):
        if values.setdefault(start, end) != end:
            raise NetgenError(f"the cases give two outputs for the input {start}")
    inputs = list(values)
    members = (lambda: inputs) if cases.exhaustive else None
    subset = Subset("", values.__contains__, len(inputs), members, lambda count: inputs)
    function = Computed(cases.width, values.__getitem__, _WORK_PER_CASE)
    return ask(function_question(netlist, function, subset))


def check_function(
    netlist: Netlist,
    width: int,
    value: Callable[[int], int],
    subset: Subset | None = None,
    *,
    prove: bool = False,
    proof: Callable[[Question, Attempt], Finding | None] | None = None,
) -> Check:
    """Check that the circuit takes |x, 0...0> to |value(x), 0...0>, for x of `width` bits.

    With a `subset`, only its members count. `proof` is as in `Computed`. Raises `Undecided` if a
    state grows too large to simulate, or if `prove` is set and there is no proof.
    """
    function = Computed(width, value, _WORK_PER_BIT * width, proof=proof)
    return ask(function_question(netlist, function, subset), prove=prove)


def function_question(
    circuit: Netlist | LogicSide, function: Computed, subset: Subset | None = None
) -> Question:
    """Return the question whether the circuit computes the function, with all other qubits at 0."""
    if circuit.qubits < function.width:
        raise NetgenError(
            f"the circuit has {circuit.qubits} qubits, too few for {function.width} bits of data"
        )
    return Question(
        without_idle_bits(circuit) if isinstance(circuit, Netlist) else circuit,
        function,
        dict.fromkeys(range(function.width, circuit.qubits), 0),
        list(range(circuit.qubits)),
        subset,
        notation=Notation(width=circuit.qubits, data_width=function.width),
        assumptions=(subset.description,) if subset and subset.description else (),
    )
