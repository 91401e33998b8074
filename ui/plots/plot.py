"""One figure laid out in a rectangle: legend, titles, axes, grid and series."""

import math

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter

from core.figure import Figure, Points
from ui.plots.axes import AxisItem, foot_labels, hairline, side_labels
from ui.plots.frame import Frame
from ui.plots.legend import Legend
from ui.plots.marks import SeriesMarks, in_layers
from ui.plots.scales import Scale, scales
from ui.plots.text import widest, wrap
from ui.plots.theme import PlotTheme, pen

LEGEND_SHARE = 0.34  # of the height, at most

_EDGE = 8
_LEAST_AREA = 24


class Plot(pg.GraphicsWidget):  # type: ignore[misc]
    """Its items last as long as it does: showing another figure makes and destroys none."""

    def __init__(self) -> None:
        super().__init__()
        self.side_axis, self.foot_axis = AxisItem("left", self), AxisItem("bottom", self)
        for axis in (self.side_axis, self.foot_axis):
            axis.setFlag(self.GraphicsItemFlag.ItemStacksBehindParent)
        self.hide()

    def arrange(self, figure: Figure, log: bool, theme: PlotTheme, whole: QRectF) -> None:
        self._figure, self._theme = figure, theme
        self._inner = inner = whole.adjusted(_EDGE, _EDGE, -_EDGE, -_EDGE / 2)
        across, upward = scales(figure, log)
        line = theme.metrics.height()
        self._foot_title = wrap(_title(across), theme.font, 0.85 * inner.width(), 2)
        foot_title = len(self._foot_title) * line + 3 if figure.x.label else 0

        # The margins depend on the labels and the labels on the room between the margins, so go round twice.
        area = inner.adjusted(3 * line, line, 0, -foot_title - line)
        for _ in range(2):
            self._side_title = wrap(_title(upward), theme.font, max(inner.bottom() - area.top(), _LEAST_AREA), 3)
            side = side_labels(upward, theme, max(area.height(), _LEAST_AREA), 0.36 * inner.width())
            foot = foot_labels(across, theme, max(area.width(), _LEAST_AREA), 0.28 * inner.height())
            side_title = len(self._side_title) * line + 6 if figure.y.label else 0
            left = math.ceil(inner.left() + max(side_title + side.depth, foot.before))
            room = QRectF(left, inner.top() - 2, inner.right() - left, LEGEND_SHARE * inner.height())
            # The legend starts in line with the plot, unless the whole width would save a row.
            self.legend = Legend(figure.series, theme, room)
            if not self.legend.is_brief:
                wide = Legend(figure.series, theme, QRectF(inner.left(), room.top(), inner.width(), room.height()))
                self.legend = min(self.legend, wide, key=lambda legend: (legend.height, -len(legend.entries)))
            top = math.ceil(inner.top() + self.legend.height + 6)
            width, height = inner.right() - max(foot.after, 4) - left, inner.bottom() - foot_title - foot.depth - top
            area = QRectF(left, top, max(int(width), _LEAST_AREA), max(int(height), _LEAST_AREA))

        self.frame = Frame(area, across, upward)
        self._grid = [] if figure.y.names else [place for place, _ in side.ticks]
        if any(isinstance(series, Points) and series.level for series in figure.series):
            self._grid = [row + 0.5 for row in range(len(figure.y.names))]  # between the rows of a forest plot
        self.show()  # first, because a hidden axis shrinks to nothing
        self.side_axis.arrange(upward, side, area, theme)
        self.foot_axis.arrange(across, foot, area, theme)
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        theme, area, upward = self._theme, self.frame.area, self.frame.upward
        painter.setFont(theme.font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(pen(theme.ink(0.1), hairline(painter)))
        for place in self._grid:
            y = area.bottom() - area.height() * (place - upward.low) / (upward.high - upward.low)
            if y < area.bottom() - 1:
                painter.drawLine(QLineF(area.left() + 1, y, area.right(), y))

        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        marks = SeriesMarks(painter, theme, self._figure.series)
        for series in in_layers(self._figure.series):
            marks.draw(series, self.frame)
        self.legend.draw(painter, marks)

        painter.setPen(theme.text)
        free = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextDontClip
        foot = QRectF(area.center().x(), self._inner.bottom(), 0, 0)
        painter.drawText(foot, free | Qt.AlignmentFlag.AlignBottom, "\n".join(self._foot_title))
        # Centred on its axis, unless it would then reach up into the legend.
        middle = max(area.center().y(), area.top() - 4 + widest(self._side_title, theme.font) / 2)
        painter.translate(self._inner.left(), middle)
        painter.rotate(-90)
        painter.drawText(QRectF(), free | Qt.AlignmentFlag.AlignTop, "\n".join(self._side_title))


def _title(scale: Scale) -> str:
    return f"{scale.axis.label}, log scale" if scale.log else scale.axis.label
