"""Random Verilog expressions, and a comparison of netgen's reading with Icarus Verilog's."""

import random
import re
import warnings

from support import run_tool

from netgen.formats.logic import read_logic

INPUTS = {
    "a": "[3:0]",
    "b": "signed [3:0]",
    "c": "signed [5:0]",
    "d": "",
    "e": "[0:4]",
    "f": "[6:2]",
    "g": "signed [1:0]",
}
PARAMETERS = """
  parameter P = -3, Q = 3'd5;
  localparam signed [3:0] R = 4'b1010;
  localparam [5:1] S = -2;
  parameter integer T = 4'd9;
"""
SIZED = [
    *INPUTS,
    *INPUTS,
    *re.findall(
        r"\S+",
        """Q R S S[3] 3'd6 4'sb1011 2'sd1 8'hA5 5'o17 1'b1 a[2] b[3:1] c[5:0] e[1:3] e[4] f[5:3]
        a[g] f[a] e[a[2:0]] c[a[1:0]+:2] c[a[2:0]-:3] e[a[1:0]+:2] e[3-:2] f[3+:2] c[Q-1:1]""",
    ),
]
UNSIZED = ["0", "1", "3", "7", "P", "T", "'d2", "'sh3", "$clog2(T)"]
UNARY = ["+", "-", "!", "~", "&", "~&", "|", "~|", "^", "~^", "^~"]
BINARY = [*"+-*/%&|^<>", "~^", "^~", "&&", "||", "<=", ">=", "==", "!=", "<<", ">>", "<<<", ">>>"]
PATTERNS = 48


def expression(rng, depth, sized=False, names=()):
    """Brackets are mostly left out, so that precedence is tested too."""

    def part(sized=sized):
        return expression(rng, depth - 1, sized, names)

    choice = rng.random()
    if not depth or choice < 0.1:
        return rng.choice([*SIZED, *names] if sized else [*SIZED, *names, *UNSIZED])
    if choice < 0.2:
        return f"{rng.choice(UNARY)}{rng.choice([expression(rng, 0, sized), f'({part()})'])}"
    if choice < 0.28:
        return f"{part()} ? {part()} : {part()}"
    if choice < 0.34:
        return rng.choice([f"{{{part(True)}, {part(True)}}}", f"{{2{{{part(True)}}}}}"])
    if choice < 0.42:
        return f"{rng.choice(['$signed', '$unsigned'])}({part(True)})"
    if choice < 0.45:
        start = rng.choice(["", "-", "~", "b * ", "c ** "])
        if rng.random() < 0.4 or "**" in start:  # Icarus 11 needs a signed base for these.
            return f"$signed({start}{rng.choice('bcg')} ** g)"
        return f"({start}{rng.choice('abcg')} ** {rng.choice(['a[1:0]', '2', '2 + d'])})"
    if choice < 0.47:  # These compare x as a value, so their operands are never x.
        return f"({rng.choice('abcg')} {rng.choice(['===', '!=='])} {rng.choice('abeP')} & c)"
    if choice < 0.6:
        return f"({part()})"
    return f"{part()} {rng.choice(BINARY)} {part()}"


def header(outputs):
    ports = [f"input {kind} {name}" for name, kind in INPUTS.items()]
    return f"module m({', '.join(ports + outputs)});{PARAMETERS}"


def differences(folder, text, sources):
    """The sources of the outputs y0, y1, ... that differ anywhere that Icarus has no x."""
    (folder / "m.v").write_text(text)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        graph = read_logic(folder / "m.v")
    rng, width = random.Random(0), len(graph.inputs)
    patterns = [rng.getrandbits(width) for _ in range(PATTERNS)]
    registers = "".join(f"reg {kind} {name}; " for name, kind in INPUTS.items())
    shown = ", ".join(f"m.y{index}" for index in range(len(sources)))
    given = f"#1 {{{', '.join(reversed(INPUTS))}}}"
    steps = "".join(
        f'{given} = {pattern}; #1 $display("{"%b " * len(sources)}", {shown});\n'
        for pattern in patterns
    )
    connections = ", ".join(f".{name}({name})" for name in INPUTS)
    (folder / "t.v").write_text(
        f"module t; {registers} m m({connections}); initial begin\n{steps}end endmodule\n"
    )
    compiled = run_tool("iverilog", "-gstrict-expr-width", "-o", "t", "t.v", "m.v", cwd=folder)
    assert compiled.returncode == 0, compiled.stderr
    rows = [line.split() for line in run_tool("vvp", "t", cwd=folder).stdout.splitlines()]

    columns = [
        sum((pattern >> bit & 1) << lane for lane, pattern in enumerate(patterns))
        for bit in range(width)
    ]
    ones = (1 << PATTERNS) - 1
    values = graph.evaluate(columns, ones, [port.literal for port in graph.outputs])
    unknown = graph.evaluate(columns, ones, [port.dont_care for port in graph.outputs])
    owners = [source for source, word in zip(sources, rows[0], strict=True) for _ in word]
    wrong, known = set(), 0
    assert (len(rows), len(owners)) == (PATTERNS, len(values))
    for lane, row in enumerate(rows):
        for position, bit in enumerate("".join(word[::-1] for word in row)):
            ours = "x" if unknown[position] >> lane & 1 else str(values[position] >> lane & 1)
            known += bit != "x"
            if bit not in ("x", ours):
                wrong.add(owners[position])
    assert known > PATTERNS * len(owners) // 2
    return wrong
