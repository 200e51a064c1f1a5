"""Open and decode a user's text file, and turn a place in it into a line number.

Every reader starts here, so all accept UTF-8, UTF-16, UTF-32 and Latin-1, with any line ending.
"""

import codecs
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from netgen.errors import FileError
from netgen.limits import MAX_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_END_OF_FILE_MARK = b"\x1a"
_LONGEST_QUOTE = 60


@dataclass(frozen=True)
class TextFile:
    """`data` is UTF-8, and every line of it ends in a line feed. Places are byte offsets."""

    path: Path
    data: bytes

    @staticmethod
    def load(path: str | os.PathLike[str]) -> "TextFile":
        """Read and decode a file. Raises `FileError` if it is missing, too large or not text."""
        path = Path(path)
        try:
            if path.stat().st_size > MAX_FILE_BYTES:
                raise FileError(path, None, f"is past the limit of {MAX_FILE_BYTES:,} bytes")
            if path.is_char_device():
                raise FileError(path, None, "is a device; give the name of a file")
            data = _as_utf8(path.read_bytes())
        except OSError as error:
            raise FileError(
                path, None, f"cannot be read ({error.strerror}); check the name"
            ) from None
        except UnicodeError:
            raise FileError(path, None, "is damaged UTF-16 or UTF-32; save it as UTF-8") from None
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        data = data.removesuffix(_END_OF_FILE_MARK)
        file = TextFile(path, data if data.endswith(b"\n") else data + b"\n")
        if b"\0" in data:
            raise file.error(data.index(b"\0"), "holds binary data; give a text file")
        return file

    def line_at(self, place: int) -> tuple[str, int]:
        """Return the text from a place to the end of its line, and where the next line starts."""
        end = self.data.index(b"\n", place)
        return self.data[place:end].decode(), end + 1

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line's place and text."""
        place = 0
        while place < len(self.data):
            text, following = self.line_at(place)
            yield place, text
            place = following

    def error(self, place: int, problem: str) -> FileError:
        """Return an error that names this file and the line of a place."""
        line = self.data.count(b"\n", 0, min(place, len(self.data) - 1)) + 1
        return FileError(self.path, line, problem)


def printable(text: str) -> str:
    """Return the text with "?" for each character that a terminal or a parser would act on."""
    return "".join(character if character.isprintable() else "?" for character in text)


def quoted(text: str) -> str:
    """Return a user's text in quotes, short enough and safe for one line of a message."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def _as_utf8(raw: bytes) -> bytes:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if encoding is None and len(raw) > 1 and raw[:2].count(0) == 1:
        encoding = "utf-16-le" if raw[1] == 0 else "utf-16-be"
    if encoding is None and raw.isascii():
        return raw
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise
        text = raw.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    return text.replace("\ufeff", "").replace("\xa0", " ").encode()


def counted(number: int, noun: str) -> str:
    """Return the number with the noun, which takes an s unless the number is 1."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"
