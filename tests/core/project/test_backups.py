from datetime import datetime, timedelta

import pytest

from core.problems import InputError
from core.project import backups as module
from core.project.backups import Backups


@pytest.fixture
def keep(tmp_path, monkeypatch):
    """Saves a text as a project at a given hour, and gives the texts of all the copies, newest first."""

    class Clock(datetime):
        @classmethod
        def now(cls):
            return cls.time

    def keep(name, text, hour, **how):
        Clock.time = datetime(2026, 3, 1) + timedelta(hours=hour)
        (file := tmp_path / f"{name}.popdesk").write_text(text)
        Backups(tmp_path / "kept").keep(file, 7, **how)
        return [each.path.read_text() for each in Backups(tmp_path / "kept").all()]

    monkeypatch.setattr(module, "datetime", Clock)
    return keep


def test_the_last_five_saves_and_the_last_of_each_of_five_days_are_kept(keep):
    for day in range(7):
        for hour in range(8):
            kept = keep("a", f"{day}.{hour}", 24 * day + hour)
    assert kept == ["6.7", "6.6", "6.5", "6.4", "6.3", "5.7", "4.7", "3.7", "2.7"]


def test_saving_the_same_bytes_again_pushes_nothing_out(keep):
    keep("a", "first", 0)
    assert [keep("a", "second", hour) for hour in range(1, 9)][-1] == ["second", "first"]


def test_later_saves_do_not_push_out_a_file_that_was_replaced(keep):
    keep("a", "theirs", 0, replaced=True)
    assert "theirs" in [keep("a", str(hour), hour) for hour in range(1, 9)][-1]


def test_the_newest_save_is_kept_though_the_clock_has_gone_back(keep):
    for day in range(6):
        keep("a", str(day), 24 * day)
    assert "newest" in keep("a", "newest", -9999)


def test_within_the_size_limit_each_project_keeps_its_newest_first(keep, monkeypatch):
    monkeypatch.setattr(module, "MOST_BYTES", 6)
    keep("old", "o1", 0)
    assert [keep("busy", f"b{hour}", hour) for hour in range(1, 5)][-1] == ["b4", "b3", "o1"]
    with pytest.raises(InputError, match="larger than"):
        keep("huge", "1234567", 9)


def test_copies_are_found_by_the_projects_name_and_leave_nothing_when_deleted(keep, tmp_path):
    keep("गाँव [1], 2", "x", 0)
    keep("other", "y", 1)
    backups = Backups(tmp_path / "kept")
    (found,) = backups.of(tmp_path / "stick" / "गाँव [1], 2.popdesk")
    assert (found.records, found.size, found.time) == (7, 1, datetime(2026, 3, 1))
    backups.delete(backups.all())
    assert not list(backups.folder.iterdir())


def test_a_project_is_offered_its_own_copies_before_those_of_its_namesake(keep, tmp_path):
    (tmp_path / "other").mkdir()
    keep("a", "own", 0)
    keep("other/a", "namesake", 1)
    assert [each.path.read_text() for each in Backups(tmp_path / "kept").of(tmp_path / "a.popdesk")] == ["own"]
