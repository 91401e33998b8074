"""The Data tab: which survey is in view, and the pages that show it."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy, QStackedWidget, QTabBar, QWidget

from core.notation.formats import counted
from core.survey.survey import Survey
from ui.kit.keyboard import commit_pending_text
from ui.kit.messages import tooltip
from ui.kit.tab import Entries, Tab, TabMenus
from ui.kit.widgets import SEPARATOR, STRETCH, Card, ComboBox, action, column, fill, flat_button, label, lay_out, row
from ui.project.session import SurveyDocument
from ui.survey.commands import SurveyCommands
from ui.survey.printing import questionnaire_command
from ui.survey.sheet import SheetPage
from ui.survey.variables import VariablesPage

_INVITATION = (
    "A survey is a list with a row for each household, woman or birth. Import one from a spreadsheet or from a CSV, "
    "SPSS, Stata or SAS file, or drop the file here. To type in paper questionnaires, start a new form.\n\n"
    "A small table that is already tallied needs no survey. Type it straight into an analysis tab."
)


class SurveyTab(Tab):
    def __init__(self, document: SurveyDocument) -> None:
        super().__init__()
        self.document = document
        self.starting: list[QAction | QMenu] = []  # ways to a new survey, which need none in view
        self.exporting: list[QAction | QMenu] = [questionnaire_command(self, document, self.announced.emit)]
        self.commands: list[QAction | QMenu | None] = []
        self.surveys = SurveyCommands(document, self)
        self.sheet, self.variables = SheetPage(document), VariablesPage(document)
        self._new = QMenu("&New Survey", self)
        self._find = action(self, "&Find", self._start_finding, "Ctrl+F")
        self._next_page = action(self, "Next Pa&ge", partial(self._step_page, 1), "F7")
        self._previous_page = action(self, "Previous Pag&e", partial(self._step_page, -1), "Shift+F7")
        self._sheet_commands = [
            self.sheet.find_next,
            self.sheet.find_previous,
            SEPARATOR,
            *self.sheet.grid.row_commands,
        ]
        self._sheet_views = [self.sheet.labels, self.sheet.linked_rows, *self.sheet.grid.sorting]
        self._variable_commands = [*self.variables.view.commands, *self.variables.codes.view.commands]
        self._build()
        self.add_page("Sheet", self.sheet)
        self.add_page("Variables", self.variables)
        self.page_bar.currentChanged.connect(self._turn_page)
        self.chooser.activated.connect(lambda: document.choose(self.chooser.currentData()))
        document.changed.connect(self._refresh)
        for part in (self.surveys, self.sheet.grid, self.sheet.links, self.variables):
            part.announced.connect(self.announced)

    @property
    def page(self) -> QWidget:
        return self._pages.currentWidget() or self.sheet

    @property
    def help_topic(self) -> str:
        return getattr(self.page, "help_topic", "Surveys") if self.document.survey else "Surveys"

    @property
    def menus(self) -> TabMenus:
        surveys = self.surveys
        data = [self._new, surveys.import_file, surveys.import_clipboard, *surveys.managing, SEPARATOR, surveys.analyse]
        return TabMenus(
            importing=[surveys.import_file],
            exporting=self.exporting,
            editing=[self._find, *self._sheet_commands],
            data=[*data, SEPARATOR, *self._variable_commands, SEPARATOR, *self.commands],
            viewing=[self._next_page, self._previous_page, SEPARATOR, *self._sheet_views],
        )

    @property
    def panes(self) -> dict[QWidget, QWidget]:
        if self.document.survey is None:
            return {self._invitation: self._import_button}
        own: dict[QWidget, QWidget] = self.variables.panes if self.page is self.variables else {self._pages: self.page}
        return {**own, self._top: self.chooser}

    def add_page(self, title: str, page: QWidget) -> None:
        """It is shown only while there is a survey. The focus enters it through its focus proxy."""
        self._pages.addWidget(page)
        self.page_bar.addTab(title)

    def show_page(self, page: QWidget) -> None:
        self.page_bar.setCurrentIndex(self._pages.indexOf(page))
        page.setFocus()

    def show_rows(self, survey_id: str, rows: Sequence[int], variable: str | None = None) -> None:
        """Lead to these rows of a survey, counted from 0, and to one variable in them."""
        self.document.choose(survey_id)
        self.show_page(self.sheet)
        self.sheet.show_rows(rows, variable)

    def import_from(self, path: Path) -> None:
        self.surveys.import_from(path)

    def paste(self) -> None:
        if self.document.survey is None:
            self.surveys.import_clipboard.trigger()

    def wake(self) -> None:
        fill(self._new, self.starting)
        self._refresh()

    def _build(self) -> None:
        self.chooser, self.page_bar, self._pages, self._top = ComboBox(), QTabBar(), QStackedWidget(), QWidget()
        self.chooser.setAccessibleName("Survey")
        self.chooser.setToolTip(tooltip("The survey in view."))
        self.chooser.setMinimumContentsLength(32)
        self.page_bar.setAccessibleName("Pages")
        self.page_bar.setDrawBase(False)
        self.page_bar.setExpanding(False)
        self.page_bar.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.description, self.edited = label("", "muted"), label("Edited since it was imported", "warning")
        self.description.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        surveys = self.surveys
        buttons = row(
            flat_button("Manage", fill(QMenu(self), surveys.managing)),
            flat_button("New", self._new),
            flat_button("Import…", surveys.import_file),
            flat_button("Link…", surveys.link),
            flat_button("Analyse in", surveys.analyse),
            spacing=2,
        )
        lay_out(self._top, row(label("Survey", "heading"), self.chooser, buttons, STRETCH))
        pages = row(self.page_bar, self.description, self.edited, spacing=18)
        pages.setStretchFactor(self.description, 1)
        self._card, self._invitation = Card(), self._build_invitation()
        lay_out(self._card, column(self._top, pages, self._pages, spacing=4), 8, 7)
        lay_out(self, column(self._card, self._invitation), 6)

    def _build_invitation(self) -> QWidget:
        self._import_button, new = QPushButton("Import a Survey…", autoDefault=True), QPushButton("New Form")
        self._import_button.clicked.connect(self.surveys.import_file.trigger)
        new.setMenu(self._new)
        text = label(_INVITATION, "muted", wrap=True)
        text.setFixedWidth(64 * self.fontMetrics().horizontalAdvance("0"))
        words = column(
            STRETCH,
            label("This project has no survey yet", "heading"),
            text,
            row(self._import_button, new, STRETCH),
            STRETCH,
            STRETCH,
            spacing=14,
        )
        lay_out(card := Card(), row(STRETCH, words, STRETCH))
        return card

    def _refresh(self) -> None:
        survey, had_one = self.document.survey, not self._card.isHidden()
        self.chooser.offer({each.id: each.name for each in self.document.surveys}, survey.id if survey else "")
        self._card.setVisible(survey is not None)
        self._invitation.setVisible(survey is None)
        if survey:
            self.description.setText(_described(survey))
            self.edited.setVisible(survey.edited and bool(survey.origin.source))
        self._enable_commands()
        if had_one != (survey is not None) and self.isVisible():
            next(iter(self.panes.values())).setFocus()

    def _enable_commands(self) -> None:
        page = self.page if self.document.survey else None
        general: Entries = [
            *self.surveys.managing,
            self.surveys.analyse,
            self._find,
            self._next_page,
            self._previous_page,
        ]
        _enable([*general, *self.exporting, *self.commands], page is not None)
        _enable([*self._sheet_commands, *self._sheet_views], page is self.sheet)
        _enable(self._variable_commands, page is self.variables)

    def _turn_page(self, at: int) -> None:
        commit_pending_text()  # Qt would take the focus from the page without doing so
        self._pages.setCurrentIndex(at)
        self._enable_commands()
        if not self.page_bar.hasFocus():
            self.page.setFocus()

    def _step_page(self, step: int) -> None:
        self.page_bar.setCurrentIndex((self._pages.currentIndex() + step) % self._pages.count())
        self.page.setFocus()

    def _start_finding(self) -> None:
        page = self.variables if self.page is self.variables else self.sheet
        self.show_page(page)
        page.search.setFocus()
        page.search.selectAll()


def _enable(entries: Entries, enabled: bool) -> None:
    for entry in filter(None, entries):
        entry.setEnabled(enabled)


def _described(survey: Survey) -> str:
    variables = len(survey.variables) + len(survey.formulas)
    size = f"{counted(survey.size, 'row', 'rows')} and {counted(variables, 'variable', 'variables')}"
    return f"{size}, from {survey.origin.source}" if survey.origin.source else size
