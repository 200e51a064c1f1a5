"""Reads a module that netgen wrote a second time, with pyverilog's lexer and grammar.

netgen's own reader knows the layout of netgen's writer, so the two could share a mistake about
what Verilog means. This reading takes the structure from pyverilog's syntax tree alone.
"""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from netgen.errors import FileError, NetgenError
from netgen.formats.verilog.grammar import parser_for
from netgen.formats.verilog.header import Bounds
from netgen.formats.verilog.ports import valid_pipeline_text
from netgen.formats.verilog.reading.labelled_qubits import qubits_for
from netgen.formats.verilog.reading.qubits import NOT_A_GATE, Qubits, Subcircuit
from netgen.netlist import Netlist

PYVERILOG_REACH = 10_000
"""Gates and registers. Past this, pyverilog's time grows much faster than the file."""

_COMBINATIONAL = """
    modulename paramlist portlist ioports ioport ioport_head portname sigtypes sigtype width items
    item standard_item decl declnamelist declname declassign declassign_element assignment lvalue
    lpointer rvalue expression pointer identifier const_expression intnumber empty
    MODULE ENDMODULE INPUT OUTPUT WIRE ASSIGN ID INTNUMBER_DEC INTNUMBER_BIN NOT AND XOR
    MINUS SIGNED
    LPAREN RPAREN LBRACKET RBRACKET COLON SEMICOLON COMMA EQUALS
"""
_CLOCKED = """
    localparamdecl param_substitution_list param_substitution always senslist edgesigs edgesig
    edgesig_base always_statement basic_statement nonblocking_substitution delays concat concatlist
    repeat partselect LOCALPARAM REG ALWAYS AT POSEDGE LE COND LBRACE RBRACE
    if_statement cond true_statement ifcontent_statement IF OR
"""
_INSTANCES = """
    instance parameterlist instance_bodylist instance_body instance_ports instance_ports_arg
    instance_port_arg DOT
"""


def read_with_pyverilog(path: Path) -> Netlist:
    """Return the circuit in a module as netgen writes it. Raises `FileError` for any other."""
    try:
        data, qubits = qubits_for(path.read_bytes())
        text = data.decode()
        first, *others = re.findall(r"(?s).*?^endmodule$", text, re.MULTILINE) or [text]
        is_clocked = re.search(r"^\s*localparam\b", text, re.MULTILINE)
        symbols = _COMBINATIONAL + (_CLOCKED if is_clocked else _INSTANCES if others else "")
        parse = parser_for("moduledef", symbols)
        blocks: dict[str, Subcircuit] = {}
        for module in map(parse, reversed(others)):  # The innermost are last.
            _follow(module.items, inner := _with_ports(module, Qubits()), blocks)
            blocks[module.name] = inner.as_subcircuit()
        module = parse(first)
        _with_ports(module, qubits)
        items = _after_valid(module.items, qubits, parse) if is_clocked else module.items
        _follow(items, qubits, blocks)
        order = re.search(r"^  // netgen:order (.*)", text, re.MULTILINE)
        wires, gates = qubits.finish(re.findall(r"\w+", order[1]) if order else ())
    except NetgenError as error:
        raise FileError(path, None, f"pyverilog does not accept it: {error}") from None
    return qubits.labelled(Netlist(tuple(wires), gates, name=module.name), wires)


def _with_ports(module: Any, qubits: Qubits) -> Qubits:
    for net in (port.first for port in module.portlist.ports):
        qubits.add_port(_kind(net).lower(), net.name, _bounds(net), net.signed)
    return qubits


def _after_valid(
    items: Sequence[Any], qubits: Qubits, parse: Callable[[str], Any]
) -> Sequence[Any]:
    """Check the statements that open a pipeline, and return the rest."""
    latency = int(items[0].list[0].value.var.value)
    valid = valid_pipeline_text(latency, qubits.has_enable)
    expected = parse(f"module valid;\n{valid}endmodule\n").items
    if items[: len(expected)] != expected:
        raise NetgenError("the pipeline's valid signal is broken")
    qubits.start_pipeline(latency)
    return items[len(expected) :]


def _follow(items: Sequence[Any], qubits: Qubits, blocks: dict[str, Subcircuit]) -> None:
    for item in items:
        if _kind(item) == "Assign":
            qubits.assign(_net(item.left.var), *_gate(item.right.var))
        elif _kind(item) == "Always":
            _add_register(qubits, item)
        elif _kind(item) == "Decl":
            _declare(qubits, item.list)
        elif _kind(item) == "InstanceList" and item.module in blocks:
            for instance in item.instances:
                pins = {pin.portname: _net(pin.argname) for pin in instance.portlist}
                qubits.place(blocks[item.module], pins)
        else:
            raise NetgenError(NOT_A_GATE)


def _add_register(qubits: Qubits, item: Any) -> None:
    if [(each.type, _net(each.sig)) for each in item.sens_list.list] != [("posedge", "clk")]:
        raise NetgenError("a register has the wrong clock")
    statement, has_enable = item.statement, _kind(item.statement) == "IfStatement"
    if has_enable:
        if _net(statement.cond) != "ce":
            raise NetgenError("a register has the wrong enable")
        statement = statement.true_statement
    qubits.clock(_net(statement.left.var), _net(statement.right.var), has_enable)


def _declare(qubits: Qubits, parts: Sequence[Any]) -> None:
    net, kinds = parts[0], list(map(_kind, parts))
    if set(kinds) == {"Wire"}:
        for each in parts:
            qubits.declare(each.name, _bounds(each))
    elif kinds == ["Reg"] and net.width is None:
        qubits.declare_register(net.name)
    elif kinds != ["Wire", "Assign"]:
        raise NetgenError(NOT_A_GATE)
    elif getattr(parts[1].right.var, "value", "").endswith("'b0"):
        qubits.tie_to_zero(net.name, _bounds(net))
    elif net.width or not qubits.alias(net.name, _net(parts[1].right.var)):
        raise NetgenError(NOT_A_GATE)


def _kind(node: Any) -> str:
    return type(node).__name__


def _bounds(net: Any) -> Bounds | None:
    return (_integer(net.width.msb), _integer(net.width.lsb)) if net.width else None


def _integer(node: Any) -> int:
    return -int(node.right.value) if _kind(node) == "Uminus" else int(node.value)


def _net(node: Any) -> str:
    if _kind(node) == "Pointer":
        return f"{node.var.name}[{_integer(node.ptr)}]"
    if _kind(node) != "Identifier":
        raise NetgenError(NOT_A_GATE)
    return str(node.name)


def _gate(node: Any) -> tuple[str, list[str] | None]:
    if _kind(node) == "Unot":
        return _net(node.right), []
    if _kind(node) != "Xor":
        return _net(node), None
    factors, product = [], node.right
    while _kind(product) == "And":
        factors.append(product.right)
        product = product.left
    controls = reversed([*factors, product])
    return _net(node.left), [
        f"~{_net(c.right)}" if _kind(c) == "Unot" else _net(c) for c in controls
    ]
