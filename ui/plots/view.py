"""The widget that shows a figure."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QWidget

from core.figure import Figure
from ui.plots.layout import lay_out
from ui.plots.plot import Plot
from ui.plots.readout import Readout
from ui.plots.theme import PlotTheme, pen

_RESTYLING = (QEvent.Type.PaletteChange, QEvent.Type.FontChange, QEvent.Type.EnabledChange)
_DISABLED_VEIL = 150  # of 255
_LEAST_LINES = 11  # of text, in the height of a view that keeps its font's size
_SMALLEST_TYPE = 0.75
_CONTEXT_LINES = 3  # kept in view beyond the keyboard's row, so that its headings show


class FigureView(pg.GraphicsView):  # type: ignore[misc]
    """It follows its palette and font, shows values under the pointer or the arrow keys, and never zooms.

    Rows that do not fit scroll between the legend and the scale.
    """

    _figure: Figure | None = None  # Qt sends events before __init__ has finished

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, background=None)
        self._log = False
        self._readout: Readout | None = None
        self._stop: int | None = None
        self.plot = Plot()
        self.setCentralItem(self.plot)
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self.scroll_bar.setAccessibleName("Rows of the figure")
        self.scroll_bar.valueChanged.connect(self._scrolled)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setInteractive(False)
        self.setAcceptDrops(False)
        self.setMinimumSize(260, 120)
        self.show_figure(None)

    def show_figure(self, figure: Figure | None, log: bool = False) -> None:
        """`log` applies to the axes that allow it."""
        if not (figure and self._figure and figure.name == self._figure.name):
            self.scroll_bar.setValue(0)
        self._figure, self._log = figure, log
        self.setAccessibleName(f"Figure: {figure.title}" if figure else "Figure")
        self._arrange()

    def sizeHint(self) -> QSize:
        return QSize(720, 330)

    def close(self) -> bool:
        """As any widget does. pyqtgraph would destroy the plot and then send us events that need it."""
        return QWidget.close(self)

    def _theme(self) -> PlotTheme:
        """A low view has smaller type, so that the words leave room for the data."""
        font = self.font()
        if (share := self.height() / (_LEAST_LINES * self.fontMetrics().height())) < 1:
            font.setPixelSize(round(self.fontInfo().pixelSize() * max(share, _SMALLEST_TYPE)))
        return PlotTheme.of(self.palette(), font)

    def _arrange(self) -> None:
        self._readout = None
        if self._figure is None:
            self.plot.hide()
            self.scroll_bar.hide()
        else:
            theme, whole, bar = self._theme(), QRectF(self.rect()), self.scroll_bar
            parts, bar_width = lay_out(self._figure, self._log, theme, whole), bar.sizeHint().width()
            if parts.overflow:
                parts = lay_out(self._figure, self._log, theme, whole.adjusted(0, 0, -bar_width, 0))
            self.plot.arrange(parts, theme)
            window = parts.window.toRect()
            bar.setGeometry(self.width() - bar_width, window.top(), bar_width, window.height())
            bar.setRange(0, parts.overflow)
            bar.setSingleStep(round(theme.metrics.height()))
            bar.setPageStep(window.height())
            bar.setVisible(parts.overflow > 0)
            self.plot.scroll_to(bar.value())
        self._point_at(None)

    def _scrolled(self, offset: int) -> None:
        self.plot.scroll_to(offset)
        self._point_at(None)

    def _values(self) -> Readout | None:
        """Built when first asked for, since most figures are replaced before anyone points at them."""
        if self._readout is None and self._figure is not None:
            self._readout = Readout(self.plot)
        return self._readout

    def _point_at(self, stop: int | None) -> None:
        self._stop = stop
        if stop is not None and self._readout is not None:
            heading, rows = self._readout.lines(stop)
            self.setAccessibleDescription("; ".join([heading, *(f"{name}: {value}" for name, value in rows)]))
        else:
            self.setAccessibleDescription(self._figure.caption if self._figure else "")
        self.viewport().update()

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        painter.fillRect(rect, self._theme().background)

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        theme, whole = self._theme(), QRectF(self.rect())
        if not self.isEnabled():
            theme.background.setAlpha(_DISABLED_VEIL)
            painter.fillRect(rect, theme.background)
        elif self._readout is not None and self._stop is not None:
            self._readout.draw(painter, theme, self._stop, whole)
        if self.hasFocus() and self.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange):
            painter.setPen(pen(self.palette().highlight().color(), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(whole.adjusted(1, 1, -1, -1))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._figure is not None:
            self._arrange()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in _RESTYLING and self._figure is not None:
            self._arrange()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (values := self._values()) and (stop := values.nearest(event.position())) != self._stop:
            self._point_at(stop)

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._point_at(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.scroll_bar.isVisible():
            self.scroll_bar.event(event)
        else:
            event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        values, key = self._values(), event.key()
        count = len(values.stops) if values else 0
        page = max(1, count // 10)
        steps: dict[int, int] = {
            Qt.Key.Key_Left: -1,
            Qt.Key.Key_Right: 1,
            Qt.Key.Key_PageUp: -page,
            Qt.Key.Key_PageDown: page,
            Qt.Key.Key_Home: -count,
            Qt.Key.Key_End: count,
        }
        has_rows = values is not None and bool(self.plot.parts.figure.y.names)
        row_steps: dict[int, int] = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1} if has_rows else {}
        step = (steps | row_steps).get(key)
        if values and count and step and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            if self._stop is None and key in (Qt.Key.Key_Left, Qt.Key.Key_Right, *row_steps):
                stop = values.first_in_view()
            elif key in row_steps and self._stop is not None:
                stop = values.in_next_row(self._stop, -step)
            else:
                stop = max(0, min(count - 1, (-1 if self._stop is None else self._stop) + step))
            self._go_to(values, stop, step)
        elif key == Qt.Key.Key_Escape and self._stop is not None:
            self._point_at(None)
        else:
            event.ignore()

    def _go_to(self, values: Readout, stop: int, step: int) -> None:
        bar, window = self.scroll_bar, self.plot.parts.window
        if stop == self._stop:  # the values end here, but empty rows or the legend may lie beyond
            bar.setValue(bar.value() + step * bar.singleStep())
        else:
            y = self.plot.frame.y([values.stops[stop][0].y], clamp=True)[0]
            margin = min(_CONTEXT_LINES * bar.singleStep(), window.height() / 2)
            bar.setValue(bar.value() + round(y - min(max(y, window.top() + margin), window.bottom() - margin)))
        self._point_at(stop)
