"""Unsaved work on disk. A draft is a project file that holds its surveys as changes to a base, so it stays small."""

import contextlib
import os
import secrets
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from core.files import replacing
from core.progress import Progress, unwatched
from core.project import container
from core.project import file as project_file
from core.project.coding import Damage, Encoder
from core.project.memory import Change, Memory
from core.project.project import Project
from core.survey.survey import Survey

# Once the changes pass both of these, a new base is less work than writing them again every second.
_MOST_CHANGED_VALUES, _MOST_CHANGED_SHARE = 50_000, 0.2


class Origin(NamedTuple):
    file: Path | None  # that the draft is a change to
    tab: str  # or survey, that was last edited


class Stamp(NamedTuple):
    """Enough to tell that a file has been written since."""

    size: int
    written: int

    @classmethod
    def of(cls, path: Path | None) -> "Stamp | None":
        try:
            return cls((found := path.stat()).st_size, found.st_mtime_ns) if path else None
        except OSError:
            return None


class Saved(NamedTuple):
    """A project file, and the surveys that it held when it had this stamp."""

    path: Path
    stamp: Stamp | None
    surveys: tuple[Survey, ...]

    @property
    def intact(self) -> bool:
        return self.stamp is not None and Stamp.of(self.path) == self.stamp


class Draft:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._base: Saved | None = None

    @property
    def origin(self) -> Origin:
        try:
            tab, _, file = self._origin_file.read_text(encoding="utf-8", errors="surrogateescape").partition("\n")
        except OSError:
            tab = file = ""
        return Origin(Path(file) if file else None, tab)

    @property
    def written(self) -> datetime:
        with contextlib.suppress(OSError):
            return datetime.fromtimestamp(self.path.stat().st_mtime)
        return datetime.min

    @property
    def bases(self) -> list[Path]:
        return list(self.path.parent.glob(f"{self.path.stem}.*.base"))

    def write(self, project: Project, origin: Origin, saved: Saved | None = None) -> None:
        """`saved` is the project's own file, which serves as the base if it can. Raises InputError."""
        if origin.file != self.origin.file:
            self.remove()  # so that no moment has one project under another's name
        if origin != self.origin:
            with replacing(self._origin_file) as file:
                file.write_text(f"{origin.tab}\n{origin.file or ''}", encoding="utf-8", errors="surrogateescape")
        if not (self._base and self._base.intact):
            self._base = self._linked(saved) if saved and saved.surveys else None
        document, encoder = self._encoded(project)
        if sum(map(len, encoder.arrays.values())) > max(_MOST_CHANGED_VALUES, _MOST_CHANGED_SHARE * project.cells):
            project_file.save(Project(surveys=project.surveys), path := self._new_base_path())
            self._base = Saved(path, Stamp.of(path), project.surveys)
            document, encoder = self._encoded(project)
        container.write(self.path, document, encoder.arrays, unwatched)
        self._remove_bases()

    def read(self, progress: Progress = unwatched) -> Project:
        """Raises InputError."""
        with container.reading(self.path, progress) as (document, decoder):
            outline = project_file.from_json(document, decoder, self.path)
            if "changes" not in document:  # as version 1 wrote it
                return outline
            base = Project()
            if found := decoder.decode(document.get("base"), tuple[str, Stamp] | None, "“base”"):
                if Stamp.of(path := self.path.with_name(Path(found[0]).name)) != found[1]:
                    raise Damage("the file that it adds to has been overwritten")
                base = project_file.load(path, progress)
            changes = decoder.decode(document["changes"], tuple[Change, ...], "“changes”")
            try:
                return Memory(outline, changes).recalled(base)
            except (LookupError, ValueError) as error:
                raise Damage("its changes do not fit its surveys") from error

    def remove(self) -> None:
        self._base = None
        _unlink(self.path, self._origin_file)
        self._remove_bases()

    @property
    def _origin_file(self) -> Path:
        return self.path.with_suffix(".origin")

    def _encoded(self, project: Project) -> tuple[dict[str, Any], Encoder]:
        base, encoder = self._base, Encoder()
        memory = Memory.of(project, Project(surveys=base.surveys if base else ()))
        changes = encoder.encode({"base": base and (base.path.name, base.stamp), "changes": memory.surveys})
        return project_file.to_json(memory.outline, encoder) | changes, encoder

    def _linked(self, saved: Saved) -> Saved | None:
        """A second name for the project's file costs no writing, and outlives a later save, which makes a new file."""
        link = saved._replace(path=self._new_base_path())
        with contextlib.suppress(OSError):  # it is on another disk, or on one that has no links
            os.link(saved.path, link.path)
        return link if link.intact else None

    def _new_base_path(self) -> Path:
        return self.path.with_suffix(f".{secrets.token_hex(4)}.base")

    def _remove_bases(self) -> None:
        in_use = self._base and self._base.path
        _unlink(*(path for path in self.bases if path != in_use))


def _unlink(*paths: Path) -> None:
    for path in paths:
        with contextlib.suppress(OSError):
            path.unlink()
