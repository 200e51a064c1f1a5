"""Random expressions must have the values that Icarus Verilog gives them."""

import random
import re

import pytest
from formats.logic.functions import logic_in, rows_of
from formats.verilog.icarus import differences, expression, header


def through_ports(rng, index, text):
    """An instance that passes a value on, and its module, whose ports have other types."""
    net, first, last = (
        f"{rng.choice(['', 'signed'])} [{rng.choice([0, 2, 8])}:0]" for _ in range(3)
    )
    module = f"module s{index}(input {first} p, output {last} q); assign q = p; endmodule\n"
    return f"  wire {net} t{index} = {text}; s{index} u{index}(t{index}, y{index});\n", module


def random_expressions(seed, count):
    """A module with an output for each expression, and the text of each."""
    rng = random.Random(seed)
    texts = [expression(rng, rng.randint(1, 3)) for _ in range(count)]
    ports = [f"output [{rng.choice([0, 2, 7, 11, 35])}:0] y{index}" for index in range(count)]
    parts = [
        (f"  assign y{index} = {text};\n", "") if index % 4 else through_ports(rng, index, text)
        for index, text in enumerate(texts)
    ]
    body, modules = ("".join(each) for each in zip(*parts, strict=True))
    return f"{modules}{header(ports)}{body}endmodule\n", texts


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 6))]
)
def test_random_expressions_agree_with_icarus(tmp_path, seed):
    assert differences(tmp_path, *random_expressions(seed, 200)) == set()


@pytest.mark.parametrize("seed", [10, pytest.param(11, marks=pytest.mark.slow)])
def test_they_agree_through_yosys_too(tmp_path, seed, yosys_version):
    text, texts = random_expressions(seed, 100)
    text = re.sub(r"(\w \*\* \w) \*\*", r"(\1) **", text)
    text = text.replace("  parameter P", "  genvar unused;\n  parameter P")
    assert differences(tmp_path, text, texts) == set()


def test_an_unsigned_base_with_a_negative_exponent_follows_the_standard(tmp_path):
    """Only 1 has a whole reciprocal, as Yosys also finds. Icarus 11 takes 15 for -1."""
    text = "module m(input [3:0] a, output [3:0] y); assign y = a ** -1; endmodule"
    assert rows_of(logic_in(tmp_path / "m.v", text)) == ["----", "1000", *["0000"] * 14]
