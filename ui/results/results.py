"""The right of a tab: the summary, over the figure and the table."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from core.analysis import Analysis
from core.result import Result
from ui.kit.widgets import column, lay_out
from ui.results.figures import FigurePane
from ui.results.pane import Pane
from ui.results.summary import Summary
from ui.results.tables import TablePane

_HEIGHT_FOR_BOTH = 560


class Results(QWidget):
    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self.summary, self.figures, self.tables = Summary(), FigurePane(), TablePane(analysis)
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=6)
        for pane in (self.figures, self.tables):
            self.splitter.addWidget(pane)
        self._shares = [600, 400]  # of the height, while neither pane is folded
        self.splitter.setSizes(self._shares)
        for pane, other in ((self.figures, self.tables), (self.tables, self.figures)):
            pane.enlarge.toggled.connect(partial(self._enlarge, other))
            pane.chooser.tabBarClicked.connect(lambda _, pane=pane, other=other: self._unfold(pane, other))
            pane.chooser.chosen.connect(partial(self._unfold, pane, other))
        layout = column(self.summary, self.splitter)
        layout.setStretch(1, 1)
        lay_out(self, layout)
        self._empty = self._short = False
        self.show_status("Computing…")

    def show_result(self, result: Result | None) -> None:
        """With no result there is only the method to read."""
        self.summary.show_result(result)
        self.figures.show_figures(result.figures if result else ())
        self.tables.show_tables(result.tables if result else ())
        self._empty = result is None
        self._arrange()

    def show_status(
        self, text: str, look: str = "", *, share: float | None = None, stopped: bool = False, early: bool = False
    ) -> None:
        """Any text says why the result does not match the inputs, and greys it.

        An `early` result is right but not yet whole: it can be read, but not copied or saved.
        """
        self.summary.show_status(text, look, share=share, stopped=stopped, early=early)
        self.figures.set_current(not text, early)
        self.tables.set_current(not text, early)

    def resizeEvent(self, event: QResizeEvent) -> None:
        was_short = self._short
        self._short = self.height() < _HEIGHT_FOR_BOTH
        if was_short != self._short:
            self.summary.set_short(self._short)
            self.tables.enlarge.setChecked(False)
            self.figures.enlarge.setChecked(self._short)

    def _enlarge(self, other: Pane, on: bool) -> None:
        """On a short screen one pane is always enlarged, since neither could be read at half the height."""
        if on or self._short:
            other.enlarge.setChecked(not on)
        self._arrange()

    def _unfold(self, pane: Pane, other: Pane) -> None:
        if pane.folded:
            other.enlarge.setChecked(False)

    def _arrange(self) -> None:
        if not (self.figures.folded or self.tables.folded or self.figures.isHidden()) and self.isVisible():
            self._shares = self.splitter.sizes()
        was = self.figures.folded, self.tables.folded
        self.figures.setHidden(self._empty)
        self.figures.fold(self.tables.enlarge.isChecked())
        self.tables.fold(self.figures.enlarge.isChecked() and not self._empty)
        if was != (self.figures.folded, self.tables.folded):
            self.splitter.setSizes(self._shares)
