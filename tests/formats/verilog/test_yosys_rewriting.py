"""What Yosys alone would misread: narrow constants, the rows of an array, its own x and more."""

import random
import warnings

import pytest
from formats.logic.functions import logic_in, rows_of
from formats.verilog.icarus import differences, header

from netgen.errors import FileError, NetgenWarning
from netgen.formats.verilog.logic.yosys import running

PORTS = "module m(input [1:0] a, input p, output reg y);\n"
SUBMODULE = "module s #(parameter W = 4, parameter {} P = 0) (output o); assign o = P[3];"
CONSTANTS = ["3'd7", "3'd1", "Q", "R", "S", "2'sb10", "1'b1", "4'sd7"]
KINDS = ["[7:0]", "signed [5:0]", "[0:1]", "[Q+1:1]", "integer", ""]
BOUNDS = [(0, 2), (0, 3), (1, 2), (3, 1), (2, 4)]
INDICES = ["a[1:0]", "a[2:0]", "g", "b", "d", "f[3:2] + d", "e[0:1]", "~f[5:4]"]


def argument(rng, depth=2):
    if not depth:
        return rng.choice([*CONSTANTS, *CONSTANTS, "a", "g"])
    first, second = argument(rng, depth - 1), argument(rng, rng.randrange(depth))
    operator = rng.choice(["+", "+", "-", "*", "<<", ">>", ">>>", "~^", "&"])
    return f"{rng.choice(['', '', '~', '-'])}({first} {operator} {second})"


def call(rng, k):
    """A function or a task, in either style of header."""
    first, second, values = *rng.choices(KINDS, k=2), f"{argument(rng)}, {argument(rng, 1)}"
    ports = rng.choice([f"(input {first} p, input {second} q);", f"; input {first} p; input q;"])
    if rng.random() < 0.2:
        task = f"task h{k}(input {first} p, q, output [9:0] r); r = p ^ q; endtask"
        return f"{task} always @* begin h{k}({values}, y{k}); y{k} = y{k} ^ d; end\n"
    function = f"function [9:0] h{k}{ports} h{k} = p ^ q; endfunction"
    return f"{function} always @* y{k} = d ^ h{k}({values});\n"


def in_range(indices, shape):
    """Braces keep an unsigned index at its own width."""
    tests = []
    for index, ends in zip(indices, shape, strict=True):
        value = index if index in ("b", "g") else f"{{{index}}}"
        tests.append(f"{value} >= {min(ends)} && {value} <= {max(ends)}")
    return " && ".join(tests)


def array(rng, k):
    """Fill an array, write one word, and read one, where the indices are in range."""
    shape = rng.choices(BOUNDS, k=rng.choice([2, 2, 3]))
    counters = [f"i{k}_{n}" for n in range(len(shape))]
    loops = "".join(
        f"for ({i} = {min(ends)}; {i} <= {max(ends)}; {i} = {i} + 1) "
        for i, ends in zip(counters, shape, strict=True)
    )
    each = f"t{k}[{']['.join(counters)}]"
    indices = [rng.choices(INDICES, k=len(shape)) for _ in range(2)]
    written, read = (f"t{k}[{']['.join(each)}]" for each in indices)
    can_write, can_read = (in_range(each, shape) for each in indices)
    return f"""reg [3:0] t{k} {"".join(f"[{left}:{right}]" for left, right in shape)};
      integer {", ".join(counters)};
      always @* begin
        {loops} {each} = c + {" + 5 * ".join(counters)};
        if ({can_write}) {written} = e; y{k} = 0;
        {loops} y{k}[3:0] = 3 * y{k}[3:0] + {each};
        if ({can_read}) y{k}[7:4] = {read};
      end\n"""


def random_design(part, seed, count):
    rng = random.Random(seed)
    texts = [part(rng, k) for k in range(count)]
    ports = [f"output reg [9:0] y{k}" for k in range(count)]
    return f"{header(ports)}{''.join(texts)}endmodule\n", texts


