"""Names down the side of a figure, set like a table's first column. Each row is as tall as its whole label needs."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QFont, QPainter

from core.figure import Axis, Figure, Points
from ui.plots.scales import Array, Scale
from ui.plots.text import widest, wrap
from ui.plots.theme import PlotTheme, hairline, pen

_GAP = 8  # between a label and the plot

# In multiples of the size of the type, since fonts differ in the spacing that they ask for:
_LEADING = 1.15
_INDENT = 0.9
_BETWEEN_BLOCKS = 0.45
_BETWEEN_LABELS = 0.5  # added to a label of several lines, so that it is seen to be one label
_FOR_A_MARKER = 1.0
_WIDEST_PITCH = 5  # bars grow no thicker beyond this
_NEEDS_LEADER = 9  # a label this far from the plot has dots to lead the eye


@dataclass(frozen=True)
class Row:
    lines: list[str]
    font: QFont
    indent: float
    height: float  # the least that it needs
    space_before: float
    is_heading: bool


class Rows:
    """Listed from the top, although an axis counts its places from the bottom."""

    def __init__(self, figure: Figure, theme: PlotTheme, label_width: float, whole_width: float) -> None:
        self._axis, self._theme = figure.y, theme
        axis, em = figure.y, theme.type_size
        side_by_side = sum(isinstance(series, Points) and series.level for series in figure.series)
        self._least_pitch = em * max(theme.row_spacing, _FOR_A_MARKER * side_by_side)
        self.rows: list[Row] = []
        for place in reversed(range(len(axis.names))):
            is_heading = place in axis.headings
            opens_block = place in axis.totals or (is_heading and place not in axis.subheadings)
            font = theme.bold if is_heading or opens_block else theme.font
            indent = _INDENT * em * len(headings_over(axis, place))
            lines = wrap(axis.names[place], font, max((whole_width if is_heading else label_width) - indent, em))
            height = em * max(theme.row_spacing, _LEADING * len(lines) + _BETWEEN_LABELS * (len(lines) > 1))
            space = _BETWEEN_BLOCKS * em if opens_block and self.rows else 0
            self.rows.append(
                Row(lines, font, indent, height if is_heading else max(height, self._least_pitch), space, is_heading)
            )
        labels = [row.indent + widest(row.lines, row.font) for row in self.rows if not row.is_heading]
        self.width = max(labels, default=0) + _GAP
        self.least_height = sum(row.space_before + row.height for row in self.rows)

    def _spread(self, height: float) -> tuple[Array, Array, float]:
        """Each row's top and height when the rows of data share out what is spare, and the pitch of a plain row."""
        grows = np.array([not row.is_heading for row in self.rows])
        spare = max(height - self.least_height, 0) / max(grows.sum(), 1)
        heights = np.array([row.height for row in self.rows]) + spare * grows
        bottoms = np.cumsum(heights + [row.space_before for row in self.rows])
        return bottoms - heights, heights, self._least_pitch + spare

    def scale(self, height: float) -> Scale:
        """It has the same slope in every row, so that a long label does not make its bar thicker."""
        tops, heights, pitch = self._spread(height)
        unit = min(pitch, _WIDEST_PITCH * self._theme.type_size)
        reach = np.array([-0.499, 0.499])
        places = np.add.outer(np.arange(len(self.rows)), reach)
        middles = height - tops - heights / 2  # from the bottom
        shares = (middles[:, None] + np.outer(np.minimum(heights, unit), reach))[::-1] / height
        return Scale(self._axis, -0.5, len(self.rows) - 0.5, bends=(tuple(places.ravel()), tuple(shares.ravel())))

    def rules(self, area: QRectF) -> list[float]:
        """The heights at which one row of data meets another."""
        tops, _, _ = self._spread(area.height())
        pairs = zip(self.rows, self.rows[1:], tops[1:].tolist(), strict=False)
        return [
            area.top() + top
            for above, row, top in pairs
            if not (above.is_heading or row.is_heading or row.space_before)
        ]

    def draw(self, painter: QPainter, area: QRectF, window: QRectF) -> None:
        tops, heights, _ = self._spread(area.height())
        for row, top, height in zip(self.rows, (tops + area.top()).tolist(), heights.tolist(), strict=True):
            if top + height >= window.top() and top - row.space_before <= window.bottom():
                box = QRectF(area.left() - self.width, top, self.width - _GAP, height)
                self._draw_rules(painter, row, box, area.right())
                self._draw_label(painter, row, box)

    def _draw_rules(self, painter: QPainter, row: Row, box: QRectF, right: float) -> None:
        theme, end = self._theme, box.left() + row.indent + widest(row.lines, row.font) + _GAP / 2
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        if row.is_heading:  # it may run across the plot, where no line must strike it out
            painter.fillRect(QRectF(box.topLeft(), QPointF(end, box.bottom())), theme.background)
        elif self._axis.headings and box.right() - end > _NEEDS_LEADER * theme.type_size:
            painter.setPen(pen(theme.ink(0.35), hairline(painter), (1, 4)))
            painter.drawLine(QLineF(end, box.center().y(), box.right(), box.center().y()))
        if row.space_before:
            y = box.top() - row.space_before / 2
            painter.setPen(pen(theme.ink(0.25), hairline(painter)))
            painter.drawLine(QLineF(box.left(), y, right, y))

    def _draw_label(self, painter: QPainter, row: Row, box: QRectF) -> None:
        theme, leading = self._theme, _LEADING * self._theme.type_size
        painter.setFont(row.font)
        painter.setPen(theme.text if row.font.bold() else theme.ink(0.8))
        baseline = box.center().y() + (theme.metrics.capHeight() - leading * (len(row.lines) - 1)) / 2
        for number, text in enumerate(row.lines):
            # Without headings to line up under, a label stands next to its data.
            x = box.left() + row.indent if self._axis.headings else box.right() - widest([text], row.font)
            painter.drawText(QPointF(x, baseline + number * leading), text)


def headings_over(axis: Axis, place: int) -> list[str]:
    """The headings that a row stands under, the outer one first."""
    if place in axis.totals or (place in axis.headings and place not in axis.subheadings):
        return []
    above = sorted(heading for heading in axis.headings if heading > place)
    outer = [heading for heading in above if heading not in axis.subheadings][:1]
    inner = [] if place in axis.subheadings else [heading for heading in above[:1] if heading in axis.subheadings]
    return [axis.names[heading] for heading in (*outer, *inner)]
