"""Write output files so that they get their final names only once they are whole and checked.

Files are written into a scratch folder beside their destination, and renamed at the end. If the
destination is a symbolic link, the file that it points to is replaced. A file that is replaced
passes its permissions on to the new one.
"""

import errno
import os
import shutil
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from netgen.errors import FileError

_lock = threading.RLock()
_is_stopping = threading.Event()
_open_scratch: dict[Path, list[Path]] = {}
"""Each scratch folder in use, with the folders that were created to hold it, innermost first."""


@contextmanager
def staged_folder(folder: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch folder, whose files move into `folder` only if the body finishes.

    Raises `FileError` if the files cannot be written there.
    """
    folder = Path(folder)
    try:
        with _scratch_in(folder) as scratch:
            yield scratch
            _publish(scratch, folder)
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = "not a folder" if isinstance(error, FileExistsError) else error.strerror or error
        raise FileError(
            folder, None, f"cannot write here ({cause}); choose another place with -o"
        ) from error


@contextmanager
def staged_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the same file name, which replaces `path` if the body finishes.

    Raises `FileError` if `path` cannot be written, or is a folder or a device.
    """
    path = Path(path)
    _require_replaceable(path)
    with staged_folder(path.parent) as scratch:
        yield scratch / path.name


def protect_inputs(
    inputs: Iterable[str | os.PathLike[str]], outputs: Iterable[str | os.PathLike[str]]
) -> None:
    """Raise `FileError` if an output is one of the inputs, under any name or through any link.

    A job calls this before it starts work, with each output that could not give its input back.
    """
    read = {_identity(path) for path in inputs} - {None}
    for path in outputs:
        if _identity(path) in read:
            problem = "is an input, and the output could not give it back; choose another name"
            raise FileError(path, None, f"{problem} with -o")


def discard_scratch() -> None:
    """Remove every scratch folder and publish nothing more, because the process is about to end.

    Any thread may call this. It first waits for files that are being renamed.
    """
    with _lock:
        _is_stopping.set()
        for scratch in reversed(list(_open_scratch)):
            _remove(scratch)


def _identity(path: str | os.PathLike[str]) -> tuple[int, int] | None:
    """Return what all the names of a file have in common, or None if there is no such file."""
    try:
        status = Path(os.path.realpath(path)).stat()
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


@contextmanager
def _scratch_in(folder: Path) -> Iterator[Path]:
    with _lock:
        _require_running()
        created = [path for path in (folder, *folder.parents) if not path.exists()]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            scratch = Path(tempfile.mkdtemp(prefix=".netgen-", dir=folder))
        except BaseException:
            _remove_if_empty(created)
            raise
        _open_scratch[scratch] = created
    try:
        yield scratch
    finally:
        with _lock:
            _remove(scratch)


def _remove(scratch: Path) -> None:
    shutil.rmtree(scratch, ignore_errors=True)
    _remove_if_empty(_open_scratch.pop(scratch, []))


def _remove_if_empty(folders: list[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()


def _publish(scratch: Path, folder: Path) -> None:
    with ExitStack() as cleanup:
        moves = []
        for file in sorted(scratch.iterdir()):
            ready, destination = file, folder / file.name
            _require_replaceable(destination)
            if destination.is_symlink():  # It may point into another file system.
                destination = Path(os.path.realpath(destination))
                beside = cleanup.enter_context(_scratch_in(destination.parent))
                ready = Path(shutil.move(file, beside / file.name))
            with ready.open("rb+") as stream:  # A full disk may show only when data is flushed.
                os.fsync(stream.fileno())
            _copy_permissions(destination, ready)
            moves.append((ready, destination))
        with _lock:
            _require_running()
            for ready, destination in moves:
                ready.replace(destination)


def _copy_permissions(old: Path, new: Path) -> None:
    try:
        status = old.stat()
    except FileNotFoundError:
        return
    if hasattr(os, "chown"):
        with suppress(OSError):  # Only root may give a file to another user.
            os.chown(new, status.st_uid, status.st_gid)
    with suppress(PermissionError):  # Some file systems have no modes.
        new.chmod(status.st_mode & 0o777)


def _require_running() -> None:
    if _is_stopping.is_set():
        raise OSError(errno.EINTR, "netgen is stopping")


def _require_replaceable(path: Path) -> None:
    if os.path.exists(path) and not path.is_file():  # noqa: PTH110 (Path.exists can raise)
        raise FileError(path, None, "exists and is not a regular file; choose another name")
