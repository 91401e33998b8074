"""The .popdesk file. docs/project-file.md describes it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from core import __version__
from core.problems import InputError, quoted
from core.progress import Progress, unwatched
from core.project import container
from core.project.coding import Damage, Decoder, Encoder, expect, known
from core.project.project import Project
from core.project.soundness import check_project
from core.project.state import TabState
from core.registry import ANALYSES
from core.survey.survey import Survey

SUFFIX = ".popdesk"
FORMAT_VERSION = 2


def save(project: Mapping[str, TabState], path: Path, progress: Progress = unwatched) -> None:
    """Raises InputError if it cannot, and then the old file is as it was."""
    encoder = Encoder()
    container.write(path, to_json(Project.of(project).whole(), encoder), encoder.arrays, progress)


def load(path: Path, progress: Progress = unwatched) -> Project:
    """Raises InputError for a damaged or newer file. The file is never changed."""
    with container.reading(path, progress) as (document, decoder):
        return from_json(document, decoder, path)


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
    if document.get("format") != "popdesk":
        raise Damage("it does not say that it is one")
    version = expect(document.get("version"), int, "“version”")
    if version > FORMAT_VERSION:
        raise InputError(f"{quoted(path.name)} was saved by a newer Popdesk. Install the newer one to open it.")
    if version == 1:
        _upgrade_version_1(document)
    surveys = decoder.decode(document.get("surveys"), tuple[Survey, ...], "“surveys”")
    decoder.links = {survey.id: survey for survey in surveys}
    tabs = decoder.decode(document.get("tabs"), Mapping[str, TabState], "“tabs”")
    project = Project(tabs, surveys, decoder.decode(document.get("open_record"), Mapping[str, str], "“open_record”"))
    check_project(project)
    return project


def _upgrade_version_1(document: dict[str, Any]) -> None:
    document.update(surveys=[], open_record={})
    known(tabs := _item(document, "tabs", dict), ANALYSES, "tab")
    for name, tab in tabs.items():
        # An example now carries the options without which it would no longer be analysed as it was.
        options = {example.source: example.options for example in ANALYSES[name].examples if example.source}
        pinned = [_item(scenario, "dataset", dict) for scenario in _item(tab, "scenarios", list)]
        for dataset in _item(tab, "datasets", list) + pinned:
            dataset["labels"] = list(map(list, _item(dataset, "labels", dict).items()))
            dataset["options"] = list(map(list, options.get(_item(dataset, "source", str), ())))
            dataset["table"] = {key: dataset.pop(key, None) for key in ("columns", "rows")}


def _item(holder: Any, key: str, kind: type) -> Any:
    return expect(expect(holder, dict, f"what should hold “{key}”").get(key), kind, f"“{key}”")
