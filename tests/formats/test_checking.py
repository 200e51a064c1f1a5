"""A writer that goes wrong is caught, whichever gate it spoils, and its file is not kept."""

import random

import pytest
from formats.programs import random_program, result_of, same_results
from support import equal_up_to_phase, random_netlist, unitary

from netgen import CheckFailed, export
from netgen.formats import from_string, read, registry
from netgen.formats.qasm import standard_gates
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.gates import flip

pytestmark = pytest.mark.filterwarnings("ignore::netgen.errors.NetgenWarning")
UNITARY_KINDS = [kind for kind in Kind if kind not in (Kind.MEASURE, Kind.RESET)]
SLIPS = [
    ("q[0]", "q[1]"),
    ("==", "==1+"),
    ("c[1]", "c[2]"),
    ("!", ""),
    ("negctrl", "ctrl"),
    ("h ", "x "),
]


def spoilt(text, rng):
    """Drop a gate's line, repeat it, exchange it with the next, or change a word of it."""
    lines = text.splitlines(keepends=True)
    first = max(
        i for i, line in enumerate(lines) if line.startswith(("qreg", "creg", "qubit", "bit"))
    )
    at = rng.randrange(first + 1, len(lines))
    pair = lines[at : at + 2]
    slips = [[pair[0].replace(*slip, 1), *pair[1:]] for slip in SLIPS if slip[0] in pair[0]]
    lines[at : at + 2] = rng.choice([pair[1:], pair[:1] + pair, pair[::-1], *slips])
    return "".join(lines)


@pytest.mark.parametrize("suffix", [".qasm", ".qasm3"])
@pytest.mark.parametrize("measures", [False, True])
def test_a_spoilt_file_passes_only_if_it_still_means_the_same(
    suffix, measures, tmp_path, monkeypatch
):
    rng, path, honest, caught = (
        random.Random(suffix),
        tmp_path / f"a{suffix}",
        registry.FORMATS[suffix],
        0,
    )

    def write(netlist, path):
        honest.write(netlist, path)
        path.write_text(spoilt(path.read_text(), rng))

    monkeypatch.setitem(registry.FORMATS, suffix, honest._replace(write=write))
    for _ in range(20):
        netlist = random_netlist(rng, 4, 4, UNITARY_KINDS)
        if measures:
            netlist = from_string(random_program(rng, 4)[0] + "c[0] = measure q[0];", "qasm3")
        try:
            export(netlist, path)
        except CheckFailed:
            caught += 1
            assert not list(tmp_path.iterdir())
            continue
        if measures:
            assert same_results(result_of(read(path)), result_of(netlist)), path.read_text()
        else:
            assert equal_up_to_phase(unitary(read(path)), unitary(netlist)), path.read_text()
        path.unlink()
    assert caught >= 6


@pytest.mark.parametrize(
    ("rule", "gate"),
    [
        ("borrowing_toffolis", flip(0, *range(1, 40))),
        ("in_terms_of_nots", Gate(Kind.U, (1, 2), (0,), (0.1, 0.2, 0.3))),
    ],
)
def test_a_wrong_decomposition_is_caught_at_any_width(rule, gate, tmp_path, monkeypatch):
    netlist, right = Netlist.of(90, [gate]), getattr(standard_gates, rule)
    assert export(netlist, tmp_path / "right.qasm").strength == "proved"
    monkeypatch.setattr(standard_gates, rule, lambda gate, idle: right(gate, idle)[:-1])
    with pytest.raises(CheckFailed):
        export(netlist, tmp_path / "wrong.qasm")
    assert not (tmp_path / "wrong.qasm").exists()
