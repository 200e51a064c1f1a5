"""kickmix's measured arithmetic against Verilog, with phases and for every outcome."""

from pathlib import Path

import pytest
from support import peer

CIRCUITS = {
    "adder": (lambda b, x, y, c: b.iadd(target=x, offset=y), "x + y", "c"),
    "controlled adder": (
        lambda b, x, y, c: b.iadd(target=x, offset=y, control=c[0]),
        "c ? x + y : x",
        "c",
    ),
    "comparator": (lambda b, x, y, c: b.flip_if_less_than(x, y, target=c[0]), "x", "c ^ (x < y)"),
}


def verify(cli, lines):
    Path("c.kmx").write_text("\n".join(lines) + "\n")
    return cli("verify", "c.kmx", "--against", "m.v", "--prove")


@pytest.mark.parametrize("name", CIRCUITS)
def test_64_bits_are_proved_and_one_missing_correction_is_found(cli, name):
    write, new_x, new_c = CIRCUITS[name]
    builder = peer("kickmix").CircuitBuilder()
    write(builder, *map(builder.create_quantum_register, (64, 64, 1), "xyc"))
    builder.finish_circuit().to_file("c.kmx", format="kmx")
    ports = "input [63:0] x, y, input c, output [63:0] x_out, y_out, output c_out"
    body = f"assign x_out = {new_x}, y_out = y, c_out = {new_c};"
    Path("m.v").write_text(f"module m({ports}); {body} endmodule")
    lines = Path("c.kmx").read_text().splitlines()
    assert "proved equal on all inputs, with phases" in verify(cli, lines).out
    corrections = [index for index, line in enumerate(lines) if line.startswith("CZ")]
    del lines[corrections[40]]
    status, out, _ = verify(cli, lines)
    assert (status, "superposition" in out) == (1, True)
