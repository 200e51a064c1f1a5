"""A file gets its name only when it is whole, and keeps its links and permissions."""

import pytest

from netgen import FileError
from netgen.staging import protect_inputs, staged_file


def put(path, text):
    with staged_file(path) as scratch:
        scratch.write_text(text)


def test_a_file_keeps_its_mode(tmp_path):
    put(path := tmp_path / "a.qasm", "old")
    path.chmod(0o604)
    put(path, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o604)


def test_a_new_file_gets_the_usual_mode(tmp_path):
    put(tmp_path / "a", "")
    (tmp_path / "b").touch()
    assert (tmp_path / "a").stat().st_mode == (tmp_path / "b").stat().st_mode


@pytest.mark.parametrize("exists", [False, True])
def test_a_symbolic_link_is_written_through(exists, tmp_path):
    (link := tmp_path / "a.qasm").symlink_to("elsewhere/b.txt")
    (real := tmp_path / "elsewhere" / "b.txt").parent.mkdir()
    if exists:
        real.touch(0o600)
    put(link, "new")
    assert (link.is_symlink(), real.read_text()) == (True, "new")
    assert not exists or real.stat().st_mode & 0o777 == 0o600
    assert len(list(tmp_path.rglob("*"))) == 3


def test_a_failure_keeps_the_old_file_and_leaves_nothing_else(tmp_path):
    put(old := tmp_path / "a.qasm", "old")
    for path in (old, tmp_path / "new" / "folder" / "b.qasm"):
        with pytest.raises(KeyboardInterrupt), staged_file(path) as scratch:
            scratch.write_text("half")
            raise KeyboardInterrupt
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "old")


def test_what_cannot_be_a_file_is_refused(tmp_path):
    (tmp_path / "folder").mkdir()
    (tmp_path / "file").touch()
    (tmp_path / "loop").symlink_to("loop")
    for name in ("folder", "file/inside", "loop"):
        with pytest.raises(FileError):
            put(tmp_path / name, "")


def test_an_input_is_protected_under_every_name(tmp_path):
    (source := tmp_path / "a.v").touch()
    (tmp_path / "other.v").touch()
    (tmp_path / "link.real").symlink_to("a.v")
    (tmp_path / "folder").symlink_to(".")
    protect_inputs([source, tmp_path / "absent.v"], [tmp_path / "other.v", tmp_path / "new.v"])
    for name in ("a.v", "link.real", "folder/a.v", "not_made_yet/../a.v"):
        with pytest.raises(FileError, match="is an input"):
            protect_inputs([source], [tmp_path / name])
