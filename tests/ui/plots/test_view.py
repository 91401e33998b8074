import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QKeyEvent, QPainter, QPalette, QWheelEvent
from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from core.figure import NEUTRAL, Axis, Band, Bars, Figure, Guide, Line, Points, Spans
from core.registry import ANALYSES
from tests.core.export.samples import example
from ui.plots.theme import STYLES
from ui.plots.view import FigureView

FIT = Figure(
    "fit",
    "Fit",
    "Observed and expected.",
    Axis("Migrants", whole=True),
    Axis("Households", from_zero=True, log_allowed=True),
    (
        Bars([0, 1, 2], [400, 150, 60], label="Observed", style=NEUTRAL),
        Line([0, 1, 2], [401.5, 141.25, 65.5], label="<b>x</b>"),
    ),
)
STOPS = [
    "Migrants: 0; Observed: 400; <b>x</b>: 401.5",
    "Migrants: 1; Observed: 150; <b>x</b>: 141.2",
    "Migrants: 2; Observed: 60; <b>x</b>: 65.50",
]


@pytest.fixture
def view(qtbot):
    made = FigureView()
    qtbot.addWidget(made)
    made.resize(980, 300)
    made.show_figure(FIT)
    with qtbot.waitExposed(made):
        made.show()
    qtbot.mouseMove(made.viewport(), QPoint(1, 1))
    return made


def place(view, x, y):
    return QPointF(view.plot.frame.x([x])[0], view.plot.frame.y([y])[0]).toPoint()


def picture(view):
    return view.grab().toImage()


