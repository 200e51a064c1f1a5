"""Behavioural Verilog must have the values that a simulator gives it, or be refused."""

import random
import sys
import warnings

import pytest
from formats.logic.functions import logic_in, rows_of
from formats.verilog.icarus import differences, header
from support import tool

from netgen.errors import FileError, NetgenWarning, TooLarge
from netgen.formats.verilog.logic.yosys import running

RANGES = [(3, 0), (0, 3), (6, 2), (1, -2), (-1, 2), (5, 0)]
WORDS = [(0, 3), (0, 2), (1, 4), (5, 0), (2, 6)]
OPERANDS = [
    "a",
    "b",
    "c",
    "d",
    "e",
    "f",
    "g",
    "a[1:0]",
    "e[1:3]",
    "f[5:4]",
    "3'd5",
    "-2",
    "1",
    "2'sb10",
    "Q",
]
INDICES = ["a", "g", "b", "d", "a[1:0]", "a[2:0]", "f[4:2]", "c"]
OPERATORS = ["+", "-", "*", "&", "|", "^", "~^", "<", ">=", "==", "!=", "&&", ">>", "<<", ">>>"]


class Block:
    """One block, with its own variables. Only its output is ever given an x."""

    def __init__(self, rng, number):
        self.rng, self.y = rng, f"y{number}"
        self.t, self.m, self.i, self.f = (f"{name}{number}" for name in "tmih")
        self.bits, self.words = rng.choice(RANGES), rng.choice(WORDS)

    def port(self):
        return f"output reg {self.kind(self.rng.choice(RANGES))} {self.y}"

    def kind(self, bounds):
        return f"{self.rng.choice(['', 'signed'])} [{bounds[0]}:{bounds[1]}]"

    def text(self):
        rng, t, m, i = self.rng, self.t, self.m, self.i
        low, high = sorted(self.words)
        return f"""
          reg {self.kind(self.bits)} {t}; integer {i};
          reg {self.kind(rng.choice(RANGES))} {m} [{self.words[0]}:{self.words[1]}];
          function {self.kind((3, 0))} {self.f}(input {self.kind((2, 0))} p, input [3:0] q);
            if (p {rng.choice(OPERATORS)} q) {self.f} = p; else {self.f} = p + q;
          endfunction
          always @* begin
            {t} = {rng.choice("abcef")}; {self.y} = {rng.choice("abcef")};
            for ({i} = {low}; {i} <= {high}; {i} = {i} + 1) {m}[{i}] = {rng.choice("abc")} + {i};
            {" ".join(self.statement(2) for _ in range(3))}
            {self.y} = {self.y} ^ {t} ^ {m}[{rng.randint(low, high)}];
          end"""

    def value(self, depth=1):
        rng = self.rng
        word, bit = rng.randint(*sorted(self.words)), rng.randint(*sorted(self.bits))
        if not depth:
            return rng.choice([*OPERANDS, self.t, self.t, f"{self.m}[{word}]", f"{self.t}[{bit}]"])
        first, second = self.value(depth - 1), self.value(depth - 1)
        binary = f"({first} {rng.choice(OPERATORS)} {second})"
        return rng.choice([first, binary, binary, f"{self.f}({first}, {second})"])

    def statement(self, depth):
        rng, t, m, y, index = self.rng, self.t, self.m, self.y, self.rng.choice(INDICES)
        choice = rng.random() if depth else 1
        if choice < 0.2:
            test = rng.choice([self.value(), self.value(), f"{t}[{index}]", f"{m}[{index}]"])
            otherwise = rng.choice(["", f"else {self.statement(depth - 1)}"])
            return f"begin if ({test}) {self.statement(depth - 1)} {otherwise} end"
        if choice < 0.5:
            return self.case(depth)
        if choice < 0.6:
            (low, high), i = sorted(self.bits), self.i
            step = (
                f"if ({t}[{i}]) {y} = {y} {rng.choice('+^-')} {i}; else {t}[{i}] = {self.value()};"
            )
            return f"for ({i} = {low}; {i} <= {high}; {i} = {i} + 1) begin {step} end"
        return rng.choice(
            [
                f"{t} = {self.value(2)};",
                f"{y} = {self.value(2)};",
                f"{y} = {self.value()};",
                f"{t}[{index}] = {self.value()};",
                f"{t}[{index} {rng.choice('+-')}: 2] = {self.value()};",
                f"{m}[{index}] = {self.value()};",
                f"{y} = {m}[{index}];",
                f"{y} = {t}[{index} {rng.choice('+-')}: 2];",
                f"{y} = 4'b1x0x;",
            ]
        )

    def case(self, depth):
        rng, keyword = self.rng, self.rng.choice(["case", "case", "casez", "casex"])
        if keyword == "case" and rng.random() < 0.5:
            items = [str(each) for each in rng.sample(range(-2, 8), rng.randint(2, 8))]
        else:
            digits = "001101?x" if rng.random() < 0.7 else "01"
            items = ["3'b" + "".join(rng.choices(digits, k=3)) for _ in range(rng.randint(1, 5))]
        if rng.random() < 0.2:
            items[0] += f", {rng.choice(OPERANDS)}"
        if rng.random() < 0.5:
            items.insert(rng.randrange(len(items) + 1), "default")
        body = " ".join(f"{item}: {self.statement(depth - 1)}" for item in items)
        selector = rng.choice(["a[2:0]", "g", "b", "e[1:3]", "{d, g}", self.t])
        return f"{keyword} ({selector}) {body} endcase"


