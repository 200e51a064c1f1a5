"""Output files get their final names only once all of them are whole and checked."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from netgen.errors import FileError


@contextmanager
def staged_folder(folder: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch folder. Its files move into `folder` if the body finishes, else vanish."""
    folder = Path(folder)
    created: list[Path] = []
    try:
        created = [path for path in (folder, *folder.parents) if not path.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".netgen-", dir=folder))
        try:
            yield scratch
            _publish(scratch, folder)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = "not a folder" if isinstance(error, FileExistsError) else error.strerror or error
        raise FileError(
            folder, None, f"cannot write here ({cause}); choose another place with -o"
        ) from error
    finally:
        for path in created:
            with suppress(OSError):  # Only a folder left empty by a failure can be removed.
                path.rmdir()


@contextmanager
def staged_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the same file name, which replaces `path` if the body finishes."""
    path = Path(path)
    _require_replaceable(path)
    with staged_folder(path.parent) as scratch:
        yield scratch / path.name


def _publish(scratch: Path, folder: Path) -> None:
    files = sorted(scratch.iterdir())
    for file in files:
        _require_replaceable(folder / file.name)
        with file.open("rb+") as stream:  # A full disk may show only when the data is flushed.
            os.fsync(stream.fileno())
    for file in files:
        file.replace(folder / file.name)


def _require_replaceable(path: Path) -> None:
    if os.path.exists(path) and not path.is_file():  # noqa: PTH110 (Path.exists can raise)
        raise FileError(path, None, "exists and is not a regular file; choose another name")
