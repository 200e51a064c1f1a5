import pytest
from support import run_classical

from netgen.compression.source import Source
from netgen.compression.typical import typical_code
from netgen.errors import NetgenError, TooLarge
from netgen.netlist.counts import count
from netgen.passes.pipeline import Optimized, lower_cheaply


def by_definition(n):
    return sorted(range(1 << n), key=lambda x: (x.bit_count(), x))


@pytest.mark.parametrize("choices", [{}, {"measured": True}, {"max_qubits": 12}])
@pytest.mark.parametrize("keep", range(1, 8))
def test_the_strings_that_fit_go_to_their_positions(keep, choices):
    code, strings = typical_code(7, keep, **choices), by_definition(7)[: 1 << keep]
    assert run_classical(code.encoder(), strings) == list(range(1 << keep))
    assert code.encoder().qubits <= choices.get("max_qubits", 99)
    # Only a qubit that ends at 0 on every string may be called an ancilla.
    ancillas = sum(1 << qubit for qubit in code.encoder().ancillas)
    for circuit in code.encoder(), code.decoder():
        assert not any(end & ancillas for end in run_classical(circuit, range(1 << 7)))


def test_it_has_the_probability_of_f_for_three_quarters_of_the_toffolis():
    code, source = typical_code(64, 50), Source.of(["0", "+"], [0.5, 0.5])
    assert code.probability(source.small_eigenvalue) == source.typical_probability(64, 50)
    assert count(code.encoder()).toffoli <= 0.75 * 6700
    assert code.estimate().toffolis == pytest.approx(count(code.encoder()).toffoli, rel=0.1)
    assert all(code_word < 1 << 50 for _, code_word in code.cases(40))


@pytest.mark.slow
def test_it_is_proved_with_measurements_on_more_strings_than_can_be_tried():
    code = typical_code(32, 26, measured=True)
    lowered = lower_cheaply(Optimized(code.encoder()), "clifford+t", measure=True).netlist
    verdict = code.check(lowered, inverse=False, prove=True)
    assert str(verdict) == "proved equal on all inputs, with phases; only messages that fit count"
    assert not code.check(code.encoder(), inverse=True, prove=True)


def test_a_request_past_a_limit_is_refused():
    with pytest.raises(NetgenError, match="the least that works is 71"):
        typical_code(64, 50, max_qubits=70)
    with pytest.raises(TooLarge, match="use the blocks design"):
        typical_code(2000, 1300)