def random_blocks(seed, count):
    rng = random.Random(seed)
    blocks = [Block(rng, number) for number in range(count)]
    ports, texts = [block.port() for block in blocks], [block.text() for block in blocks]
    return f"{header(ports)}{''.join(texts)}\nendmodule\n", texts


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow)])
def test_random_blocks_agree_with_icarus(tmp_path, seed, yosys_version):
    assert differences(tmp_path, *random_blocks(seed, 20)) == set()


PORTS = "module m(input [1:0] a, input p, output reg y);\n"


@pytest.mark.parametrize(
    ("body", "values"),
    [
        ("always @* case (a) 0: y = 1; 1: y = p; 2: y = 0; 3: y = 1; endcase", "10011101"),
        ("always @* if (p) y = a[0]; else if (!p) y = a[1];", "00110101"),
        ("always @* case (a) 2'b0x: y = 0; 2'b01: y = 1; default: y = p; endcase", "01001111"),
        ("always @* if (p === 1'bx || p === 1'bz) y = 0; else y = p & a[0];", "00000101"),
        ("always @* casez (a) // synopsys parallel_case\n'b1?: y = 0; 'b?1: y = 1; "
         "default: y = p; endcase", "01001100"),
        ("always_comb unique casez (a) 'b1?: y = 0; 'b?1: y = 1; default: y = p; endcase",
         "01001100"),
        ("always @* if (p) y = a[0]; else y = 1'bx;", "----0101"),
        ("reg t; always @* begin t = p ? a[0] : 1'bx; if (t) y = 0; else y = 1; end", "11111010"),
        ('always @* begin y = p; if (a == 3) $display("a; b %d", a); end', "00001111"),
        ("always @* begin y = p; assert (y != a[0]); end", "00001111"),
        ("always @* y = a ** 2 > 3;", "00110011"),
        ("wire [1:0] t; nand g[1:0] (t, a, p); always @* y = t[1];", "11111100"),
        ("reg t; always @* begin y <= t; t <= p; end", "00001111"),
        ("integer i; reg t; always @* for (i = 0; i < 2; i = i + 1) t = a[i];\n"
         "always @* for (i = 0; i < 1; i = i + 1) y = t ^ a[i];", "01100110"),
        ("parameter PIPED = 0; if (PIPED) always @(posedge p) y <= a; else always @* y = p;",
         "00001111"),
        ("inv u(p, t); always @* y = t; endmodule\n"
         "(* whitebox *) module inv(input i, output o); assign o = ~i;", "11110000"),
    ],
)  # fmt: skip
def test_what_a_block_means(tmp_path, yosys_version, body, values):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*implicitly declared")
        graph = logic_in(tmp_path / "m.v", f"{PORTS}{body}\nendmodule\n")
    assert "".join(rows_of(graph)) == values
    assert (graph.outputs[0].dont_care != 0) == ("-" in values)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("integer i; always @* begin y = 0;\nfor (i = 0; i < 3; i = i + 1) y = y ^ a[i]; end",
         "m.v:3: an index of 'a' is outside its range"),
        ("always @* if (p) y = a[2]; else y = 1'bx;", "m.v:2: an index of 'a' is outside"),
        ("always @* y = p;\nalways @* y = a[0];", "m.v:3: 'y' is driven here and on line 2"),
        ("genvar i; assign y = p & a[0];\nassign y = 0;",
         "m.v:3: 'y' is driven here and on line 2"),
        ("always @* (* full_case *) case (a) 0: y = p; 1: y = 0; endcase", "m.v:2: 'y' is a latch"),
        ("reg t; always @* begin y = t; t = p; end", "m.v:2: 't' is a latch"),
        ("function f(input i); if (i) f = 1; endfunction always @* y = f(p);",
         "'f' is not always given a value"),
        ("reg r [0:3]; initial r[0] = 1; always @* y = r[a];", "nothing drives"),
        ("reg t = p; always @* y = t;", "m.v:2: this gives 't' only its first value"),
        ("always @* y = p ? 1 / 0 : a;", "m.v:2: a value here is undefined"),
        ("always @* y = p ? 1'bx :\n1'bz;", "m.v:3: \"1'bz\" is high impedance"),
        ("wire [1:0] t; pass u(p + a[0], t); always @* y = t[1]; endmodule\n"
         "module pass(input [1:0] i, output [1:0] o); assign o = i;",
         "m.v:2: port 'i' has 2 bits but its expression has 1"),
        ("reg r [1:-2]; always @* y = r[a];", "m.v:2: Yosys cannot read an array with negative"),
        ("always @* y = a ** p ** p;", "m.v:2: versions of Yosys group"),
        ("parameter P = 1; always @(posedge p) y <= a;", "m.v:2: 'p' is a clock"),
        ("always @* y = p;\nabsent u(p);", "m.v:3: module 'absent' is not defined"),
        ('reg r [0:3]; initial $readmemb("none.txt", r);', "m.v:2: cannot find 'none.txt'"),
    ],
)  # fmt: skip
def test_what_a_simulator_leaves_undefined_is_refused(tmp_path, yosys_version, body, message):
    with pytest.raises(FileError) as caught:
        logic_in(tmp_path / "m.v", f"{PORTS}{body}\nendmodule\n")
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("body", "message", "values"),
    [
        ('reg r [1:2]; initial $readmemb("words.txt", r);\nalways @* y = r[{p, a}];',
         "an index is out of range on some inputs; 'y' is a don't-care", "-10-----"),
        ("always @* y = p / a;", "m.v:2: a divisor is 0", "-000-100"),
        ("assign y = a[{p, a[0]}];", "m.v:2: an index is out of range", "0001----"),
        ("always @(a) y = a[0] & p;", "m.v:2: the sensitivity list lacks 'p'", "00000101"),
        ("\nassign t = p; always @* y = t;", "m.v:3: Yosys says: Identifier 't' is", "00001111"),
    ],
)  # fmt: skip
def test_what_is_in_doubt_gets_a_warning(tmp_path, yosys_version, body, message, values):
    (tmp_path / "words.txt").write_text("1\n0\n")
    with pytest.warns(NetgenWarning, match=message):
        graph = logic_in(tmp_path / "m.v", f"{PORTS}{body}\nendmodule\n")
    assert "".join(rows_of(graph)) == values


