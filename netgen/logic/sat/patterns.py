"""Inputs to simulate a graph on: random ones, and ones aimed at the ANDs that those miss."""

import random
from contextlib import closing

from netgen.budget import Budget
from netgen.logic.graph import AND, LogicGraph
from netgen.logic.sat.solver import Solver
from netgen.logic.structure import supports

_RARITY_SAMPLES = 1024
"""An AND that none of these makes true has about ten literals or more."""
_INPUTS_PER_RARE_AND = 16
"""Other logic can hide the AND's effect, but seldom on this many inputs."""
_CONFLICTS_PER_RARE_AND = 100
"""A plain product of literals needs none."""


def aimed_patterns(graph: LogicGraph, budget: Budget) -> list[int]:
    """Return inputs that make true the ANDs that random inputs leave false, if SAT finds any soon.

    Input k is bit k. The inputs that such an AND does not depend on are random.
    """
    generator, inputs = random.Random(0), len(graph.inputs)
    columns = [generator.getrandbits(_RARITY_SAMPLES) for _ in range(inputs)]
    literals = [2 * index for index, node in enumerate(graph.nodes) if node.operation == AND]
    values = graph.evaluate(columns, (1 << _RARITY_SAMPLES) - 1, literals)
    rare = {literal for literal, value in zip(literals, values, strict=True) if not value}
    widest = rare - {operand for literal in rare for operand in graph.nodes[literal >> 1][1:]}
    masks, patterns = supports(graph), []
    with closing(Solver(graph, budget)) as solver:
        for literal in sorted(widest):
            if budget and solver.ask([literal], _CONFLICTS_PER_RARE_AND):
                found, mask = solver.pattern(), masks[literal >> 1]
                others = (generator.getrandbits(inputs) for _ in range(_INPUTS_PER_RARE_AND))
                patterns += [found & mask | other & ~mask for other in others]
    return patterns


def random_columns(inputs: int, size: int, generator: random.Random) -> list[int]:
    """Return `size` patterns, a multiple of 8. Half are even, and the rest mostly 0s or mostly 1s.

    The first is all 0s and the second all 1s.
    """
    columns = []
    for _ in range(inputs):
        column = generator.getrandbits(size // 2)
        for draws in (3, 6):
            rare = -1
            for _ in range(draws):
                rare &= generator.getrandbits(size // 4)
            column = column << size // 4 | rare ^ (1 << size // 8) - 1
        columns.append(column & ~3 | 2)
    return columns
