"""Oracles for a table that has no structure, such as an S-box, on about as many ancillas as inputs.

The inputs are split into a few low ones and the high ones. Every product of low inputs is kept, so
any function of them is an XOR. The products of high inputs are visited one at a time, and each is
multiplied by its coefficients in the algebraic normal form, which are such functions.
"""

from collections import defaultdict
from collections.abc import Iterator

from netgen.logic.graph import LogicGraph
from netgen.logic.tables import all_ones, output_tables, set_bits, variable_tables
from netgen.netlist import Gate
from netgen.netlist.gates import flip
from netgen.synthesis.oracles.evicting import Factor, product_gates
from netgen.synthesis.oracles.plans import on_used_ancillas
from netgen.synthesis.oracles.uncomputing import Circuit, without_adjacent_pairs

_MOST_INPUTS, _MOST_MONOMIALS = 12, 30_000
"""Past these, making the lookups would take seconds."""


def lookups(graph: LogicGraph) -> Iterator[Circuit]:
    """Yield an oracle for each number of low inputs. The outputs may start with any value."""
    inputs = len(graph.inputs)
    if inputs > _MOST_INPUTS:
        return
    polynomials = output_tables(graph)[0]
    for variable, mask in enumerate(variable_tables(inputs)):
        polynomials = [table ^ table << (1 << variable) & mask for table in polynomials]
    if sum(map(int.bit_count, polynomials)) <= _MOST_MONOMIALS:
        for low in range(1, (inputs + 1) // 2 + 1):
            yield _lookup(polynomials, inputs, low)


def _lookup(polynomials: list[int], inputs: int, low: int) -> Circuit:
    ports = inputs + len(polynomials)
    qubits = {1 << k: k for k in range(inputs)}  # The qubit of each product, by its mask of inputs.
    holding, fresh = [], ports
    for monomial in range(1, 1 << low):
        if (lowest := monomial & -monomial) != monomial:
            holding.append(flip(fresh, qubits[lowest], qubits[monomial ^ lowest]))
            qubits[monomial], fresh = fresh, fresh + 1

    def visit(high: int, below: int) -> list[Gate]:
        """Return the gates for a product of high inputs, and for its multiples by earlier ones."""
        gates = []
        coefficients = [each >> high & all_ones(low) for each in polynomials]
        for coefficient, mask in _fewest_products(coefficients).items():
            factors = [Factor(frozenset(set_bits(coefficient & ~1)), coefficient & 1)]
            factors += [Factor(frozenset([high]))] if high else []
            gates += product_gates(factors, qubits, [inputs + k for k in set_bits(mask)])
        for variable in range(low, below):
            child, loading = high | 1 << variable, []
            if high:
                qubits[child] = fresh + high.bit_count() - 1
                loading.append(flip(qubits[child], qubits[high], variable))
            if inside := visit(child, variable):
                gates += [*loading, *inside, *loading]
        return gates

    gates = without_adjacent_pairs([*holding, *visit(0, inputs), *reversed(holding)])
    return on_used_ancillas(gates, ports)


def _fewest_products(coefficients: list[int]) -> dict[int, int]:
    """Return sums of low products, each with the mask of the outputs that it is added to.

    Either outputs with the same sum go together, or products that have the same outputs do.
    """
    by_output: defaultdict[int, int] = defaultdict(int)
    outputs_of: defaultdict[int, int] = defaultdict(int)
    for output, coefficient in enumerate(coefficients):
        if coefficient:
            by_output[coefficient] |= 1 << output
        for monomial in set_bits(coefficient):
            outputs_of[monomial] |= 1 << output
    by_mask: defaultdict[int, int] = defaultdict(int)
    for monomial, mask in outputs_of.items():
        by_mask[mask] |= 1 << monomial
    return min(dict(by_output), {each: mask for mask, each in by_mask.items()}, key=len)
