"""Runs one method of the table alone, so that no other can answer for it."""

import math
from unittest import mock

from netgen.budget import Budget, time_limit
from netgen.verify import Matching, driver
from netgen.verify.matching import match
from netgen.verify.methods.findings import Attempt
from netgen.verify.methods.lifting import lift_both
from netgen.verify.methods.table import METHODS, Need


def finding_of(method, circuit, reference, seconds=60):
    with time_limit(seconds):
        return method(match(circuit, reference, Matching()), Attempt(Budget(math.inf), None))


def by_lifting(circuit, reference, seconds=60):
    return finding_of(lift_both, circuit, reference, seconds)


def verdict_by(method, circuit, reference):
    row = next(row for row in METHODS[::-1] if row.run is method)._replace(need=Need.ALWAYS)
    with (
        mock.patch.object(driver, "METHODS", [row]),
        mock.patch.object(driver.simulation, "follow_up", lambda question: None),
    ):
        return driver.ask(match(circuit, reference, Matching()), timeout=60)
