"""The pane that shows one of a Result's figures."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QSizePolicy, QWidget

from core.figure import Figure
from ui.export import actions as export
from ui.kit.widgets import action, column, label
from ui.results.pane import Pane

if TYPE_CHECKING:
    from ui.plots.view import FigureView


class FigurePane(Pane):
    def __init__(self) -> None:
        super().__init__("Figure", "F7", "Shift+F7")
        self._figures: Sequence[Figure] = ()
        self._canvas = QWidget()
        self._canvas.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.log = QCheckBox("Log scale")
        self._caption = label("", "muted", wrap=True)
        self.copying = [action(self, "Copy Fi&gure", self.copy, "Ctrl+Shift+G", "Copy the figure as a picture")]
        self.saving = [action(self, "Save &Figure…", self._save_figure, help="Save the figure as PNG, SVG or PDF")]
        self._assemble([self._canvas, self._caption], [self.log])
        self.log.hide()
        self.chooser.chosen.connect(self._draw)
        self.log.toggled.connect(self._draw)

    @cached_property
    def view(self) -> "FigureView":
        """Made for the first figure, so that the window does not wait for pyqtgraph to load."""
        from ui.plots.view import FigureView

        view = FigureView()
        self._canvas.setLayout(column(view))
        QWidget.setTabOrder(self._last_button, view)
        return view

    @property
    def figure(self) -> Figure | None:
        return self._figures[self.chooser.currentIndex()] if self._figures else None

    def show_figures(self, figures: Sequence[Figure]) -> None:
        self._figures = figures
        self.chooser.offer([figure.title for figure in figures])
        self._draw()

    def set_current(self, current: bool, early: bool) -> None:
        self._canvas.setEnabled(current or early)
        self._allow_exports(current)

    def copy(self) -> None:
        if self.figure and self.copying[0].isEnabled():
            export.copy_figure(self.figure, self.log.isChecked())
            self.announced.emit("Copied the figure.")

    def _save_figure(self) -> None:
        if figure := self.figure:
            self._save(lambda: export.save_figure(self, figure, self.log.isChecked()))

    def _draw(self) -> None:
        figure = self.figure
        self.log.setVisible(figure is not None and (figure.x.log_allowed or figure.y.log_allowed))
        self._caption.setText(figure.caption if figure else "")
        if figure and not self.folded:
            self.view.show_figure(figure, self.log.isChecked())
