"""Decide whether the phase terms of a lifted circuit sum to a constant.

`sums` chooses among the methods, which are `folding`, `rewriting`, `enumeration` and a SAT solver.
"""
