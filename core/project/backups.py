"""Copies of the last few saves of each project that has keyed records."""

import contextlib
import re
from collections.abc import Iterable
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from core.problems import InputError, quoted
from core.project.container import digest
from core.project.file import SUFFIX
from core.system.files import file_error, replacing

LAST_SAVES, LAST_DAYS = 5, 5
MOST_BYTES = 500_000_000  # for all projects together

_TIME = "%Y-%m-%d %H.%M.%S.%f"
_FILE_NAME = re.compile(r"(?P<time>[\d-]{10} [\d.]{15}), (?P<records>\d+) records, (?P<digest>\w+)")


class Backup(NamedTuple):
    time: datetime
    path: Path
    records: int  # that were keyed
    size: int
    digest: str

    @property
    def project(self) -> str:
        return self.path.parent.name.rpartition(" ")[0]


class Backups:
    """Each project has a folder, and each copy's name says what it is, so they can be found without Popdesk too."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def all(self) -> list[Backup]:
        """The newest is first."""
        return sorted(filter(None, map(_backup, self.folder.glob(f"*/*{SUFFIX}"))), reverse=True)

    def of(self, file: Path) -> list[Backup]:
        """Its own, or else those of its name, since a file on a USB stick may have another path on another day."""
        alike = [backup for backup in self.all() if backup.project == _short_name(file)]
        return [backup for backup in alike if backup.path.parent.name.endswith(_place(file))] or alike

    def holds(self, file: Path) -> bool:
        return file.resolve().is_relative_to(self.folder.resolve())

    def keep(self, file: Path, records: int, *, replaced: bool = False) -> None:
        """A file that is about to be `replaced` is kept apart, where later saves do not push it out.

        Raises InputError.
        """
        name = f"{_short_name(file)}, replaced" if replaced else _short_name(file)
        folder = self.folder / f"{name} {_place(file)}"
        try:
            if file.stat().st_size > MOST_BYTES:
                raise InputError(f"{quoted(file.name)} is larger than {MOST_BYTES // 1_000_000} MB.")
            content = file.read_bytes()
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder.mkdir(exist_ok=True)
        except OSError as error:
            raise file_error("copy", file, error) from error
        own, new_digest = [backup for backup in self.all() if backup.path.parent == folder], digest(content)
        if own and own[0].digest == new_digest:
            return
        with replacing(path := folder / f"{datetime.now():{_TIME}}, {records} records, {new_digest}{SUFFIX}") as new:
            new.write_bytes(content)
        with contextlib.suppress(InputError):  # one copy too many does no harm
            self.delete(_surplus(self.all(), path))

    def delete(self, backups: Iterable[Backup]) -> None:
        """Raises InputError."""
        for backup in backups:
            try:
                backup.path.unlink(missing_ok=True)
            except OSError as error:
                raise file_error("delete", backup.path, error) from error
            with contextlib.suppress(OSError):  # it still has copies
                backup.path.parent.rmdir()


def _surplus(backups: list[Backup], just_kept: Path) -> list[Backup]:
    """When room is short, every project keeps its newest copy before any keeps a second."""
    by_project: dict[Path, list[Backup]] = {}
    # The clock of a field laptop is often wrong, so the copy that was just made is the newest whatever its time.
    for backup in sorted(backups, key=lambda backup: backup.path != just_kept):
        by_project.setdefault(backup.path.parent, []).append(backup)
    ranked = [(rank, backup) for own in by_project.values() for rank, backup in enumerate(_worth_keeping(own))]
    kept, room = set(), MOST_BYTES
    for _, backup in sorted(ranked, key=lambda pair: pair[0]):
        if backup.size <= room:
            kept.add(backup)
            room -= backup.size
    return [backup for backup in backups if backup not in kept]


def _worth_keeping(newest_first: list[Backup]) -> list[Backup]:
    """The last saves, and the last one of each of the last days of work, since an error may be noticed late."""
    last_of_day: dict[date, Backup] = {}
    for backup in newest_first:
        last_of_day.setdefault(backup.time.date(), backup)
    return list(dict.fromkeys([*newest_first[:LAST_SAVES], *list(last_of_day.values())[:LAST_DAYS]]))


def _backup(path: Path) -> Backup | None:
    with contextlib.suppress(OSError, ValueError):
        if said := _FILE_NAME.fullmatch(path.stem):
            time = datetime.strptime(said["time"], _TIME)
            return Backup(time, path, int(said["records"]), path.stat().st_size, said["digest"])
    return None


def _short_name(file: Path) -> str:
    return file.stem[:50]


def _place(file: Path) -> str:
    """Tells apart two projects of one name."""
    return digest(bytes(file.absolute()))[:6]