def drawn_labels(axis):
    """The tick labels that pyqtgraph will draw. It silently drops any that it thinks do not fit."""
    image = QImage(1, 1, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        return [(axis.mapRectToScene(box), text) for box, _, text in axis.generateDrawSpecs(painter)[2]]


def test_the_pointer_shows_the_values_under_it_until_it_leaves(qtbot, view):
    plain = picture(view)
    qtbot.mouseMove(view.viewport(), place(view, 1.2, 300))
    assert view.accessibleDescription() == STOPS[1]
    assert picture(view) != plain
    qtbot.mouseMove(view.viewport(), QPoint(2, 2))
    assert view.accessibleDescription() == FIT.caption
    assert picture(view) == plain


def test_the_keys_walk_through_the_values(qtbot, view):
    key = Qt.Key
    walk = [key.Key_Right, key.Key_Right, key.Key_End, key.Key_Right, key.Key_Left, key.Key_Home, key.Key_PageDown]
    for pressed, stop in zip(walk, [0, 1, 2, 2, 1, 0, 1], strict=True):
        qtbot.keyClick(view, pressed)
        assert view.accessibleDescription() == STOPS[stop]
    qtbot.keyClick(view, key.Key_Escape)
    assert view.accessibleDescription() == FIT.caption


@pytest.mark.parametrize(
    ("key", "modifier"),
    [(Qt.Key.Key_PageDown, Qt.KeyboardModifier.ControlModifier), (ord("क"), Qt.KeyboardModifier.NoModifier)],
)
def test_other_keys_are_left_to_the_window(qapp, view, key, modifier):
    event = QKeyEvent(QEvent.Type.KeyPress, key, modifier)
    qapp.sendEvent(view, event)
    assert not event.isAccepted()


def test_tab_goes_into_the_plot_and_out_again(qtbot):
    window = QWidget()
    qtbot.addWidget(window)
    layout, widgets = QVBoxLayout(window), [QLineEdit(), FigureView(), QLineEdit()]
    for widget in widgets:
        layout.addWidget(widget)
    widgets[1].show_figure(FIT)
    with qtbot.waitActive(window):
        window.show()
    for widget in widgets[1:]:
        qtbot.keyClick(window.focusWidget(), Qt.Key.Key_Tab)
        assert window.focusWidget() is widget


def test_dragging_and_the_wheel_move_nothing(qapp, qtbot, view):
    plain, start = picture(view), QPoint(400, 150)
    for button in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
        qtbot.mousePress(view.viewport(), button, pos=start)
        qtbot.mouseMove(view.viewport(), QPoint(2, 2))
        qtbot.mouseRelease(view.viewport(), button, pos=QPoint(2, 2))
    turn = QPoint(), QPoint(0, 120), Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    qapp.sendEvent(view.viewport(), QWheelEvent(start, start, *turn, Qt.ScrollPhase.NoScrollPhase, False))
    assert picture(view) == plain


@pytest.mark.parametrize(
    ("series", "y_axis", "expected"),
    [
        ((Points([1], [0.5], [0.25], [0.75], label="A"),), Axis("S", percent=True), "A: 50.0% (25.0% to 75.0%)"),
        ((Band([0.1 + 0.2], [1], [3]), Line([0.3], [2], label="A")), Axis("Y"), "X: 0.3000; A: 2; A, band: 1 to 3"),
        ((Spans([1], [2], [5], label="Visit"),), Axis("", names=("Wife", "Husband")), "Husband; Visit: 2 to 5"),
        ((Bars([1], [7], base=[2]),), Axis("Count"), "X: 1; Count: 2 to 7"),
    ],
)
def test_each_kind_of_series_reads_as_words(qtbot, view, series, y_axis, expected):
    view.show_figure(Figure("kind", "Kind", "", Axis("X"), y_axis, series))
    qtbot.keyClick(view, Qt.Key.Key_Right)
    assert view.accessibleDescription().endswith(expected)


@pytest.mark.parametrize(("base", "text", "line"), [("white", "black", "on_light"), ("#1e1e1e", "white", "on_dark")])
def test_it_follows_the_palette(view, base, text, line):
    view.show_figure(replace(FIT, series=(Line([0, 2], [5, 5]),)))
    palette = QPalette()
    palette.setColor(QPalette.ColorRole.Base, QColor(base))
    palette.setColor(QPalette.ColorRole.Text, QColor(text))
    view.setPalette(palette)
    image, on_line = picture(view), place(view, 1, 5)
    assert image.pixelColor(3, 3) == QColor(base)
    assert QColor(getattr(STYLES[0], line)) in [image.pixelColor(on_line + QPoint(0, down)) for down in (-1, 0, 1)]


def test_a_disabled_view_is_paler(view):
    on_bar = place(view, 0, 200)
    usual = picture(view).pixelColor(on_bar)
    view.setEnabled(False)
    assert picture(view).pixelColor(on_bar).lightness() > usual.lightness()


def test_it_can_be_closed_and_shown_again(view):
    before = picture(view)
    assert view.close()
    view.show()
    assert picture(view) == before


def test_no_figure_leaves_it_blank(qtbot, view):
    view.show_figure(None)
    qtbot.mouseMove(view.viewport(), QPoint(400, 150))
    qtbot.keyClick(view, Qt.Key.Key_Right)
    image = picture(view)
    assert len(np.unique(np.frombuffer(image.constBits(), np.uint32))) == 1


@pytest.mark.parametrize("size", [(980, 300), (450, 140)])
@pytest.mark.parametrize("name", ANALYSES)
def test_the_legend_and_labels_are_in_view_and_clear_of_the_data(view, name, size):
    view.resize(*size)
    for figure in example(name).result.figures:
        view.show_figure(figure)
        plot, whole = view.plot, QRectF(0, 0, *size)
        assert plot.parts.window.height() > 0.3 * size[1]
        assert {entry.text for entry in plot.parts.legend.entries} == {series.label for series in figure.series} - {""}
        assert all(entry.sample.bottom() < plot.frame.area.top() for entry in plot.parts.legend.entries)
        for axis in (plot.foot_axis,) if plot.parts.figure.y.names else (plot.side_axis, plot.foot_axis):
            labels = drawn_labels(axis)
            assert len(labels) >= 2
            assert all(whole.contains(box.center()) for box, _ in labels)


def test_the_smallest_view_still_has_two_ticks_on_each_axis(view):
    view.resize(view.minimumSize())
    view.show_figure(Figure("line", "Line", "", Axis("X"), Axis("Y"), (Line([1, 18], [1, 18]),)))
    assert all(len(drawn_labels(axis)) >= 2 for axis in (view.plot.side_axis, view.plot.foot_axis))


def test_a_legend_with_no_room_counts_what_it_leaves_out(view):
    view.show_figure(replace(FIT, series=tuple(Line([0, 1], [0, at], label=f"Scenario {at}") for at in range(99))))
    *shown, last = view.plot.parts.legend.entries
    assert last.text == f"and {99 - len(shown)} more"


def test_a_replaced_figure_leaves_nothing_behind(qtbot, view):
    items, figure = len(view.scene().items()), replace(FIT)
    view.show_figure(figure)
    qtbot.keyClick(view, Qt.Key.Key_Right)
    picture(view)
    figure = weakref.ref(figure)
    view.show_figure(FIT)
    gc.collect()
    assert figure() is None
    assert len(view.scene().items()) == items


@st.composite
def any_figure(draw):
    count = draw(st.integers(0, 4))
    columns = st.lists(st.floats() | st.integers(-3, 3), min_size=count, max_size=count)
    series = st.one_of(
        st.builds(Line, columns, columns, st.booleans(), label=st.text(max_size=8)),
        st.builds(Points, columns, columns, columns, columns, st.booleans()),
        st.builds(Bars, columns, columns, style=st.integers(-1, 30)),
        st.builds(Spans, columns, columns, columns, stacked=st.booleans(), style=st.integers(-1, 30)),
        st.builds(Band, columns, columns, columns),
        st.builds(Guide, st.none() | st.floats(), st.none() | st.floats()),
    )
    names = st.lists(st.text(max_size=30), max_size=3).map(tuple)
    axis = st.builds(Axis, st.text(max_size=8), *[st.booleans()] * 5, names)
    axis |= st.builds(Axis, st.just(""), names=st.just(("a", "b", "c", "d")), headings=st.just((3,)))
    return Figure("any", "Any", "", draw(axis), draw(axis), tuple(draw(st.lists(series, max_size=3))))


@settings(max_examples=100, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(any_figure(), st.booleans())
def test_any_numbers_are_drawn_and_read_without_a_fault(qtbot, view, figure, log):
    with qtbot.captureExceptions() as faults:
        view.show_figure(figure, log)
        qtbot.keyClick(view, Qt.Key.Key_End)
        qtbot.keyClick(view, Qt.Key.Key_Up)
        picture(view)
    assert not faults
    assert QRectF(view.rect()).contains(view.plot.parts.window)


def test_a_forest_plot_is_logarithmic_and_is_read_row_by_row_from_the_top(qtbot, view):
    points = Points([4, 0.25], [1, 0], [2, 0.125], [8, 0.5], level=True, label="Odds ratio")
    view.show_figure(Figure("f", "F", "", Axis("Ratio", log=True), Axis("", names=("poor", "rural")), (points,)))
    assert np.diff(view.plot.frame.x([0.25, 1, 4]), 2) == pytest.approx(0, abs=1e-9)
    qtbot.keyClick(view, Qt.Key.Key_Right)
    assert view.accessibleDescription() == "rural; Odds ratio: 4 (2 to 8)"
    qtbot.mouseMove(view.viewport(), place(view, 4, 0))
    assert view.accessibleDescription() == "poor; Odds ratio: 0.2500 (0.1250 to 0.5000)"
    assert picture(view).pixelColor(place(view, 6, 1)) != picture(view).pixelColor(place(view, 6, 0))


def test_a_bold_line_is_in_front_and_has_more_ink_than_any_other(view):
    def ink(bold_at):
        lines = (Line([0, 1], [0, 0], style=7, bold=True), Line([0, 1], [bold_at, bold_at], style=0))
        view.show_figure(Figure("f", "F", "", Axis("x"), Axis("y", names=("a", "b")), lines))
        image, x = picture(view), place(view, 0.5, 0).x()
        column = [image.pixelColor(x, y) for y in range(place(view, 0, 1.4).y(), place(view, 0, -0.4).y())]
        return [column.count(QColor(STYLES[style].on_light)) for style in (7, 0)]

    assert ink(1)[0] > ink(1)[1]
    assert ink(0) == [ink(1)[0], 0]
