"""The faults of benchmarks/planted_faults.py still fit the source and the tests."""

import re
import runpy

from support import ROOT


def test_each_fault_has_its_place_and_its_test():
    script = runpy.run_path(str(ROOT / "benchmarks/planted_faults.py"))
    assert len(script["FAULTS"]) >= 20
    for fault in script["FAULTS"]:
        source = (ROOT / "netgen" / fault.file).read_text(encoding="utf-8")
        compile(script["planted"](fault, source), fault.file, "exec")
        file, name = re.split(r"::|\[", fault.test)[:2]
        assert f"def {name}(" in (ROOT / "tests" / file).read_text(encoding="utf-8")