def test_a_latch_on_one_input_in_a_billion_is_found(tmp_path, yosys_version):
    text = "module m(input [29:0] a, output reg y); always @* if (a != 7) y = a[3]; {} endmodule"
    with pytest.raises(FileError, match="'y' is a latch"):
        logic_in(tmp_path / "m.v", text.format(""))
    graph = logic_in(tmp_path / "m.v", text.format("else if (a < 8) y = 1;"))
    assert graph.outputs[0].dont_care == 0


def test_a_latch_is_refused_when_there_is_no_work_left_to_find_it(tmp_path, monkeypatch):
    tool("yosys")
    monkeypatch.setattr("netgen.formats.nets.resolution._SAT_WORK", 0)
    text = "module m(input [29:0] a, output reg y); always @* if (a * 3 != 21) y = a[3]; endmodule"
    with pytest.raises(FileError, match="'y' is a latch"):
        logic_in(tmp_path / "m.v", text)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits another process's memory")
@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MOST_BYTES", 60_000_000, "60,000,000 bytes of memory"),
        ("MOST_SECONDS", 0.2, "0.2 seconds"),
    ],
)
def test_yosys_runs_under_limits(tmp_path, monkeypatch, limit, value, message):
    tool("yosys")
    monkeypatch.setattr(running, limit, value)
    body = "integer i; always @* for (i = 0; i < 100000000; i = i + 1) y = a[i % 2];"
    with pytest.raises(TooLarge, match=f"m.v: Yosys passed its limit of {message}"):
        logic_in(tmp_path / "m.v", f"{PORTS}{body}\nendmodule\n")
