"""The Data tab: which survey is in view, and the pages that show it."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QStackedWidget, QTabBar, QWidget

from ui.kit.tab import Tab, TabMenus
from ui.kit.widgets import STRETCH, Card, ComboBox, column, label, lay_out, row
from ui.project.session import SurveyDocument
from ui.survey.sheet import SheetPage
from ui.survey.variables import VariablesPage


class SurveyTab(Tab):
    def __init__(self, document: SurveyDocument) -> None:
        super().__init__()
        self.document = document
        self.starting: list[QAction | QMenu] = []  # ways to a new survey, which need none in view
        self.exporting: list[QAction | QMenu] = []
        self.commands: list[QAction | QMenu | None] = []
        self.sheet, self.variables = SheetPage(document), VariablesPage(document)
        self.chooser, self.page_bar, self._pages = ComboBox(), QTabBar(), QStackedWidget()
        self.add_page("Sheet", self.sheet)
        self.add_page("Variables", self.variables)
        card = Card()
        lay_out(card, column(row(label("Survey", "heading"), self.chooser, self.page_bar, STRETCH), self._pages), 8)
        lay_out(self, column(card), 6)
        self.page_bar.currentChanged.connect(self._pages.setCurrentIndex)
        self.chooser.activated.connect(lambda: document.choose(self.chooser.currentData()))
        document.changed.connect(self._refresh)
        self._refresh()

    @property
    def menus(self) -> TabMenus:
        return TabMenus([], self.exporting, [], [*self.starting, None, *self.commands], [])

    @property
    def panes(self) -> dict[QWidget, QWidget]:
        return {self._pages: self._pages.currentWidget(), self.chooser: self.chooser}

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
        self.announced.emit("Import this file in an analysis tab.")

    def _refresh(self) -> None:
        survey = self.document.survey
        self.chooser.offer({each.id: each.name for each in self.document.surveys}, survey.id if survey else "")
        self._pages.setVisible(survey is not None)
