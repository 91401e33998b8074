"""The legend, in rows above the plot."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from core.figure import Line, Series
from ui.plots.marks import SeriesMarks, in_layers
from ui.plots.text import wrap
from ui.plots.theme import PlotTheme

_GAP = 6


@dataclass(frozen=True)
class Entry:
    text: str
    series: list[Series]  # those that share the label, such as a line and its band
    sample: QRectF


class Legend:
    def __init__(self, series: Sequence[Series], theme: PlotTheme, room: QRectF) -> None:
        """Lay out the entries from the top of `room`. Those that it cannot hold are counted in a last entry."""
        self._theme = theme
        groups: dict[str, list[Series]] = {}
        for one in series:
            if one.label:
                groups.setdefault(one.label, []).append(one)
        labelled = list(groups.items())
        self.entries, self.height = self._flow(labelled, room)
        self.is_brief = self.height < 2 * theme.metrics.height()  # all of it fits in one row
        if self.height > room.height():
            kept = sum(entry.sample.bottom() <= room.bottom() for entry in self.entries)
            while self.height > room.height() and kept > 0:
                kept -= 1
                self.entries, self.height = self._flow(
                    [*labelled[:kept], (f"and {len(labelled) - kept} more", [])], room
                )

    def _flow(self, labelled: list[tuple[str, list[Series]]], room: QRectF) -> tuple[list[Entry], float]:
        metrics = self._theme.metrics
        pitch = round(metrics.height()) + 1
        entries: list[Entry] = []
        left, row = room.left(), 0
        for label, series in labelled:
            width = pitch + 4 if series else 0
            if any(isinstance(one, Line) for one in series):
                width = 2 * pitch  # long enough to show its dashes
            (text,) = wrap(label, self._theme.font, room.width() - width - _GAP, 1)
            needed = width + _GAP + metrics.horizontalAdvance(text)
            if entries and left + needed > room.right():
                left, row = room.left(), row + 1
            entries.append(Entry(text, series, QRectF(left, room.top() + row * pitch + (pitch - 11) // 2, width, 11)))
            left += round(needed + pitch)
        return entries, (row + 1) * pitch if entries else 0

    def draw(self, painter: QPainter, marks: SeriesMarks) -> None:
        drop = self._theme.metrics.capHeight() / 2
        for entry in self.entries:
            for series in in_layers(list({type(one): one for one in reversed(entry.series)}.values())):
                marks.sample(series, entry.sample)
            painter.setPen(self._theme.text)
            painter.drawText(QPointF(entry.sample.right() + _GAP, entry.sample.center().y() + drop), entry.text)
