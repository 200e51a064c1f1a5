"""Sources, fidelity, and YAML specs."""

import pytest

from netgen.schumacher import Source

PAPERS_SOURCE = Source.of([[1, 0], [0.70710678, 0.70710678]], [0.5, 0.5])


@pytest.mark.parametrize(
    ("n", "keep", "probability", "fidelity"),
    [(3, 2, 0.941942, 0.910692), (8, 6, 0.939087, 0.884060), (10, 8, 0.967972, 0.937270)],
)
def test_the_papers_source(n, keep, probability, fidelity):
    figures = PAPERS_SOURCE.compression(n, keep)
    found = figures.entropy, figures.shannon_entropy, figures.typical_probability, figures.fidelity
    assert found == pytest.approx((0.600876, 1, probability, fidelity), abs=1e-6)
    assert figures.fidelity_is_exact
    assert figures.typical_probability**2 < figures.fidelity


def test_pure_mixed_and_diagonal_sources():
    pure = Source.of([[1, 1j], [2j, -2]], [0.5, 0.5]).fewest_qubits(50, 1)
    assert (pure.keep, pure.entropy, pure.fidelity) == (1, 0, 1)
    mixed = Source.of([[1, 0], [0, 1]], [0.5, 0.5]).compression(40, 38)
    assert (mixed.entropy, mixed.fidelity) == pytest.approx((1, 0.25))
    diagonal = Source.of([[0, 1], [1, 0]], [0.9, 0.1]).compression(3, 2)
    assert diagonal.fidelity == pytest.approx(0.9**3 + 3 * 0.9**2 * 0.1)


def test_a_density_matrix_gets_a_bound_that_holds_for_every_ensemble():
    figures = Source.from_density_matrix([[0.75, 0.25], [0.25, 0.25]]).compression(8, 6)
    assert not figures.fidelity_is_exact
    assert figures.typical_probability == pytest.approx(0.939087, abs=1e-6)
    assert 0.88 < figures.fidelity <= PAPERS_SOURCE.compression(8, 6).fidelity


@pytest.mark.parametrize(("n", "target"), [(8, 0.88), (8, 0.95), (8, 1), (10_000, 0.99)])
def test_the_fewest_qubits_that_guarantee_a_fidelity(n, target):
    figures = PAPERS_SOURCE.fewest_qubits(n, target)
    assert PAPERS_SOURCE.compression(n, figures.keep - 1).fidelity < target <= figures.fidelity
    assert n < 100 or (not figures.fidelity_is_exact and 0.6 < figures.rate < 0.63)
