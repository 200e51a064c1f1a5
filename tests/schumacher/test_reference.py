"""The reference f, against its definition."""

import pytest

from netgen import NetgenError
from netgen.schumacher import f, f_inverse
from netgen.schumacher.reference import sorted_strings
from netgen.schumacher.strings import Strings


def by_definition(n):
    return sorted(range(1 << n), key=lambda x: (x.bit_count(), x))


@pytest.mark.parametrize("n", range(1, 11))
def test_the_reference_is_the_sorted_order(n):
    strings = by_definition(n)
    assert [f(x, n) for x in strings] == list(range(1 << n))
    assert [f_inverse(y, n) for y in range(1 << n)] == strings == sorted_strings(n).tolist()


def test_the_reference_on_the_papers_example_and_at_large_n():
    assert f(0b0010011011, 10) == 409
    assert all(f_inverse(f(x, 200), 200) == x for x in Strings.every(200).samples(1))
    with pytest.raises(NetgenError):
        f(8, 3)


def test_samples_hold_the_first_and_last_string_of_each_weight():
    samples, strings = set(Strings.every(9).samples(0)), by_definition(9)
    for weight in range(10):
        of_weight = [x for x in strings if x.bit_count() == weight]
        assert {of_weight[0], of_weight[-1]} <= samples
