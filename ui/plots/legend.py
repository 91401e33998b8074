"""The legend, in rows above the plot."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from core.figure import Line, Series
from ui.plots.marks import SeriesMarks, in_layers
from ui.plots.text import widest, wrap
from ui.plots.theme import PlotTheme

_GAP = 6


@dataclass(frozen=True)
class Entry:
    lines: list[str]
    series: list[Series]  # those that share the label, such as a line and its band
    sample: QRectF

    @property
    def text(self) -> str:
        return " ".join(self.lines)


class Legend:
    def __init__(self, series: Sequence[Series], theme: PlotTheme, room: QRectF) -> None:
        """Lay out the entries from the top of `room`. Those that it cannot hold are counted in a last entry."""
        self._theme, self._pitch = theme, round(theme.metrics.height()) + 1
        groups: dict[str, list[Series]] = {}
        for one in series:
            if one.label:
                groups.setdefault(one.label, []).append(one)
        labelled = list(groups.items())
        self.entries, self.height = self._flow(labelled, room)
        self.is_brief = self.height < 2 * theme.metrics.height()  # all of it fits in one row
        kept = len(labelled)
        if self.height > room.height():
            kept = sum(entry.sample.bottom() <= room.bottom() for entry in self.entries)
            while self.height > room.height() and kept > 0:
                kept -= 1
                self.entries, self.height = self._flow(
                    [*labelled[:kept], (f"and {len(labelled) - kept} more", [])], room
                )
        self.left_out = len(labelled) - kept

    def _flow(self, labelled: list[tuple[str, list[Series]]], room: QRectF) -> tuple[list[Entry], float]:
        font, pitch = self._theme.font, self._pitch
        entries: list[Entry] = []
        left, row, rows = room.left(), 0, 0
        for label, series in labelled:
            width = pitch + 4 if series else 0
            if any(isinstance(one, Line) for one in series):
                width = 2 * pitch  # long enough to show its dashes
            lines = wrap(label, font, max(room.width() - width - _GAP, pitch))
            needed = width + _GAP + widest(lines, font)
            if entries and (left + needed > room.right() or len(lines) > 1 or len(entries[-1].lines) > 1):
                left, row = room.left(), rows
            entries.append(Entry(lines, series, QRectF(left, room.top() + row * pitch + (pitch - 11) // 2, width, 11)))
            left += round(needed + pitch)
            rows = row + len(lines)
        return entries, rows * pitch

    def draw(self, painter: QPainter, marks: SeriesMarks) -> None:
        painter.setFont(self._theme.font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for entry in self.entries:
            for series in in_layers(list({type(one): one for one in reversed(entry.series)}.values())):
                marks.sample(series, entry.sample)
            painter.setPen(self._theme.text)
            baseline = entry.sample.center().y() + self._theme.metrics.capHeight() / 2
            for number, text in enumerate(entry.lines):
                painter.drawText(QPointF(entry.sample.right() + _GAP, baseline + number * self._pitch), text)
