"""The pane that shows one of a Result's tables, or the method."""

from collections.abc import Sequence

from PySide6.QtWidgets import QStackedWidget, QWidget

from core.analysis import Analysis
from core.result import ResultTable
from ui.export import actions as export
from ui.kit.page import Page
from ui.kit.widgets import action, styled
from ui.results.pane import Pane
from ui.results.table_view import TableView

METHOD = "Method"


class TablePane(Pane):
    def __init__(self, analysis: Analysis) -> None:
        super().__init__("Table", "F8", "Shift+F8")
        self._analysis = analysis
        self._tables: Sequence[ResultTable] = ()
        self._current = False
        self.view, self.method = TableView(), styled(Page(METHOD), "bare")
        self._pages = QStackedWidget()
        self._pages.addWidget(self.view)
        self._pages.addWidget(self.method)
        self.copying = [
            action(self, "Copy Ta&ble", self.copy, "Ctrl+Shift+C", "Copy the table, for a document or a spreadsheet"),
            action(self, "Copy Table as LaTe&X", self._copy_latex),
        ]
        self.saving = [action(self, "Save &Table as CSV…", self._save_table, help="Save the table as CSV")]
        self._assemble([self._pages], [])
        self.chooser.chosen.connect(self._turn)

    @property
    def table(self) -> ResultTable | None:
        at = self.chooser.currentIndex()
        return self._tables[at] if 0 <= at < len(self._tables) else None

    @property
    def page(self) -> QWidget:
        return self.view if self.table else self.method

    def show_tables(self, tables: Sequence[ResultTable]) -> None:
        self._tables = tables
        self.chooser.offer([*(table.title for table in tables), METHOD])
        self._draw()

    def set_current(self, current: bool, early: bool) -> None:
        self._current = current
        self.view.setEnabled(current or early)
        self._allow_exports(current and self.table is not None)

    def copy(self) -> None:
        if self.table and self._current:
            export.copy_table(self.table)
            self.announced.emit("Copied the table. Paste it into a document or a spreadsheet.")

    def _copy_latex(self) -> None:
        if self.table:
            export.copy_latex(self.table)
            self.announced.emit("Copied the table as LaTeX.")

    def _save_table(self) -> None:
        if table := self.table:
            self._save(lambda: export.save_table(self, table))

    def _turn(self) -> None:
        """A page of prose needs the height, and gives it back afterwards."""
        if self.table is None or self._pages.currentWidget() is self.method:
            self.enlarge.setChecked(self.table is None)
        self._draw()

    def _draw(self) -> None:
        self._pages.setCurrentWidget(self.page)
        if self.table and not self.folded:
            self.view.show_table(self.table)
        elif not self.table and self.method.document().isEmpty():
            self.method.show_markdown(self._analysis.method)
        self._allow_exports(self._current and self.table is not None)
