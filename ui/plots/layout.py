"""Where the parts of a figure go in a rectangle."""

import math
from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF

from core.figure import Figure, Guide, Points, Series
from ui.plots.axes import Labels, foot_labels, side_labels
from ui.plots.frame import Frame
from ui.plots.legend import Legend
from ui.plots.rows import Rows
from ui.plots.scales import Scale, scales
from ui.plots.text import wrap
from ui.plots.theme import PlotTheme

LEGEND_SHARE = 0.34  # of the height, at most

_NAMES_SHARE = 0.4  # of the width, at most
_EDGE = 8
_LEAST_AREA = 24


@dataclass(frozen=True)
class FigureParts:
    figure: Figure  # as it is drawn, which may be on its side
    inner: QRectF
    legend: Legend
    frame: Frame  # with many rows, its area runs on below the window
    window: QRectF  # as much of the area's height as there is room for
    side: Labels | Rows
    foot: Labels
    side_title: list[str]
    foot_title: list[str]

    @property
    def overflow(self) -> int:
        """How much more height the figure needs."""
        return round(self.frame.area.bottom() - self.window.bottom())

    @property
    def legend_scrolls(self) -> bool:
        return self.frame.area.top() > self.window.top()


def lay_out(figure: Figure, log: bool, theme: PlotTheme, whole: QRectF) -> FigureParts:
    """Names that do not fit beneath the plot go down its side, if it can be turned."""
    layout = _as_given(figure, log, theme, whole)
    if layout.foot.crowded and not figure.y.names and all(isinstance(one, Points | Guide) for one in figure.series):
        return _as_given(_turned(figure), log, theme, whole)
    return layout


def _as_given(figure: Figure, log: bool, theme: PlotTheme, whole: QRectF) -> FigureParts:
    inner = whole.adjusted(_EDGE, _EDGE, -_EDGE, -_EDGE / 2)
    across, upward = scales(figure, log)
    line = theme.metrics.height()
    foot_title = wrap(_title(across), theme.font, 0.85 * inner.width(), 2)
    below = len(foot_title) * line + 3 if figure.x.label else 0
    width = inner.width()
    rows = Rows(figure, theme, _NAMES_SHARE * width, 0.85 * width) if figure.y.names else None
    most_legend = LEGEND_SHARE * inner.height()

    # The margins depend on the labels and the labels on the room between the margins, so go round twice.
    area = inner.adjusted(3 * line, line, 0, -below - line)
    for _ in range(2):
        side_title = wrap(_title(upward), theme.font, max(inner.bottom() - area.top(), _LEAST_AREA), 3)
        side = rows or side_labels(upward, theme, max(area.height(), _LEAST_AREA))
        foot = foot_labels(across, theme, max(area.width(), _LEAST_AREA))
        beside = len(side_title) * line + 6 if figure.y.label else 0
        left = math.ceil(
            inner.left() + max(beside + (side.width if isinstance(side, Rows) else side.depth), foot.before)
        )
        room = QRectF(inner.left(), inner.top() - 2, width, math.inf if rows else most_legend)
        legend = _legend(figure, theme, room, left)
        below_legend = math.ceil(inner.top() + legend.height + 6)
        # Pinned above the rows, a long legend would leave them no room. It scrolls with them instead.
        top = math.ceil(room.top()) if rows and legend.height > most_legend else below_legend
        size = inner.right() - max(foot.after, 4) - left, inner.bottom() - below - foot.depth - top
        area = QRectF(left, top, *(max(int(length), _LEAST_AREA) for length in size))

    frame = Frame(area, across, upward)
    if rows:
        height = max(math.ceil(rows.least_height), area.bottom() - below_legend)
        frame = Frame(QRectF(left, below_legend, area.width(), height), across, rows.scale(height))
    return FigureParts(figure, inner, legend, frame, area, side, foot, side_title, foot_title)


def _legend(figure: Figure, theme: PlotTheme, room: QRectF, plot_left: float) -> Legend:
    """It starts in line with the plot, unless the whole width would save a row."""
    in_line = Legend(figure.series, theme, room.adjusted(plot_left - room.left(), 0, 0, 0))
    if in_line.is_brief:
        return in_line
    return min(in_line, Legend(figure.series, theme, room), key=lambda legend: (legend.left_out, legend.height))


def _turned(figure: Figure) -> Figure:
    """The first name goes to the top."""
    last = len(figure.x.names) - 1

    def turned(series: Series) -> Series:
        if isinstance(series, Points):
            return replace(series, x=series.y, y=[last - x for x in series.x], level=not series.level)
        assert isinstance(series, Guide)
        return replace(series, x=series.y, y=None if series.x is None else last - series.x)

    side = replace(figure.x, names=figure.x.names[::-1])
    return replace(figure, x=figure.y, y=side, series=tuple(map(turned, figure.series)))


def _title(scale: Scale) -> str:
    return f"{scale.axis.label}, log scale" if scale.log else scale.axis.label
