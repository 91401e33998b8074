"""The steps that bring an older format up to the present one."""

from dataclasses import replace
from typing import Any

from core.project.coding import expect, known
from core.project.project import Project
from core.project.soundness import check_project
from core.registry import ANALYSES
from core.survey.survey import Survey
from core.survey.upgrading import with_keys_from_format_2


def upgrade_version_1(document: dict[str, Any]) -> None:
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


def survey_from_version_2(survey: Survey) -> Survey:
    """Raises Damage."""
    # When a survey's last variable was deleted, version 2 kept the numbers of the rows that went with it.
    if survey.file_rows is not None and len(survey.file_rows) != survey.size:
        survey = replace(survey, file_rows=None)
    check_project(Project(surveys=(survey,)))
    return with_keys_from_format_2(survey)


def _item(holder: Any, key: str, kind: type) -> Any:
    return expect(expect(holder, dict, f"what should hold “{key}”").get(key), kind, f"“{key}”")
