"""Figures with named rows, in the window."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QColor, QWheelEvent

from core.figure import Axis, Figure, Guide, Line, Points, Spans
from tests.ui.plots.samples import LONG, bars, dots
from tests.ui.plots.test_view import drawn_labels, picture, place
from ui.plots.theme import fill_of
from ui.plots.view import FigureView

Key = Qt.Key


@pytest.fixture
def view(qtbot):
    made = FigureView()
    qtbot.addWidget(made)
    made.resize(900, 300)
    with qtbot.waitExposed(made):
        made.show()
    qtbot.mouseMove(made.viewport(), QPoint(1, 1))
    return made


def read(qtbot, view, *keys):
    for key in keys:
        qtbot.keyClick(view, key)
    return view.accessibleDescription()


def hover(qtbot, view, x, name):
    qtbot.mouseMove(view.viewport(), place(view, x, view.plot.parts.figure.y.names.index(name)))
    return view.accessibleDescription()


def turn_wheel(qapp, view):
    at, still = QPoint(500, 150), (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    event = QWheelEvent(at, at, QPoint(), QPoint(0, -120), *still, Qt.ScrollPhase.NoScrollPhase, False)
    qapp.sendEvent(view.viewport(), event)


def test_the_pointer_gives_a_segments_length_and_nothing_for_a_row_without_data(qtbot, view):
    view.show_figure(bars())
    assert hover(qtbot, view, 0.49, "Urban") == "Residence: Urban; One: 33.3%"
    assert hover(qtbot, view, 0.51, "Urban") == "Residence: Urban; Two or more: 50.0%"
    assert hover(qtbot, view, 0.5, "Too few") == hover(qtbot, view, 0.5, "Education") == "The shares."


def test_a_share_is_rounded_as_the_table_rounds_it(qtbot, view):
    start = 0.1  # adding it and taking it away again gives just under 18.75%
    view.show_figure(replace(bars(), series=(Spans([0], [start], [start + 0.1875], stacked=True, label="A"),)))
    assert read(qtbot, view, Key.Key_Right) == f"All; A: {0.1875:.1%}"


def test_the_keys_read_along_a_bar_and_down_a_category(qtbot, view):
    view.show_figure(bars())
    assert read(qtbot, view, Key.Key_Down) == "Residence: Urban; None: 16.7%"
    assert read(qtbot, view, Key.Key_Right) == "Residence: Urban; One: 33.3%"
    assert read(qtbot, view, *[Key.Key_Down] * 4).startswith("Region and wealth: North: Poor; One: ")
    assert read(qtbot, view, Key.Key_Up).startswith(f"Education: {LONG}; One: ")
    assert read(qtbot, view, Key.Key_End).startswith("All; Two or more: ")


def test_a_dot_is_read_with_its_interval(qtbot, view):
    view.show_figure(dots())
    assert hover(qtbot, view, 5, "Rural") == "Residence: Rural; Mean children: 2.500 (2 to 3)"


def test_headings_are_bold_and_their_rows_are_indented(view):
    view.show_figure(dots())
    rows = {" ".join(row.lines): row for row in view.plot.parts.side.rows}
    assert [name for name, row in rows.items() if row.font.bold() and not row.indent] == [
        *("Residence", "Education", "Region and wealth", "District", "All")
    ]
    assert 0 < rows["North"].indent == rows["Urban"].indent < rows["Poor"].indent
    assert len(rows[LONG].lines) > 1


def test_a_long_label_makes_its_row_taller_but_not_its_bar(view):
    view.show_figure(figure := bars())
    assert np.ptp([box.height() for box in view.plot.frame.boxes(figure.series[0]).values()]) < 1e-6
    urban, rural, none, long = view.plot.frame.y(figure.series[0].y[:4])
    assert long - none > rural - urban


def test_the_wheel_moves_the_rows_while_the_legend_and_scale_stay(qapp, qtbot, view):
    view.show_figure(figure := bars(44))
    before, window = picture(view), view.plot.parts.window.toRect()
    assert view.scroll_bar.isVisible()
    for _ in range(30):
        turn_wheel(qapp, view)
    after = picture(view)
    for part in (QRect(0, 0, 900, window.top()), QRect(0, window.bottom() + 2, 900, 20)):
        assert after.copy(part) == before.copy(part)
    assert after.pixelColor(place(view, 0.99, 0)) == QColor(fill_of(2).colour)
    assert read(qtbot, view, Key.Key_Down).startswith("District: District 3")  # the keys start from what is in view
    read(qtbot, view, Key.Key_End, Key.Key_Escape)
    assert hover(qtbot, view, 0.99, "All").startswith("All; Two or more")

    view.show_figure(replace(figure))  # computed again
    assert window.contains(place(view, 0.5, 0))
    view.show_figure(dots(44))
    assert view.scroll_bar.value() == 0


def test_the_keys_keep_their_row_in_view(qtbot, view):
    view.show_figure(figure := dots(44))
    (points, _) = figure.series
    for row in np.array(points.y)[np.isfinite(points.x)]:
        assert figure.y.names[int(row)] in read(qtbot, view, Key.Key_Down)
        assert view.plot.parts.window.contains(QPointF(place(view, 3, row)))
    read(qtbot, view, Key.Key_Home)
    assert view.scroll_bar.value() == 0


def test_rows_that_fit_do_not_scroll(view):
    view.resize(900, 600)
    view.show_figure(bars())
    assert not view.scroll_bar.isVisible()
    assert view.plot.frame.area == view.plot.parts.window


def test_a_legend_too_long_to_stay_in_view_is_whole_and_scrolls_with_the_rows(qtbot, view):
    labels = [f"{number} {LONG}, {LONG}" for number in range(12)]
    view.show_figure(bars(2, labels))
    assert [entry.text for entry in view.plot.parts.legend.entries] == labels
    assert view.plot.parts.window.height() > 200
    read(qtbot, view, Key.Key_Right)
    assert view.plot.parts.window.contains(QPointF(place(view, 0.5, view.plot.parts.figure.y.names.index("Urban"))))


@pytest.mark.parametrize(("count", "is_turned"), [(3, False), (36, True)])
def test_points_are_turned_on_their_side_if_their_names_do_not_fit_beneath(qtbot, view, count, is_turned):
    names, values = tuple(f"Muzaffargarh {number}" for number in range(count)), np.arange(count) + 5
    series = Points(range(count), values, values - 1, values + 2), Guide(y=6)
    view.show_figure(Figure("f", "F", "", Axis("District", names=names), Axis("Mean"), series))
    assert read(qtbot, view, Key.Key_Right).endswith("Muzaffargarh 0; Mean: 5 (4 to 7)")
    drawn = view.plot.parts.figure
    assert (drawn.y.names[::-1], drawn.series[1].x) == ((names, 6) if is_turned else ((), None))


def test_names_beneath_a_curve_are_whole_and_apart(view):
    names = tuple(f"Class number {number}" for number in range(60))
    view.show_figure(Figure("f", "F", "", Axis("Class", names=names), Axis("Y"), (Line(range(60), range(60)),)))
    boxes, texts = zip(*drawn_labels(view.plot.foot_axis), strict=True)
    assert len(texts) > 5
    assert {text.replace("\n", " ") for text in texts} <= set(names)
    assert all(left.right() < right.left() for left, right in pairwise(boxes))
