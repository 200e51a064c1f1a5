"""Lifting: recover the Toffoli-level circuit, and its phases, from lowered gates.

`lift` returns the result as a netlist. The provers use `path_sum.sum_paths`, which returns it as
Boolean functions and phase terms. docs/proofs.md explains the method.

A proof trusts `rules/`, `phases/` and the files beside this one. `search/` only picks among the
rules, and `writing/` turns a path sum into gates.
"""

from netgen.lifting.writing.netlists import WORK_PER_SECOND, Lifting, lift

__all__ = ["WORK_PER_SECOND", "Lifting", "lift"]
