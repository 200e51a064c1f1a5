"""The cells that Yosys makes of Verilog's operators. Each has inputs A and B, and the output Y."""

from collections.abc import Mapping

from netgen.errors import NetgenError
from netgen.formats.cells import CELLS, COMBINATIONAL_ONLY, storage_kind
from netgen.formats.nets import Nets
from netgen.formats.verilog.logic import words
from netgen.formats.verilog.logic.operators import NEGATED, arithmetic, condition, past_the_end
from netgen.formats.verilog.logic.words import Word
from netgen.formats.verilog.logic.yosys.rtlil import Cell
from netgen.logic.graph import FALSE
from netgen.textfile import quoted

WITHOUT_LOGIC = {
    *("$assert", "$assume", "$cover", "$live", "$fair", "$check", "$print"),
    *("$scopeinfo", "$specify2", "$specify3", "$specrule"),
}
_ON_WORDS = {
    **{"$not": "Unot", "$neg": "Uminus", "$and": "And", "$or": "Or", "$xor": "Xor"},
    **{"$xnor": "Xnor", "$add": "Plus", "$sub": "Minus", "$mul": "Times", "$div": "Divide"},
    "$mod": "Mod",
}
_SIZED_BY_LEFT = {"$shl": "Sll", "$sshl": "Sla", "$shr": "Srl", "$sshr": "Sra", "$pow": "Power"}
_CONDITIONS = {
    **{"$reduce_and": "Uand", "$reduce_or": "Uor", "$reduce_bool": "Uor", "$reduce_xor": "Uxor"},
    **{"$reduce_xnor": "Uxnor", "$logic_not": "Ulnot", "$logic_and": "Land", "$logic_or": "Lor"},
}
_COMPARISONS = {
    **{"$eq": "Eq", "$ne": "NotEq", "$eqx": "Eql", "$nex": "NotEql", "$lt": "LessThan"},
    **{"$gt": "GreaterThan", "$le": "LessEq", "$ge": "GreaterEq"},
}


def result_of(nets: Nets, cell: Cell, pins: Mapping[str, Word]) -> Word:
    """Return the cell's output. Raises `NetgenError` for a cell that is not combinational."""
    if kind := storage_kind(cell.kind):
        net = cell.pins.get("\\Q", [(cell.name, 0)])[0][0].removeprefix("\\")
        raise NetgenError(f"{quoted(net)} is a {kind}; {COMBINATIONAL_ONLY}")
    if cell.kind in CELLS:
        letters, function = CELLS[cell.kind]
        return [function(nets, *(pins[f"\\{letter}"][0] for letter in letters))]
    width, a, b = len(cell.pins.get("\\Y", ())), pins.get("\\A", []), pins.get("\\B", [])
    signs = cell.is_set("\\A_SIGNED"), cell.is_set("\\B_SIGNED")
    if cell.kind == "$mux":
        return words.chosen(nets, pins["\\S"][0], b, a)
    if cell.kind in ("$pos", "$buf"):
        return words.resized(a, width, signs[0])
    if cell.kind == "$shiftx":
        return _shifted(nets, a, b, signs[1], past_the_end(nets), width)
    if cell.kind == "$shift":
        a = words.resized(a, max(len(a), width), signs[0])
        return _shifted(nets, a, b, signs[1], FALSE, width)
    if cell.kind in _SIZED_BY_LEFT:
        a = words.resized(a, max(len(a), width), signs[0])
        return arithmetic(nets, _SIZED_BY_LEFT[cell.kind], a, b, signs)[:width]
    is_signed = signs[0] and (signs[1] or not b)
    if name := _ON_WORDS.get(cell.kind):
        size = max(len(a), len(b), width) if name in ("Divide", "Mod") else width
        a, b = (words.resized(each, size, is_signed) for each in (a, b))
        result = arithmetic(nets, name, a, b, (is_signed, is_signed))[:width]
        return words.inverted(result) if name in NEGATED else result
    if name := _COMPARISONS.get(cell.kind):
        a, b = (words.resized(each, max(len(a), len(b)), is_signed) for each in (a, b))
    elif not (name := _CONDITIONS.get(cell.kind)):
        raise NetgenError(f"this needs Yosys's cell {quoted(cell.kind)}, which is not plain logic")
    return words.resized([condition(nets, name, a, b, is_signed) ^ (name in NEGATED)], width, False)


def _shifted(nets: Nets, word: Word, amount: Word, is_signed: bool, fill: int, width: int) -> Word:
    """Shift towards bit 0, or away from it if the amount is negative."""
    if not is_signed or amount[-1] == FALSE:
        return words.shifted_down(nets, word, amount, fill, width)
    size = max(len(amount), (len(word) + width).bit_length()) + 1
    amount = words.add(nets, words.resized(amount, size, True), words.constant(width - 1, size))
    return words.shifted_down(nets, [fill] * (width - 1) + word, amount[:-1], fill, width)
