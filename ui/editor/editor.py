"""The grid, with its live totals and the reason for any wrong cell beneath it."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from core.columns import Layout
from core.entry.typed.totals import totals
from core.notation.formats import COUNT, fixed
from core.notation.table import Table
from core.problems import Problem
from ui.editor.grid import EditorGrid
from ui.kit.widgets import RIGHT, column, label, lay_out, say
from ui.project.session import Document


class TotalsStrip(QWidget):
    """Each total stands under its column, and stays in view while the rows scroll."""

    def __init__(self, document: Document, grid: EditorGrid) -> None:
        super().__init__()
        self._document, self._grid = document, grid
        self.texts: dict[str, str] = {}
        self._added_up: tuple[Table, Layout] | None = None
        self.setFixedHeight(self.fontMetrics().height() + 4)
        grid.horizontalHeader().sectionResized.connect(self._redraw)
        grid.horizontalScrollBar().valueChanged.connect(self._redraw)

    def add_up(self) -> None:
        table, layout = self._document.table, self._document.layout
        if (table, layout) == self._added_up:  # a parameter or the source has changed
            return
        self._added_up, sums = (table, layout), totals(table, layout)
        self.texts = {name: (COUNT if total.is_integer() else fixed(1))(total) for name, total in sums.items()}
        self.setAccessibleName(", ".join(f"Total {layout.column(name).label} {self.texts[name]}" for name in sums))
        self.setVisible(bool(sums))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        font = self.font()
        font.setBold(True)
        with QPainter(self) as painter:
            painter.setFont(font)
            painter.drawText(self.rect().adjusted(4, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, "Total")
            for at, name in enumerate(self._document.layout.names):
                right = self._grid.viewport().x() + self._grid.columnViewportPosition(at) + self._grid.columnWidth(at)
                painter.drawText(QRect(0, 0, right - 4, self.height()), RIGHT, self.texts.get(name, ""))

    def _redraw(self) -> None:
        self.update()


class Editor(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._problems: Sequence[Problem] = ()
        self.grid = EditorGrid(document)
        self.totals = TotalsStrip(document, self.grid)
        self.reason = label("", "error", wrap=True)
        lay_out(self, column(self.grid, self.totals, self.reason, spacing=2))
        self.reason.hide()
        self.totals.add_up()
        document.changed.connect(self.totals.add_up)
        self.grid.refused.connect(self._explain)
        self.grid.selectionModel().currentChanged.connect(self._mark)

    def show_problems(self, problems: Sequence[Problem]) -> None:
        self._problems = [problem for problem in problems if problem.row is not None]
        self._mark()

    def _mark(self) -> None:
        """Give the current cell's reason, or else the first. A row's blanks are no fault while it is being typed."""
        cells, current = self.grid.cells, self.grid.currentIndex()
        marked = [
            problem
            for problem in self._problems
            if problem.row != current.row() or cells.table.cell(current.row(), problem.column or "")
        ]
        cells.show_problems(marked)
        reason = cells.problem(current) or next((problem.text for problem in marked), "")
        self._explain(f"{reason} ({len(marked):,} cells are marked.)" if len(marked) > 1 else reason)

    def _explain(self, reason: str) -> None:
        say(self.reason, reason)
