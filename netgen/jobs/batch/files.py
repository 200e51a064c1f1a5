"""Find the files that a list of files and folders stands for."""

from collections.abc import Collection, Iterable
from pathlib import Path

from netgen.errors import FileError
from netgen.formats.registry import FORMATS


def files_in(paths: Iterable[Path], suffixes: Collection[str]) -> list[Path]:
    """Return the paths, with each folder replaced by its files of these extensions, by name.

    Raises `FileError` for a folder that cannot be read or holds no such file.
    """
    files: list[Path] = []
    for path in paths:
        files += _listed(path, suffixes) if path.is_dir() else [path]
    return list(dict.fromkeys(files))


def circuit_files(paths: Iterable[Path]) -> list[Path]:
    """Return the paths, with each folder replaced by the circuit files directly in it."""
    return files_in(paths, FORMATS)


def size_in_bytes(path: Path) -> int:
    """Return the size of a file, or 0 if it cannot be found. Reading it will report why."""
    try:
        return path.stat().st_size
    except OSError:
        return 0


def _listed(folder: Path, suffixes: Collection[str]) -> list[Path]:
    try:
        found = sorted(
            path
            for path in folder.iterdir()
            if path.suffix.lower() in suffixes
            and not path.name.startswith(".")
            and not path.is_dir()
        )
    except OSError as error:
        raise FileError(folder, None, f"cannot be read ({error.strerror})") from None
    if not found:
        raise FileError(
            folder, None, f"has no {' '.join(suffixes)} file directly in it; name the files"
        )
    return found
