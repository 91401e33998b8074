"""The two axes, with tick labels that never collide."""

import math
from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from ui.plots.scales import Scale
from ui.plots.text import widest, wrap
from ui.plots.theme import PlotTheme, hairline, pen
from ui.plots.ticks import Ticks, tick_choices

_TICK = 4
_GAP = 4
_MOST_LINES = 3  # of a name beneath the plot


@dataclass(frozen=True)
class Labels:
    ticks: Ticks
    depth: float  # how far they reach from the axis
    before: float = 0  # how far they overhang its left end
    after: float = 0
    crowded: bool = False  # some names are left out, or take many lines


def side_labels(scale: Scale, theme: PlotTheme, height: float) -> Labels:
    ticks = next(tick_choices(scale, max(3, min(9, int(height / (1.9 * theme.metrics.height()))))))
    if len(ticks) < 2:  # one tick gives no scale
        ticks = next(tick_choices(scale, 5))
    return Labels(ticks, _widest(ticks, theme) + _TICK + _GAP + 2)


def foot_labels(scale: Scale, theme: PlotTheme, width: float) -> Labels:
    line = theme.metrics.height()
    unit = width / (scale.high - scale.low)
    if scale.axis.names:
        ticks = _names(scale.axis.names, theme, unit)
    else:
        every_count = scale.axis.whole and scale.high - scale.low <= min(32, width / 22)
        for ticks in tick_choices(scale, 32 if every_count else max(5, int(width / (3.8 * line)))):
            if len(ticks) < 2 or _widest(ticks, theme) + 0.6 * line <= (ticks[1][0] - ticks[0][0]) * unit:
                break
    rows = max((label.count("\n") + 1 for _, label in ticks), default=1)
    after = _widest(ticks[-1:], theme) / 2 - (scale.high - ticks[-1][0]) * unit if ticks else 0
    before = _widest(ticks[:1], theme) / 2 - (ticks[0][0] - scale.low) * unit if ticks else 0
    crowded = len(ticks) < len(scale.axis.names) or rows > _MOST_LINES
    return Labels(ticks, rows * line + _TICK + _GAP / 2, max(before, 0), max(after, 0), crowded)


def _names(names: tuple[str, ...], theme: PlotTheme, unit: float) -> Ticks:
    """Wrapped between words. If the longest word needs the room of several names, only one of them is written."""
    gap = theme.metrics.height() / 4
    longest = widest([word for name in names for word in name.replace("-", "- ").split()], theme.font) + 1
    every = 1 if longest + gap <= unit else math.ceil(min((longest + 2 * gap) / unit, len(names)))
    room = max(every * unit - gap, longest)
    return [(place, "\n".join(wrap(name, theme.font, room))) for place, name in list(enumerate(names))[::every]]


def _widest(ticks: Ticks, theme: PlotTheme) -> float:
    return widest([label for _, label in ticks], theme.font)


class AxisItem(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, side: str, parent: pg.GraphicsWidget) -> None:
        super().__init__(side, parent=parent, maxTickLength=_TICK)
        self.setStyle(tickAlpha=255, tickTextOffset=_GAP if side == "left" else _GAP // 2, hideOverlappingLabels=400)
        self.enableAutoSIPrefix(False)  # it would lay out an unused title at every change of range

    def arrange(self, scale: Scale, labels: Labels, area: QRectF, theme: PlotTheme) -> None:
        self._theme = theme
        depth = math.ceil(labels.depth)
        if self.orientation == "left":
            self.setWidth(depth + 1)
            self.setGeometry(QRectF(area.left() - depth - 1, area.top(), depth + 1, area.height()))
        else:
            self.setHeight(depth + 1)
            self.setGeometry(QRectF(area.left(), area.bottom(), area.width(), depth + 1))
        self.setRange(scale.low, scale.high)
        self.setTicks([labels.ticks])
        self.setTickFont(theme.font)
        if self.textPen().color() != (ink := theme.ink(0.8)):
            self.setTextPen(ink)

    def paint(self, painter: QPainter, *_: object) -> None:
        """Paint directly: the picture that pyqtgraph would cache is tied to the screen's resolution."""
        specs = self.generateDrawSpecs(painter)
        if specs is None:
            return
        _, ticks, texts = specs
        rule = pen(self._theme.ink(0.5), hairline(painter))
        box = self.rect()
        ends = (box.topRight(), box.bottomRight()) if self.orientation == "left" else (box.topLeft(), box.topRight())
        ticks = [(rule, start, end) for _, start, end in ticks]
        self.drawPicture(painter, (rule, *ends), ticks, texts)
