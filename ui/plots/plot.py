"""One figure drawn in a rectangle: legend, titles, axes, grid and series."""

from dataclasses import replace

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter

from core.figure import Points
from ui.plots.axes import AxisItem
from ui.plots.layout import FigureParts
from ui.plots.marks import SeriesMarks, in_layers
from ui.plots.rows import Rows
from ui.plots.text import widest
from ui.plots.theme import PlotTheme, hairline, pen


class Plot(pg.GraphicsWidget):  # type: ignore[misc]
    """Its items last as long as it does: showing another figure makes and destroys none."""

    def __init__(self) -> None:
        super().__init__()
        self.side_axis, self.foot_axis = AxisItem("left", self), AxisItem("bottom", self)
        for axis in (self.side_axis, self.foot_axis):
            axis.setFlag(self.GraphicsItemFlag.ItemStacksBehindParent)
        self.hide()

    def arrange(self, parts: FigureParts, theme: PlotTheme) -> None:
        self.parts, self._theme = parts, theme
        self.show()  # first, because a hidden axis shrinks to nothing
        self.side_axis.setVisible(not isinstance(parts.side, Rows))
        if not isinstance(parts.side, Rows):
            self.side_axis.arrange(parts.frame.upward, parts.side, parts.window, theme)
        self.foot_axis.arrange(parts.frame.across, parts.foot, parts.window, theme)
        self.scroll_to(0)

    def scroll_to(self, offset: int) -> None:
        """The rows move up behind the window, while the scale beneath it stays."""
        self._offset = offset
        self.frame = replace(self.parts.frame, area=self.parts.frame.area.translated(0, -offset))
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        parts, window = self.parts, self.parts.window
        marks = SeriesMarks(painter, self._theme, parts.figure.series)
        painter.save()
        if parts.overflow:
            painter.setClipRect(QRectF(0, window.top(), parts.inner.right() + 4, window.height()))
        self._draw_grid(painter)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for series in in_layers(parts.figure.series):
            marks.draw(series, self.frame)
        if isinstance(parts.side, Rows):
            parts.side.draw(painter, self.frame.area, window)
        if parts.legend_scrolls:
            painter.translate(0, -self._offset)
            parts.legend.draw(painter, marks)
        painter.restore()
        if not parts.legend_scrolls:
            parts.legend.draw(painter, marks)
        self._draw_titles(painter)

    def _draw_grid(self, painter: QPainter) -> None:
        parts, area = self.parts, self.frame.area
        across: list[float] = []
        upward: list[float] = []
        if not isinstance(parts.side, Rows):
            upward = [area.bottom() - area.height() * self.frame.upward.along(place) for place, _ in parts.side.ticks]
        elif any(isinstance(series, Points) and series.level for series in parts.figure.series):
            upward = parts.side.rules(area)
            across = [area.left() + area.width() * self.frame.across.along(place) for place, _ in parts.foot.ticks]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(pen(self._theme.ink(0.1), hairline(painter)))
        painter.drawLines([QLineF(area.left() + 1, y, area.right(), y) for y in upward if y < area.bottom() - 1])
        painter.drawLines([QLineF(x, area.top(), x, area.bottom() - 1) for x in across])
        if isinstance(parts.side, Rows) and not parts.figure.y.headings:
            painter.setPen(pen(self._theme.ink(0.5), hairline(painter)))
            painter.drawLine(QLineF(area.topLeft(), area.bottomLeft()))

    def _draw_titles(self, painter: QPainter) -> None:
        parts, window, theme = self.parts, self.parts.window, self._theme
        painter.setFont(theme.font)
        painter.setPen(theme.text)
        free = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextDontClip
        # Centred on its axis, unless it would then run off the edge.
        middle = min(window.center().x(), parts.inner.right() - widest(parts.foot_title, theme.font) / 2)
        foot = QRectF(middle, parts.inner.bottom(), 0, 0)
        painter.drawText(foot, free | Qt.AlignmentFlag.AlignBottom, "\n".join(parts.foot_title))
        # Likewise, unless it would then reach up into the legend.
        middle = max(window.center().y(), window.top() - 4 + widest(parts.side_title, theme.font) / 2)
        painter.translate(parts.inner.left(), middle)
        painter.rotate(-90)
        painter.drawText(QRectF(), free | Qt.AlignmentFlag.AlignTop, "\n".join(parts.side_title))
