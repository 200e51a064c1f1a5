"""Tells which file and line of the user's each line of a joined text came from."""

import warnings
from bisect import bisect_right
from pathlib import Path

from netgen.errors import FileError, NetgenWarning


class Origins:
    """The text is runs of lines, each from one file. It starts with the first line of `path`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._starts, self._sources = [1], [(path, 1)]

    def start_run(self, line: int, path: Path, line_there: int) -> None:
        """Note that the text goes on from `line` with the lines of another file."""
        self._starts.append(line)
        self._sources.append((path, line_there))

    def of(self, line: int | None) -> tuple[Path, int | None]:
        """Return the user's file and line. Line 0 or None stands for the whole text."""
        if not line:
            return self.path, None
        run = bisect_right(self._starts, line) - 1
        path, first = self._sources[run]
        return path, first + line - self._starts[run]

    def mention(self, line: int, beside: int) -> str:
        """Return what to call a line in a message that is about the line `beside`."""
        path, there = self.of(line)
        return f"line {there}" + ("" if path == self.of(beside)[0] else f" of {path}")

    def error(self, line: int | None, problem: str) -> FileError:
        """Return an error that names the user's file and line."""
        return FileError(*self.of(line), problem)

    def warn(self, line: int | None, problem: str) -> None:
        """Give a warning that names the user's file and line."""
        warnings.warn(str(self.error(line, problem)), NetgenWarning, stacklevel=2)
