"""Unsaved work on disk. A draft is a project file that holds its surveys as changes to a base, so it stays small."""

import contextlib
import secrets
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from core.problems import InputError
from core.progress import Progress, unwatched
from core.project import container
from core.project import file as project_file
from core.project.coding import Damage, Encoder
from core.project.file import ProjectFile
from core.project.memory import Change, Memory
from core.project.project import Project
from core.project.upgrading import survey_from_version_2
from core.system.files import replacing

# Once the changes pass both of these, a new base is less work than writing them again every second.
_MOST_CHANGED_VALUES, _MOST_CHANGED_SHARE = 50_000, 0.2


class DraftOrigin(NamedTuple):
    file: Path | None  # that the draft is a change to
    tab: str  # or survey, that was last edited
    digest: str = ""  # of that file as the window last knew it, so that another person's save is noticed


class _Stamp(NamedTuple):
    size: int
    written: int

    @classmethod
    def of(cls, path: Path) -> "_Stamp | None":
        try:
            return cls((found := path.stat()).st_size, found.st_mtime_ns)
        except OSError:
            return None


class _Base(NamedTuple):
    path: Path
    stamp: _Stamp | None
    project: Project  # with surveys alone

    @classmethod
    def of(cls, path: Path, project: Project) -> "_Base":
        return cls(path, _Stamp.of(path), Project(surveys=project.surveys))

    @property
    def intact(self) -> bool:
        return self.stamp is not None and _Stamp.of(self.path) == self.stamp


class Draft:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._base: _Base | None = None

    @property
    def origin(self) -> DraftOrigin:
        try:
            first, _, file = self._origin_file.read_text(encoding="utf-8", errors="surrogateescape").partition("\n")
        except OSError:
            first = file = ""
        tab, _, digest = first.partition("\t")
        return DraftOrigin(Path(file) if file else None, tab, digest)

    @property
    def written(self) -> datetime:
        with contextlib.suppress(OSError):
            return datetime.fromtimestamp(self.path.stat().st_mtime)
        return datetime.min

    @property
    def bases(self) -> list[Path]:
        return list(self.path.parent.glob(f"{self.path.stem}.*.base"))

    def write(self, project: Project, origin: DraftOrigin, saved: ProjectFile | None = None) -> None:
        """`saved` is the project's own file. A copy of it serves as the base if it can. Raises InputError."""
        self._write_origin(origin)
        if not (self._base and self._base.intact):
            self._base = self._copied(saved) if saved and saved.project.surveys else None
        document, encoder = self._encoded(project)
        if sum(map(len, encoder.arrays.values())) > max(_MOST_CHANGED_VALUES, _MOST_CHANGED_SHARE * project.cells):
            project_file.save(Project(surveys=project.surveys), path := self._new_base_path())
            self._base = _Base.of(path, project)
            document, encoder = self._encoded(project)
        with replacing(self.path) as new:
            container.write(new, document, encoder.arrays, unwatched, spare=False, indented=False)
        self._remove_bases()

    def read(self, progress: Progress = unwatched) -> Project:
        """Raises InputError."""
        with container.reading(self.path, progress) as contents:
            if contents.cut:
                raise Damage("its text breaks off")
            document, decoder = contents.document, project_file.decoder_for(contents)
            contents.parts.allow(sum(contents.parts.sizes.values()))  # it comes from no one else
            outline = project_file.from_json(document, decoder, self.path)
            if "changes" not in document:  # as version 1 wrote it
                return outline
            base = Project()
            if found := decoder.decode(document.get("base"), tuple[str, _Stamp] | None, "“base”"):
                # By size and not by time, which any copy changes. The base's own checksums guard the rest.
                stamp = _Stamp.of(path := self.path.with_name(Path(found[0]).name))
                if stamp is None or stamp.size != found[1].size:
                    raise Damage("the file that it adds to has been overwritten")
                base = project_file.load(path, progress)
            changes = decoder.decode(document["changes"], tuple[Change, ...], "“changes”")
            try:
                project = Memory(outline, changes).recalled(base)
            except (LookupError, ValueError) as error:
                raise Damage("its changes do not fit its surveys") from error
            return project.holding(map(survey_from_version_2, project.surveys)) if document["version"] == 2 else project

    def remove(self) -> None:
        self._base = None
        _unlink(self.path, self._origin_file)
        self._remove_bases()

    @property
    def _origin_file(self) -> Path:
        return self.path.with_suffix(".origin")

    def _write_origin(self, origin: DraftOrigin) -> None:
        known = self.origin
        if (origin.file, origin.digest) != (known.file, known.digest):
            self.remove()  # so that no moment has one project under another's name
            known = self.origin
        if origin != known:
            text = f"{origin.tab}\t{origin.digest}\n{origin.file or ''}"
            with replacing(self._origin_file) as file:
                file.write_text(text, encoding="utf-8", errors="surrogateescape")

    def _encoded(self, project: Project) -> tuple[dict[str, Any], Encoder]:
        base, encoder = self._base, Encoder()
        memory = Memory.of(project, base.project if base else Project())
        changes = encoder.encode({"base": base and (base.path.name, base.stamp), "changes": memory.surveys})
        return project_file.to_json(memory.outline, encoder) | changes, encoder

    def _copied(self, saved: ProjectFile) -> _Base | None:
        """A copy, and never a link, which would change when another program writes over the project's file."""
        with contextlib.suppress(OSError, InputError):
            if container.digest(content := saved.path.read_bytes()) == saved.digest:
                with replacing(path := self._new_base_path()) as new:
                    new.write_bytes(content)
                return _Base.of(path, saved.project)
        return None

    def _new_base_path(self) -> Path:
        return self.path.with_suffix(f".{secrets.token_hex(4)}.base")

    def _remove_bases(self) -> None:
        in_use = self._base and self._base.path
        _unlink(*(path for path in self.bases if path != in_use))


def _unlink(*paths: Path) -> None:
    for path in paths:
        with contextlib.suppress(OSError):
            path.unlink()