@pytest.mark.parametrize(("part", "count"), [(call, 40), (array, 4)])
def test_random_calls_and_arrays_agree_with_icarus(tmp_path, yosys_version, part, count):
    assert differences(tmp_path, *random_design(part, 0, count)) == set()


def values_of(folder, body, before=""):
    return "".join(rows_of(logic_in(folder / "m.v", f"{before}{PORTS}{body}\nendmodule\n")))


GRID = "wire t [0:1][0:2]; assign {t[0][0], t[0][1], t[0][2], t[1][0], t[1][1], t[1][2]} = 6'o25;"
TOP_BIT = "function f(input [3:0] v); f = v[3]; endfunction"


@pytest.mark.parametrize(
    ("body", "values"),
    [
        (f"{TOP_BIT} always @* y = p & f(3'd7 + 3'd1);", "00001111"),
        (f"always @* y = p & f({{3'd7 + 3'd1}}); {TOP_BIT}", "00000000"),
        (f"{TOP_BIT} always @* y = p & f(~f(1'b0));", "00001111"),
        (f"{TOP_BIT} always_comb y = p & f('1);", "00001111"),
        (f"localparam C = f(1'b1 << 3); {TOP_BIT} always @* y = p & C;", "00001111"),
        (f"{TOP_BIT} function g(input [2:0] v); g = f(v + v); endfunction always @* y = p & g(4);",
         "00001111"),
        ("function f; input v; reg [3:0] v; f = v[3]; endfunction always @* y = p & f(-1'b1);",
         "00001111"),
        ("typedef logic [3:0] word; function f(word v); f = v[3]; endfunction\n"
         "always @* y = p & f(-1'b1);", "00001111"),
        (f"wire t; s #(.P(3'd7 + 3'd1)) u(t); always @* y = t & p; endmodule\n"
         f"{SUBMODULE.format('[3:0]')}", "00001111"),
        (f"wire t; s #(4, ~1'b0) u(t); always @* y = t & p; endmodule\n"
         f"{SUBMODULE.format('integer')}", "00001111"),
        (f"{GRID} always @* y = a < 3 ? t[p][a] : 0;", "01001010"),
        ("function f; parameter K = 3; input [K:0] v; f = v[3]; endfunction\n"
         "always @* y = p & f(3'd7 + 3'd1);", "00001111"),
        ("localparam N = 4; wire [N/2-1:0] t = a; always @* y = t[a / N + p] ^ t[N/4:N/4];",
         "01100000"),
        ("always @* case (a) default y = p; 1: y = 1; endcase", "01001111"),
        ("always @* case (1'b1) a[0]: y = 1; default y = p; endcase", "01011111"),
        ("wire signed [2:0] s = {p, a}; wire [1:0] t; and g[1:0] (t, s[1:0], p);\n"
         "always @* y = t[1];", "00000011"),
        ("wire [1:0] r [0:1]; assign r[0] = a; s u[1:0] (.i(r[0]), .o(r[1]));\n"
         "always @* y = r[1][1]; endmodule module s(input i, output o); assign o = ~i;",
         "11001100"),
        ('always @* begin y = p; assert (y) else $error("a; b"); end', "00001111"),
        ("wire t; s #(4, ~1'b0) u(t); always @* y = t & p; endmodule\n"
         "module s #(W = 1, parameter [3:0] P = 0) (output o); assign o = P[3];", "00001111"),
        ("localparam N = 0, X = 1'bx; always @* if (N) y = a / N + 1 / N; else y = p ? X : a;",
         "0101----"),
        ("always @* if (p && !p) y = a[2]; else y = p ? 1'bx : a;", "0101----"),
    ],
)  # fmt: skip
def test_the_value_is_a_simulators(tmp_path, yosys_version, body, values):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*Yosys says")
        assert values_of(tmp_path, body) == values


