"""Tells an x that the user wrote from one that Yosys made up, as it does for `1 / 0`.

RTLIL writes both alike. So a design with an x is elaborated a second time, with 0 for each. A bit
that is still x then is not the user's.
"""

import re
from collections.abc import Mapping

from netgen.formats.verilog.logic.source import TEXT
from netgen.formats.verilog.logic.yosys.rtlil import MADE_UP, digits_of

NUMBER_WITH_X = re.compile(
    rf"{TEXT}|('[sS]?(?:[bBoOdDhH]\s*[0-9a-fA-FzZ?_]*)?[xX][0-9a-fA-FxXzZ?_]*)"
)
_COMPARED_Z = re.compile(r"[=!]==\s*[0-9]*'[\w?]+|'[\w?]+\s*[=!]==")
_SIGNALS = re.compile(r"^ *(?:assign|connect|update|switch) .*", re.MULTILINE)
_CONSTANT = re.compile(r"(?<= )(?:[0-9]+'s?[01xz-]*|-?[0-9]+)(?!\S)")


def without_x(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Return the design and its memory files with 0 for each x, and for each z beside `===`."""
    code = NUMBER_WITH_X.sub(
        lambda found: re.sub("[xX]", "0", found[1] or "") or found[0], files["design.v"].decode()
    )
    code = _COMPARED_Z.sub(lambda found: re.sub("[zZ]", "0", found[0]), code)
    comment_or_x = re.compile(rb"(//.*|/\*(?s:.*?)\*/)|[xX]")
    memories = {
        name: comment_or_x.sub(lambda found: found[1] or b"0", data) for name, data in files.items()
    }
    return memories | {"design.v": code.encode()}


def marked(rtlil: str, reference: str) -> str | None:
    """Return the RTLIL with `MADE_UP` for each x that is also in the reference.

    Returns None if the two differ in more than their constants, since an x chose what to build.
    """
    ours, theirs = ("\n".join(_SIGNALS.findall(each)) for each in (rtlil, reference))
    if _CONSTANT.sub("", ours) != _CONSTANT.sub("", theirs):
        return None
    others = iter(_CONSTANT.findall(theirs))

    def mark(constant: re.Match[str]) -> str:
        other = next(others)
        if "x" not in constant[0] or "x" not in other:
            return constant[0]
        digits, other_digits = digits_of(constant[0]) or "", digits_of(other) or ""
        pairs = zip(digits, other_digits.rjust(len(digits), "0"), strict=False)
        return f"{len(digits)}'" + "".join(MADE_UP if a == b == "x" else a for a, b in pairs)

    return _SIGNALS.sub(lambda line: _CONSTANT.sub(mark, line[0]), rtlil)
