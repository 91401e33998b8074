"""The dialog that imports for an analysis: a list as a survey with its roles, and a published table as itself."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from core.analysis import Analysis
from core.dataset import DataSet
from core.entry.typed.totals import totals_text
from core.problems import InputError
from core.project.state import linked_dataset
from core.reading.opening import Source
from core.roles.deriving import dataset_from
from core.roles.design import taken_unasked
from core.roles.matching import in_use
from core.roles.settings import LAYOUT
from core.survey.survey import Survey
from ui.importing.preview import Preview
from ui.importing.survey_import import SurveyImport
from ui.kit.focus import follow_layout
from ui.kit.widgets import column, label, lay_out
from ui.roles.form import RolesForm


class TableImport(SurveyImport):
    def __init__(self, parent: QWidget, analysis: Analysis, source: Source) -> None:
        super().__init__(parent, source)
        self.setWindowTitle(f"{self.windowTitle()} into {analysis.title}")
        self.dataset: DataSet | None = None  # once it is accepted
        self.counting = False  # the user has chosen to count members
        self._analysis = analysis
        self._settings: dict[str, str] = {}
        self._whole: Survey | None = None  # every row of a published table
        self._table: DataSet | None = None  # what they give
        self.roles, self.table = RolesForm(analysis.data), Preview("The table to import")
        self._asking, self._showing = QWidget(), QWidget()
        lay_out(self._asking, column(label("What its columns are", "heading"), self.roles))
        lay_out(self._showing, column(label("What will be imported", "heading"), self.table))
        self._choices.insertWidget(0, self._asking)
        self._lower.addWidget(self._showing)
        self._asking.hide()
        self.roles.grown.connect(partial(follow_layout, self))
        self.roles.edited.connect(self._set_roles)
        self.roles.counting_wanted.connect(self._count_later)

    def open_source(self) -> None:
        self._whole = None
        super().open_source()

    @property
    def _roles(self) -> Mapping[str, str]:
        assert self._opened
        found = self.roles.match
        labels = {
            variable.name: role.column.label
            for role in found.shape.fields
            for variable in found.variables.get(role.setting, ())
        }
        return {name: labels.get(name, "Only") for name in in_use(self._opened.preview, found)}

    def _forget_columns(self) -> None:
        self._settings, self.counting = {}, False

    def _count_later(self) -> None:
        shape = self.roles.match.shape
        counted = {role.setting for role in shape.fields if role.counts_members}
        self._settings = {name: text for name, text in self._settings.items() if name not in counted}
        self._settings[LAYOUT], self.counting, self._touched = shape.name, True, True
        self._consider()
        self.import_button.setFocus()

    def _set_roles(self, settings: dict[str, str]) -> None:
        shape = self.roles.match.shape
        chosen = any(role.counts_members and role.setting in settings for role in shape.fields)
        self.counting = self.counting and settings.get(LAYOUT) == shape.name and not chosen
        self._settings, self._touched = settings, True
        self._consider()

    def _consider(self) -> None:
        if (opened := self._opened) is None:
            return
        survey = self._whole or opened.preview
        self.roles.show_roles(replace(survey, design=taken_unasked(survey)), self._settings)  # as the project will
        self._asking.setHidden(bool(opened.doubt))
        found, self._table = self.roles.match, None
        self.roles.show_counting(self.counting)
        if opened.doubt or found.shape.is_list:
            super()._consider()
            if found.doubt and not (opened.doubt or self.counting):
                self._ask_about_list(found.doubt)
            elif not opened.doubt:
                self.roles.show_problems(())
            return
        self.file.show_survey(opened.preview, set(self._names), self._roles)
        self._lower.setCurrentWidget(self._showing)
        if self._whole is None:
            self._run(lambda progress: opened.load(None, progress), self._take_whole)
        else:
            whole, data, settings = self._whole, self._analysis.data, self._settings
            self._run(partial(dataset_from, whole, data, settings), self._take_table)

    def _ask_about_list(self, doubt: InputError) -> None:
        """Its roles can be left for the tab to ask. How to read it, and whether it is a list at all, cannot."""
        setting = doubt.problems[0].option
        if setting == LAYOUT or self.form.offers(setting):
            self._refuse(doubt)
            return
        self.roles.show_problems(doubt.problems)
        self._lead_to(self.roles.first)

    def _take_whole(self, survey: Survey) -> None:
        self._whole = survey
        self._consider()

    def _take_table(self, dataset: DataSet) -> None:
        self._table, layout = dataset, self._analysis.layout_of(dataset)
        self.table.show_table(dataset.table, layout)
        self._say(f"Rows: {len(dataset.table.rows):,}. {totals_text(dataset.table, layout)}".strip())
        self.roles.show_problems(())
        self.notes.show_notes(dataset.notes)
        self._allow()

    def _import(self) -> None:
        if self._table is None:
            super()._import()
        else:
            self.dataset = self._table
            self.accept()

    def _finish(self, survey: Survey) -> None:
        roles = {LAYOUT: self.roles.match.shape.name} | self._settings
        self.dataset = replace(linked_dataset(self._analysis, survey), roles=tuple(roles.items()))
        super()._finish(survey)

    def _refuse(self, error: InputError) -> None:
        self.table.show_rows([], [])
        setting = error.problems[0].option
        asking = self._opened is not None and not self._asking.isHidden()
        if asking and setting and self.roles.offers(setting):
            self._say("Settle the marked choice, on the left.", "error")
            self._lead_to(self.roles.field(setting).widget)
        else:
            super()._refuse(error)
        if asking:
            self.roles.show_problems(error.problems)