def test_a_function_in_a_package_is_widened(tmp_path, yosys_version):
    package = "package k; localparam W = 4; function f(input [W-1:0] v); f = v[3]; endfunction"
    body = "localparam W = 1; always @* y = p & k::f(3'd7 + 3'd1);"
    assert values_of(tmp_path, body, f"{package} endpackage\n") == "00001111"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("always @* y = p ? 1'bx : 1 / 0;", "m.v:2: a value here is undefined"),
        ("localparam N = 0, C = 4 % N;\nalways @* y = p ? 1'bx : C;", "m.v:3: a value here is"),
        ("always @* y = p ? 1'bx : 0 ** -1;", "m.v:2: a value here is undefined"),
        ("wire t [0:1]; assign t[0] = p;\nalways @* y = p ? 1'bx : t[2];", "m.v:3: a value here"),
        ("always @* y = p ? 1'bx : t; wire t = 1 / 0;", "m.v:2: a value here is undefined"),
        ("\nalways @* y = a[1 / 0];", "m.v:3: an index of 'a' is outside"),
        ("localparam C = 1 % 0;\nalways @* y = a[C +: 1];", "m.v:3: an index of 'a' is outside"),
        (f"{GRID}\nalways @* y = t[0][3];", "m.v:3: a value here is undefined"),
        ("wire [1:0] t;\nand g[1:0] (t, a[1:0], '1);", "m.v:3: Yosys misreads '0 or '1"),
        ('always @* begin y = p;\nif (a) $error("a"); end', "m.v:3: Yosys cannot read"),
        ("typedef logic row [0:2];\nrow t [0:1]; always @* y = t[p][a];", "m.v:3: some versions"),
    ],
)
def test_an_undefined_value_is_refused_beside_an_x_too(tmp_path, yosys_version, body, message):
    with pytest.raises(FileError, match=message):
        values_of(tmp_path, body)


@pytest.mark.parametrize(
    ("body", "message", "values"),
    [
        (f"{GRID}\nalways @* y = t[p][a];", "m.v:3: an array's index is out", "010-101-"),
        (f"{GRID}\nalways @* if (t[p][a]) y = 1; else y = 0;", "m.v:3: an array's", "010-101-"),
        ("reg t [0:1][0:2];\nalways @* begin t[1][0] = 0; if (!p) t[0][a] = 1; y = t[1][0]; end",
         "m.v:3: an array's index is out", "000-0000"),
        ("wire t;\ns #(4, 3'd7 + 3'd1) u(t); always @* y = t; endmodule\n"
         f"{SUBMODULE.format('[W-1:0]')}", "m.v:3: Yosys computes this value at its own", None),
        ("wire t; s u(t);\ndefparam u.P = ~1'b0; always @* y = t; endmodule\n"
         f"{SUBMODULE.format('[3:0]')}", "m.v:3: Yosys computes this value at its own", None),
        ("struct packed {logic h; logic [3:0] l;} s; assign s = 1;\nalways @* y = s.l[a];",
         "m.v:3: an index past the end of a struct's member", "10001000"),
        ("\nif (1'bx === 1'b0) always @* y = p; else always @* y = ~p;",
         "m.v:3: an x decides what is built", "11110000"),
    ],
)  # fmt: skip
def test_what_cannot_be_made_sure_gets_a_warning(tmp_path, yosys_version, body, message, values):
    with pytest.warns(NetgenWarning, match=message):
        found = values_of(tmp_path, body)
    assert values in (None, found)


@pytest.mark.parametrize(
    ("select", "values"),
    [("t[p][a]", "101-010-"), ("t[p][a] ^ t[1][2:1]", "010-101-"), ("t[a][p]", "10--01--")],
)
def test_a_packed_row_does_not_run_into_the_next(tmp_path, yosys_version, select, values):
    if running._PROGRAMS == ["yosys"]:
        pytest.skip("an older Yosys has no packed arrays with two dimensions")
    with pytest.warns(NetgenWarning, match="m.v:3: an array's index is out of range"):
        found = values_of(tmp_path, f"wire [1:0][2:0] t = 6'o25;\nalways @* y = {select};")
    assert found == values
