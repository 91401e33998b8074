import errno
from pathlib import Path

import pytest

from core.problems import InputError
from core.system import files


@pytest.fixture
def hold(monkeypatch):
    """Refuse the next so many renames, as Windows does while a virus scanner has the file open."""
    refusals, rename = [], Path.replace

    def replace(draft, target):
        if refusals:
            raise refusals.pop()
        return rename(draft, target)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(files.time, "sleep", lambda _: None)
    return lambda times: refusals.extend([PermissionError(errno.EACCES, "in use")] * times)


def write(path, text):
    with files.replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")


def contents(folder):
    return {file.name: file.read_text(encoding="utf-8") for file in folder.iterdir()}


def test_a_file_that_is_briefly_held_is_still_saved(tmp_path, hold):
    write(tmp_path / "table.csv", "old")
    hold(3)
    write(tmp_path / "table.csv", "new")
    assert contents(tmp_path) == {"table.csv": "new"}


def test_a_file_that_stays_held_is_left_whole(tmp_path, hold):
    write(tmp_path / "table.csv", "old")
    hold(100)
    with pytest.raises(InputError, match="Close the file in other programs"):
        write(tmp_path / "table.csv", "new")
    assert contents(tmp_path) == {"table.csv": "old"}
