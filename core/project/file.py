"""The .popdesk file. docs/project-file.md describes it."""

from collections.abc import Mapping
from pathlib import Path
from statistics import median_low
from typing import Any, NamedTuple

from core import __version__
from core.problems import InputError, quoted
from core.progress import Progress, part, unwatched
from core.project import container
from core.project.coding import Damage, Decoder, Encoder, expect, stored_length
from core.project.container import Contents, Damaged
from core.project.project import Project
from core.project.soundness import check_project
from core.project.state import TabState
from core.project.upgrading import survey_from_version_2, upgrade_version_1
from core.survey.family import with_families
from core.survey.survey import Survey
from core.system.files import replacing

SUFFIX = ".popdesk"
FORMAT_VERSION = 3


class ProjectFile(NamedTuple):
    """A file, as it was when it was read or written."""

    path: Path
    digest: str
    project: Project
    flawed: bool = False  # it is damaged, though all of the project could be read


def save(project: Mapping[str, TabState], path: Path, progress: Progress = unwatched) -> None:
    """Raises InputError if it cannot, and then the old file is as it was."""
    write(Project.of(project), path, progress)


def load(path: Path, progress: Progress = unwatched) -> Project:
    """Raises InputError for a damaged or newer file. The file is never changed."""
    return read(path, progress).project


def write(project: Project, path: Path, progress: Progress = unwatched) -> ProjectFile:
    """The new file takes the place of the old one only once it has been opened again. Raises InputError."""
    encoder = Encoder()
    document = to_json(project.whole(), encoder)
    with replacing(path) as new:
        container.write(new, document, encoder.arrays, part(progress, 0, 2), spare=True)
        try:
            digest = read(new, part(progress, 1, 2)).digest
        except Damaged as error:
            raise InputError(
                f"{quoted(path.name)} was not saved, because the new file would not open: {error.reason}. "
                "Undo your last change, or save to another disk."
            ) from error
    return ProjectFile(path, digest, project)


def read(path: Path, progress: Progress = unwatched) -> ProjectFile:
    """Raises Damaged, or another InputError."""
    with container.reading(path, progress) as contents:
        if contents.cut:
            raise Damage("its text breaks off")
        project = from_json(contents.document, decoder_for(contents), path)
        return ProjectFile(path, contents.digest, project, contents.parts.flawed)


def to_json(project: Project, encoder: Encoder) -> dict[str, Any]:
    surveys = encoder.encode(project.surveys)
    encoder.links = {id(survey): survey.id for survey in project.surveys}
    return {
        "format": "popdesk",
        "version": FORMAT_VERSION,
        "saved_by": __version__,
        "tabs": encoder.encode(project.tabs),
        "surveys": surveys,
        "open_record": dict(project.open_record),
    }


def from_json(document: dict[str, Any], decoder: Decoder, path: Path) -> Project:
    version = version_of(document, path)
    if version == 1:
        upgrade_version_1(document)
    surveys = decoder.decode(document.get("surveys"), tuple[Survey, ...], "“surveys”")
    if version == 2:
        surveys = tuple(map(survey_from_version_2, surveys))
    surveys = tuple(with_families(surveys))
    decoder.links = {survey.id: survey for survey in surveys}
    tabs = decoder.decode(document.get("tabs"), Mapping[str, TabState], "“tabs”")
    project = Project(tabs, surveys, decoder.decode(document.get("open_record"), Mapping[str, str], "“open_record”"))
    check_project(project)
    return project


def version_of(document: dict[str, Any], path: Path) -> int:
    if document.get("format") != "popdesk":
        raise Damage("it does not say that it is one")
    version: int = expect(document.get("version"), int, "“version”")
    if version > FORMAT_VERSION:
        raise InputError(f"{quoted(path.name)} was saved by a newer Popdesk. Install the newer one to open it.")
    return version


def decoder_for(contents: Contents) -> Decoder:
    """One that unpacks as much as the surveys' rows need. A column that claims far more rows is never unpacked."""
    for survey in objects_in(contents.document, "surveys"):
        rows, row_bytes = stored_size(survey, contents.parts.sizes)
        contents.parts.allow(rows * row_bytes)
    return Decoder(contents.parts.read)


def stored_size(survey: dict[str, Any], sizes: Mapping[str, int]) -> tuple[int, int]:
    """How many rows most of a survey's columns have, and the bytes in one row."""
    columns = [survey.get("file_rows"), *(variable.get("codes") for variable in objects_in(survey, "variables"))]
    found = [length for column in columns if (length := stored_length(column, sizes))]
    return median_low([rows for rows, _ in found] or [0]), sum(width for _, width in found)


def objects_in(holder: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = holder.get(key)
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []
