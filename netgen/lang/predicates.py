"""The terms that conditions are made of, and the gates that compute them.

A test is computed into a flag, which is an ancilla. The flags of its parts are kept until the
whole is uncomputed, so the cost is linear however deeply `&`, `|` and `^` are nested.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from typing import Literal

from netgen.arithmetic.multi_control import toggle
from netgen.netlist.builder import Builder
from netgen.netlist.gates import wire_of


@dataclass(frozen=True, eq=False, repr=False)
class Test:
    """A truth value that is yet to be computed."""

    reads: frozenset[int]
    xor_into: Callable[[int, Sequence[int]], None]
    """Flips a wire if the test holds, given the controls of its parts or its operand's wires."""
    operand: Callable[[], AbstractContextManager[Sequence[int]]] = lambda: nullcontext(())
    """Holds a value that has to be worked out before it can be compared."""
    parts: tuple[Term, ...] = ()
    joined_by: Literal["&", "^"] | None = None
    negated: bool = False
    identity: object = field(default_factory=object)
    """Shared with its negation, so that one flag serves both."""

    def __invert__(self) -> Test:
        return replace(self, negated=not self.negated)


NEVER = Test(frozenset(), lambda wire, inputs: None)

Term = int | Test
"""A control (`wire` or `~wire`), or a test."""


def wires_read(terms: Iterable[Term]) -> frozenset[int]:
    """Return the wires on which the terms depend."""
    reads = ({wire_of(term)} if isinstance(term, int) else term.reads for term in terms)
    return frozenset[int]().union(*reads)


def all_of(builder: Builder, terms: tuple[Term, ...]) -> Term:
    """Return one term that holds where all of these do."""
    if len(terms) <= 1:
        return terms[0] if terms else ~NEVER

    def xor_into(wire: int, controls: Sequence[int]) -> None:
        distinct = dict.fromkeys(controls)
        if not any(~control in distinct for control in distinct):
            toggle(builder, wire, list(distinct))

    return Test(wires_read(terms), xor_into, parts=terms, joined_by="&")


def either_but_not_both(builder: Builder, first: Term, second: Term) -> Test:
    """Return the XOR of two terms. A chain of XORs becomes one test."""
    parts, negated = list[Term](), False
    for term in (first, second):
        if isinstance(term, Test) and term.joined_by == "^":
            parts += term.parts
            negated ^= term.negated
        else:
            parts.append(term)

    def xor_into(wire: int, controls: Sequence[int]) -> None:
        builder.extend((control, wire) for control in controls)

    reads = wires_read((first, second))
    return Test(reads, xor_into, parts=tuple(parts), joined_by="^", negated=negated)


def xor_test(builder: Builder, target: int, test: Test) -> None:
    """Flip the target where the test holds, without a flag for the test itself."""
    with holding(builder, test.parts) if test.parts else test.operand() as inputs:
        test.xor_into(target, inputs)
    if test.negated:
        builder.flip(target)


@contextmanager
def holding(builder: Builder, terms: Sequence[Term]) -> Iterator[list[int]]:
    """Compute the terms, yield a control for each, and then uncompute them."""
    flags: dict[object, int] = {}

    def control_of(term: Term) -> int:
        if isinstance(term, int):
            return term
        return ~flags[term.identity] if term.negated else flags[term.identity]

    with ExitStack() as stack:
        for test in _parts_first(terms):
            inputs = [*map(control_of, test.parts), *stack.enter_context(test.operand())]
            (flags[test.identity],) = stack.enter_context(builder.ancillas("flag", 1))
            stack.enter_context(builder.conjugated(test.xor_into, flags[test.identity], inputs))
        yield [control_of(term) for term in terms]


def _parts_first(terms: Sequence[Term]) -> Iterator[Test]:
    """Each test once, after its parts. A loop can nest them too deeply for recursion."""
    seen = set[object]()
    waiting = [(term, False) for term in reversed(terms)]
    while waiting:
        term, are_parts_done = waiting.pop()
        if isinstance(term, int):
            continue
        if are_parts_done:
            yield term
        elif term.identity not in seen:
            seen.add(term.identity)
            waiting += [(term, True), *((part, False) for part in reversed(term.parts))]
