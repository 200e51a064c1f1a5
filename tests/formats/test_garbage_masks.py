import warnings

import pytest
from support import shared

import netgen

FILE = """
.variables {names}
.inputs 0 {inputs}
.outputs {outputs}
.constants 0--
.garbage 11-
.begin
t3 {gate}
.end
"""


def garbage_of(inputs, outputs, comment=""):
    text = comment + FILE.format(names="c b a", inputs=inputs, outputs=outputs, gate="a b c")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        netlist = netgen.from_string(text, "real")
    return [wire.garbage for wire in netlist.wires], len(caught)


def test_a_backwards_mask_is_turned_round_with_a_warning():
    assert garbage_of("x1 x0", "f0 x1 x0") == ([False, True, True], 1)
    assert garbage_of("b a", "f b a", "# Created by tfc2real") == ([False, True, True], 1)


@pytest.mark.parametrize(("inputs", "outputs"), [("x1 x0", "g g f"), ("b a", "c b a")])
def test_a_mask_that_only_looks_like_one_is_kept(inputs, outputs):
    assert garbage_of(inputs, outputs) == ([True, True, False], 0)


def test_only_the_converted_revlib_files_are_turned_round():
    for path in shared("benchmarks/real/*.real"):
        if path.stat().st_size < 5000:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                wires = netgen.read(path).wires
            is_converted = b"tfc2real" in path.read_bytes()
            assert bool(caught) == is_converted, path
            assert not is_converted or all(w.garbage == (w.constant is None) for w in wires)
