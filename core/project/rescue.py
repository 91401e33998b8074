"""Reading what is whole in a damaged project file, and saying what is not."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from core.dataset import DataSet
from core.problems import quoted
from core.progress import Progress, unwatched
from core.project import container
from core.project.coding import Damage, expect
from core.project.container import Contents
from core.project.file import decoder_for, objects_in, stored_size, version_of
from core.project.project import Project
from core.project.soundness import check_project, check_survey
from core.project.state import TabState
from core.project.upgrading import survey_from_version_2, upgrade_version_1
from core.registry import TITLES
from core.result import Note
from core.survey.family import with_families
from core.survey.fieldwork import Fieldwork
from core.survey.survey import Survey
from core.survey.upgrading import with_keys_from_format_2
from core.survey.variable import Variable

_NO_VALUES = {"codes": {"type": "int8", "values": []}, "levels": {"type": "float64", "values": []}}
_LOSSES = {
    "file_rows": "the row numbers are lost.",
    "origin": "the notes about the source are lost.",
    "formulas": "the computed variables are lost.",
    "links": "the links are lost.",
    "design": "the sample design is lost. Choose it again.",
    "questions": "the rules are lost.",
    "corrections": "the log of corrections is lost.",
    "register": "the link to other copies of each record is lost. A merge will match records by their IDs alone.",
    "packed_marks": "the marks of verification are lost.",
}


class Rescue(NamedTuple):
    project: Project
    losses: list[str]  # a sentence for each thing that could not be read


def rescue(path: Path, progress: Progress = unwatched) -> Rescue:
    """Raises InputError if nothing can be read."""
    with container.reading(path, progress) as contents:
        rescuer = _Rescuer(contents, version_of(contents.document, path))
        project = rescuer.project()
        if not (project.surveys or project.tabs):
            raise Damage("nothing in it can be read")
        return Rescue(project, rescuer.losses)


class _Rescuer:
    def __init__(self, contents: Contents, version: int) -> None:
        self._document, self._sizes, self._version = contents.document, contents.parts.sizes, version
        self._decoder = decoder_for(contents)
        self.losses: list[str] = []
        if contents.cut:
            self.losses.append(
                "The end of the file cannot be read. The last variables, rules, surveys or tables may be missing."
            )

    def project(self) -> Project:
        if self._version == 1:
            with suppress(Damage):  # the tabs that it did not reach are reported below
                upgrade_version_1(self._document)
        self._decoder.links = {survey.id: survey for survey in self._surveys()}
        surveys = tuple(self._decoder.links.values())
        saved = expect(self._document.get("tabs"), dict, "“tabs”")
        tabs = {name: state for name in saved if (state := self._tab(name, saved[name], surveys))}
        try:
            open_record = self._decoder.decode(self._document.get("open_record", {}), Mapping[str, str], "it")
        except Damage:
            self.losses.append("A questionnaire that was not finished is lost.")
            open_record = {}
        return Project(tabs, surveys, open_record)

    def _surveys(self) -> list[Survey]:
        """Each warns of what is lost in those that it is linked with too, since its formulas may count on them."""
        found: dict[str, Survey] = {}
        losses: dict[str, list[str]] = {}
        for saved in objects_in(self._document, "surveys"):
            earlier = len(self.losses)
            if survey := self._survey(saved):
                found[survey.id], losses[survey.id] = survey, self.losses[earlier:]
        for id, survey in found.items():
            if len(links := tuple(link for link in survey.links if link.parent in found)) < len(survey.links):
                self.losses.append(loss := f"In {quoted(survey.name)}, a link to a survey that is lost was removed.")
                found[id], losses[id] = replace(survey, links=links), [*losses[id], loss]
        return with_families(
            _with_warning(survey, [loss for each in (survey, *survey.related) for loss in losses[each.id]])
            for survey in with_families(found.values())
        )

    def _survey(self, saved: dict[str, Any]) -> Survey | None:
        name = str(saved.get("name", "Survey"))
        rows, _ = stored_size(saved, self._sizes)
        whole = [self._variable(each, rows) for each in objects_in(saved, "variables")]
        if not any(whole):
            self.losses.append(f"The survey {quoted(name)} is lost.")
            return None
        variables: dict[str, Variable] = {}
        for variable, each in zip(whole, objects_in(saved, "variables"), strict=True):
            if variable is None or variable.name in variables:
                self.losses.append(f"In {quoted(name)}, the answers to {quoted(str(each.get('name')))} are lost.")
            if variable := variable or self._blank(each, rows):
                variables.setdefault(variable.name, variable)
        survey = Survey(name, tuple(variables.values()))
        blank_register = survey.register
        for key, value in saved.items():
            if key not in ("name", "variables"):
                survey = self._with_item(survey, key, value)
        if self._version == 2:
            survey = survey_from_version_2(survey)
        elif survey.register is blank_register:  # its keys are lost, and its records must still count as keyed
            survey = with_keys_from_format_2(survey)
        return survey

    def _with_item(self, survey: Survey, key: str, value: Any) -> Survey:
        if key == "fieldwork" and isinstance(value, dict):
            for inner_key, inner_value in value.items():
                survey = self._with_field(survey, Fieldwork, inner_key, inner_value)
        elif key in ("formulas", "links") and isinstance(value, list):
            for definition in value:
                survey = self._with_definition(survey, key, definition)
        else:
            survey = self._with_field(survey, Survey, key, value)
        return survey

    def _with_definition(self, survey: Survey, key: str, saved: Any) -> Survey:
        """One more formula or link, so that a damaged one does not take the others with it."""
        try:
            change: dict[str, Any] = {key: (*getattr(survey, key), *self._decoder.field(Survey, key, [saved]))}
            check_survey(changed := replace(survey, **change))
        except Damage:
            name = saved.get("name") if isinstance(saved, dict) else None
            what = "a link" if key == "links" else f"the formula of {quoted(str(name))}" if name else "a formula"
            self.losses.append(f"In {quoted(survey.name)}, {what} is lost.")
            return survey
        return changed

    def _variable(self, saved: dict[str, Any], rows: int) -> Variable | None:
        with suppress(Damage):
            variable: Variable = self._decoder.decode(saved, Variable, "a variable")
            check_survey(Survey("", (variable,)))
            return variable if len(variable) == rows else None
        return None

    def _blank(self, saved: dict[str, Any], rows: int) -> Variable | None:
        """The variable with its labels and no answers, so that the form still holds and they can be keyed again."""
        if (empty := self._variable(saved | _NO_VALUES, 0)) is None:
            return None
        levels = np.zeros(0, object if empty.kind == "text" else float)
        return replace(empty, codes=np.full(rows, -1, np.int8), levels=levels)

    def _with_field(self, survey: Survey, holder: type, key: str, value: Any) -> Survey:
        try:
            change = {key: self._decoder.field(holder, key, value)}
            changed = survey.with_fieldwork(**change) if holder is Fieldwork else replace(survey, **change)
            check_survey(changed)
        except Damage:
            loss = _LOSSES.get(key, f"the item {quoted(key)} is lost.")
            self.losses.append(f"In {quoted(survey.name)}, {loss}")
            return survey
        return changed

    def _tab(self, name: str, saved: Any, surveys: tuple[Survey, ...]) -> TabState | None:
        with suppress(Damage):
            state: TabState = self._decoder.decode(saved, TabState, "a tab")
            check_project(Project({name: state}, surveys))
            return state
        title, datasets = TITLES.get(name) or quoted(name), []
        self.losses.append(f"In the {title} tab, the settings and any pinned scenarios are lost.")
        for each in objects_in(saved, "datasets") if isinstance(saved, dict) else ():
            try:
                dataset = self._decoder.decode(each, DataSet, "a data set")
                check_project(Project({name: TabState((dataset,))}, surveys))
                datasets.append(dataset)
            except Damage:
                self.losses.append(f"In the {title} tab, the data set {quoted(str(each.get('name')))} is lost.")
        return TabState(tuple(datasets)) if datasets else None


def _with_warning(survey: Survey, losses: list[str]) -> Survey:
    """The sheet and every result from the survey go on saying it."""
    if not losses:
        return survey
    note = Note("warning", "rescued", " ".join(["This survey was read from a damaged file.", *losses]))
    return replace(survey, origin=replace(survey.origin, notes=(note, *survey.origin.notes)))
