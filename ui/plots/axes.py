"""The two axes, with tick labels that never collide."""

import math
from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from ui.plots.scales import Scale
from ui.plots.text import widest, wrap
from ui.plots.theme import PlotTheme, pen
from ui.plots.ticks import Ticks, tick_choices

_TICK = 4
_GAP = 4
_SLANT = 40  # degrees


@dataclass(frozen=True)
class Labels:
    ticks: Ticks
    depth: float  # how far they reach from the axis
    before: float = 0  # how far they overhang its left end
    after: float = 0
    slanted: bool = False


def side_labels(scale: Scale, theme: PlotTheme, height: float, most_width: float) -> Labels:
    line = theme.metrics.height()
    if scale.axis.names:
        slot = height / (scale.high - scale.low)
        ticks = _names(scale, theme, most_width, max(1, min(3, int(slot / line))), math.ceil(0.85 * line / slot))
    else:
        ticks = next(tick_choices(scale, max(3, min(9, int(height / (1.9 * line))))))
        if len(ticks) < 2:  # one tick gives no scale
            ticks = next(tick_choices(scale, 5))
    return Labels(ticks, widest([label for _, label in ticks], theme.font) + _TICK + _GAP + 2)


def foot_labels(scale: Scale, theme: PlotTheme, width: float, most_height: float) -> Labels:
    line = theme.metrics.height()
    unit = width / (scale.high - scale.low)
    if scale.axis.names:
        names = scale.axis.names
        room = unit - line / 4
        ticks = _names(scale, theme, room, 3, 1) if room > line / 2 else []
        words = [word for name in names for word in name.replace("-", "- ").split()]
        if not ticks or widest(words, theme.font) > room:
            slanted, pitch = _slanted(scale, theme, unit, most_height), widest(list(names), theme.font) + line / 2
            if len(slanted.ticks) == len(names) or pitch > 3 * line:
                return slanted
            ticks = _names(scale, theme, pitch, 1, math.ceil(pitch / unit))  # some must go either way
    else:
        every_count = scale.axis.whole and scale.high - scale.low <= min(32, width / 22)
        for ticks in tick_choices(scale, 32 if every_count else max(5, int(width / (3.8 * line)))):
            if len(ticks) < 2 or _widest(ticks, theme) + 0.6 * line <= (ticks[1][0] - ticks[0][0]) * unit:
                break
    rows = max((label.count("\n") + 1 for _, label in ticks), default=1)
    after = _widest(ticks[-1:], theme) / 2 - (scale.high - ticks[-1][0]) * unit if ticks else 0
    before = _widest(ticks[:1], theme) / 2 - (ticks[0][0] - scale.low) * unit if ticks else 0
    return Labels(ticks, rows * line + _TICK + _GAP / 2, max(before, 0), max(after, 0))


def _slanted(scale: Scale, theme: PlotTheme, unit: float, most_height: float) -> Labels:
    line = theme.metrics.height()
    rise, run = math.sin(math.radians(_SLANT)), math.cos(math.radians(_SLANT))
    ticks = _names(scale, theme, max(most_height - line, 2 * line) / rise, 1, math.ceil(0.8 * line / rise / unit))
    before = max(widest([label], theme.font) * run - (place - scale.low) * unit for place, label in ticks)
    return Labels(ticks, _widest(ticks, theme) * rise + line + _TICK, max(before + _GAP, 0), slanted=True)


def _names(scale: Scale, theme: PlotTheme, width: float, lines: int, every: int) -> Ticks:
    numbered = list(enumerate(scale.axis.names))[::every]
    return [(place, "\n".join(wrap(name, theme.font, width, lines))) for place, name in numbered]


def _widest(ticks: Ticks, theme: PlotTheme) -> float:
    return widest([label for _, label in ticks], theme.font)


def hairline(painter: QPainter) -> float:
    """The width nearest to 1 that covers whole device pixels, so that rules stay even at any scaling."""
    zoom = painter.deviceTransform().m11()
    return max(1, round(0.9 * zoom)) / zoom


class AxisItem(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, side: str, parent: pg.GraphicsWidget) -> None:
        super().__init__(side, parent=parent, maxTickLength=_TICK)
        self.setStyle(tickAlpha=255, tickTextOffset=_GAP if side == "left" else _GAP // 2, hideOverlappingLabels=400)
        self.enableAutoSIPrefix(False)  # it would lay out an unused title at every change of range

    def arrange(self, scale: Scale, labels: Labels, area: QRectF, theme: PlotTheme) -> None:
        self._theme, self._slanted = theme, labels.slanted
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
        self.drawPicture(painter, (rule, *ends), ticks, [] if self._slanted else texts)
        metrics = self._theme.metrics
        for place, _, text in texts if self._slanted else []:
            painter.save()
            painter.translate(place.center().x(), place.top() + 2)
            painter.rotate(-_SLANT)
            painter.drawText(QPointF(-metrics.horizontalAdvance(text), 0.6 * metrics.ascent()), text)
            painter.restore()
