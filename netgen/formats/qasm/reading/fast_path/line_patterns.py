"""Separate the numbers in lines of OpenQASM from the text around them, with numpy."""

import math
import string
from collections import defaultdict
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netgen.formats.qasm.reading.tokens import FLOAT_COLUMN, INTEGER_COLUMN
from netgen.netlist.arrays import Indices

_WORD_BYTES = f"{string.ascii_letters}{string.digits}_.".encode() + bytes(range(128, 256))
_IS_IN_WORD = bytes(byte in _WORD_BYTES for byte in range(256))
_INTEGER, _FLOAT = ord(INTEGER_COLUMN), ord(FLOAT_COLUMN)
_WITHOUT_PLACEHOLDERS = bytes.maketrans(bytes((_INTEGER, _FLOAT)), b"??")
_LINE_FEED, _SEMICOLON, _SLASH = b"\n;/"
_MOST_EXACT_DIGITS = 15
"""An integer of at most so many digits is exact as a float."""


class Patterns(NamedTuple):
    """Lines with a placeholder for each number, and the numbers in order."""

    distinct: list[bytes]
    """The patterns, in order of first use."""
    choices: Indices
    """For each line, the index of its pattern."""
    first_numbers: Indices
    """For each line, the index of its first number."""
    numbers: NDArray[np.float64]
    """NaN stands for one that is neither a plain integer nor a plain decimal."""


def one_statement_a_line(text: bytes) -> tuple[bytes, Indices]:
    """Break the lines that hold several statements. The text ends in a line feed or a semicolon.

    Returns the new text, and the offset in the old one of each new line and then of its end.
    """
    if text.count(b";") <= text.count(b"\n") and text.endswith(b"\n"):
        return text, _line_starts(text)
    data = np.frombuffer(text + b";", np.uint8)  # One more byte, for the last to be followed by.
    line_starts = _line_starts(text)
    ends = np.flatnonzero((data[:-1] == _SEMICOLON) & (data[1:] != _LINE_FEED)) + 1
    comments = np.flatnonzero((data[:-1] == _SLASH) & (data[1:] == _SLASH))
    own_starts = line_starts[np.searchsorted(line_starts, ends) - 1]
    breaks = ends[np.searchsorted(comments, own_starts) == np.searchsorted(comments, ends)]
    return np.insert(data[:-1], breaks, _LINE_FEED).tobytes(), np.union1d(line_starts, breaks)


def _line_starts(text: bytes) -> Indices:
    return np.concatenate(([0], np.flatnonzero(np.frombuffer(text, np.uint8) == _LINE_FEED) + 1))


def patterns_of(text: bytes) -> Patterns:
    """Split text that ends in a line feed into the patterns of its lines and their numbers."""
    if _INTEGER in text or _FLOAT in text:
        text = text.translate(_WITHOUT_PLACEHOLDERS)
    data = np.frombuffer(text, dtype=np.uint8)
    starts, stops = _number_spans(text, data)
    numbers, is_integer = _integers(data, starts, stops)
    marked, edges = data.copy(), np.zeros(len(data), dtype=bool)
    marked[starts] = np.where(is_integer, np.uint8(_INTEGER), np.uint8(_FLOAT))
    is_long = stops > starts + 1
    edges[starts[is_long] + 1] = edges[stops[is_long]] = True
    lines = marked[~np.logical_xor.accumulate(edges)].tobytes().split(b"\n")[:-1]
    index_of = defaultdict[bytes, int](count().__next__)
    choices = np.fromiter(map(index_of.__getitem__, lines), np.int64, len(lines))
    first_numbers = np.searchsorted(starts, _line_starts(text)[:-1])
    spans = zip(starts[~is_integer].tolist(), stops[~is_integer].tolist(), strict=True)
    numbers[~is_integer] = _decimals([text[start:stop] for start, stop in spans])
    return Patterns(list(index_of), choices, first_numbers, numbers)


def _number_spans(text: bytes, data: NDArray[np.uint8]) -> tuple[Indices, Indices]:
    """Return where each word that begins with a digit or a point starts and stops."""
    in_word = np.frombuffer(bytearray(b"\0" + text.translate(_IS_IN_WORD)), dtype=bool)
    signs = np.flatnonzero((data == ord("-")) | (data == ord("+")))
    in_exponent = (data[signs - 1] | 32 == ord("e")) & _starts_number(data[signs - 2])
    in_word[signs[in_exponent] + 1] = True
    edges = np.flatnonzero(in_word[1:] != in_word[:-1])
    starts, stops = edges[::2], edges[1::2]
    is_number = _starts_number(data[starts])
    if b"l(" in text:  # The count in ctrl(2) belongs to the pattern.
        is_number &= (data[starts - 1] != ord("(")) | (data[starts - 2] != ord("l"))
    return starts[is_number], stops[is_number]


def _starts_number(characters: NDArray[np.uint8]) -> NDArray[np.bool_]:
    result: NDArray[np.bool_] = (characters - np.uint8(48) < 10) | (characters == ord("."))
    return result


def _integers(
    data: NDArray[np.uint8], starts: Indices, stops: Indices
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Return the value of each word of digits alone, and which words those are."""
    lengths = stops - starts
    first = data[starts] - np.uint8(48)
    values, is_integer = first.astype(np.float64), (lengths <= _MOST_EXACT_DIGITS) & (first < 10)
    unfinished, place = np.flatnonzero(is_integer & (lengths > 1)), 1
    while len(unfinished):
        digits = data[starts[unfinished] + place] - np.uint8(48)
        values[unfinished] = 10 * values[unfinished] + digits
        is_integer[unfinished[digits > 9]] = False
        place += 1
        unfinished = unfinished[(digits < 10) & (lengths[unfinished] > place)]
    return values, is_integer


def _decimals(words: list[bytes]) -> list[float]:
    if b"_" not in b"".join(words) and not any(map(bytes.isdigit, words)):
        try:
            return list(map(float, words))
        except ValueError:
            pass
    return list(map(_decimal, words))


def _decimal(word: bytes) -> float:
    try:
        return math.nan if word.replace(b"_", b"").isdigit() else float(word)
    except ValueError:
        return math.nan
