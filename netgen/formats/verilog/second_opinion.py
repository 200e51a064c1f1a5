"""Reads a module that netgen wrote with pyverilog, whose grammar is not ours."""

import tempfile
import warnings
from functools import cache
from pathlib import Path
from typing import Any

from netgen.errors import FileError, NetgenError
from netgen.formats.verilog.lines import NOT_A_GATE, Lines
from netgen.netlist import Netlist

PYVERILOG_REACH = 10_000
"""Gates. Past this, pyverilog's time grows much faster than the file."""


def read_with_pyverilog(path: Path) -> Netlist:
    lines = Lines()
    parser = _parser()
    from pyverilog.vparser.parser import ParseError

    try:
        parser.lexer.reset_lineno()
        (module,) = parser.parse(path.read_text(encoding="utf-8")).description.definitions
        for port in module.portlist.ports:
            width = port.first.width and int(port.first.width.msb.value) + 1
            lines.add_port(_sort(port.first).lower(), port.first.name, width)
        for item in module.items:
            if _sort(item) == "Decl":
                lines.declare(item.list[0].name)
            else:
                lines.assign(_net(item.left.var), *_gate(item.right.var))
        lines.finish()
    except (ParseError, NetgenError) as error:
        raise FileError(path, None, f"pyverilog does not accept it: {error}") from None
    return Netlist(tuple(lines.wires), lines.gates.finish(), name=module.name)


@cache
def _parser() -> Any:
    """Building its tables takes a second, and leaves files in a folder that we then discard."""
    with warnings.catch_warnings(), tempfile.TemporaryDirectory() as scratch:
        warnings.simplefilter("ignore")
        from pyverilog.vparser.parser import VerilogParser

        return VerilogParser(outputdir=scratch, debug=False)


def _sort(node: Any) -> str:
    return type(node).__name__


def _net(node: Any) -> str:
    if _sort(node) == "Pointer":
        return f"{node.var.name}[{node.ptr.value}]"
    if _sort(node) != "Identifier":
        raise NetgenError(NOT_A_GATE)
    return str(node.name)


def _gate(node: Any) -> tuple[str, list[str] | None]:
    if _sort(node) == "Unot":
        return _net(node.right), []
    if _sort(node) != "Xor":
        return _net(node), None
    factors, product = [], node.right
    while _sort(product) == "And":
        factors.append(product.right)
        product = product.left
    controls = reversed([*factors, product])
    return _net(node.left), [
        f"~{_net(c.right)}" if _sort(c) == "Unot" else _net(c) for c in controls
    ]
