from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtGui import QColor, QImage, QPalette

from core.figure import Axis, Figure, Line, Points, Spans
from core.problems import InputError
from core.registry import ANALYSES
from tests.core.export.samples import NAMES, example
from tests.ui.plots.samples import LONG, bars, dots
from ui.export.figures import natural_size, write_figure
from ui.plots.theme import STYLES

CURVE = Figure(
    "curve",
    "Curve",
    "A curve.",
    Axis("Year", whole=True),
    Axis("People", log_allowed=True),
    (Line([0, 1, 2, 4], [1, 10, 100, 1000], label="Growth"),),
)


@pytest.fixture
def svg(tmp_path):
    def read_back(figure, log=False):
        write_figure(figure, tmp_path / "figure.svg", log)
        return ElementTree.parse(tmp_path / "figure.svg").getroot()

    return read_back


def texts(root):
    return [element.text for element in root.iterfind(".//{*}text")]


def shares(values):
    return (np.array(values) - values[0]) / (values[-1] - values[0])


@pytest.mark.parametrize("name", ANALYSES)
def test_each_svg_is_vectors_with_its_titles_and_whole_legend(svg, name):
    for figure in example(name).result.figures:
        root = svg(figure)
        assert root.find(".//{*}image") is None
        assert root.findtext("{*}desc") == figure.caption
        words = " ".join(" ".join(texts(root)).split())
        for label in (figure.x.label, figure.y.label, *(series.label for series in figure.series)):
            assert " ".join(label.split()) in words


@pytest.mark.parametrize(("log", "heights"), [(False, [1, 10, 100, 1000]), (True, [0, 1, 2, 3])])
def test_the_svg_curve_passes_through_the_numbers(svg, log, heights):
    paths = svg(CURVE, log).iterfind(f".//{{*}}g[@stroke='{STYLES[0].on_light}']/{{*}}path")
    x, y = np.array([corner[1:].split(",") for corner in next(paths).get("d").split()], dtype=float).T
    assert shares(x) == pytest.approx([0, 0.25, 0.5, 1], abs=1e-4)
    assert shares(y) == pytest.approx(shares(heights), abs=1e-4)
    assert y[0] > y[-1]  # an SVG counts downwards


def test_users_text_stays_text_in_an_svg(svg):
    series = tuple(Points([at], [at], label=name, style=at) for at, name in enumerate(NAMES))
    root = svg(Figure("odd", "<b>x</b>", "a & b\x07", Axis("", names=NAMES), Axis("</text>"), series))
    assert all(texts(root).count(name) == 2 for name in NAMES)  # in the legend, and under the axis
    assert (root.findtext("{*}title"), root.findtext("{*}desc")) == ("<b>x</b>", "a & b")


def test_a_figure_grows_to_hold_a_long_legend(svg):
    labels = [f"Scenario {number} with a name so long that it takes a row of its own" for number in range(12)]
    assert set(labels) <= set(texts(svg(replace(CURVE, series=tuple(Line([0], [1], label=one) for one in labels)))))


def test_a_png_has_the_chosen_size_and_resolution(tmp_path):
    write_figure(CURVE, tmp_path / "figure.png", size_mm=(127, 50.8), dpi=600)
    image = QImage(tmp_path / "figure.png")
    assert (image.width(), image.height()) == (3000, 1200)
    assert round(image.dotsPerMeterX() * 0.0254) == round(image.dotsPerMeterY() * 0.0254) == 600


def test_a_pdf_is_one_page_of_vectors_at_the_chosen_size(tmp_path):
    write_figure(CURVE, tmp_path / "figure.pdf", size_mm=(127, 50.8))
    (page,) = PdfReader(tmp_path / "figure.pdf").pages
    assert (page.mediabox.width, page.mediabox.height) == (360, 144)
    assert not page.images
    assert "Growth" in page.extract_text()


def test_the_windows_theme_does_not_reach_an_export(qapp, tmp_path):
    write_figure(CURVE, tmp_path / "light.png")
    usual = qapp.palette()
    qapp.setPalette(QPalette(QColor("#202020")))
    try:
        write_figure(CURVE, tmp_path / "dark.png")
    finally:
        qapp.setPalette(usual)
    assert QImage(tmp_path / "dark.png") == QImage(tmp_path / "light.png")
    assert QImage(tmp_path / "dark.png").pixelColor(0, 0) == QColor("white")


@pytest.mark.parametrize(
    ("name", "dpi", "message"), [("figure.jpg", 300, r"\.png, \.svg or \.pdf"), ("figure.png", 1200, "Lower the size")]
)
def test_a_figure_that_cannot_be_saved_says_why(tmp_path, name, dpi, message):
    with pytest.raises(InputError, match=message):
        write_figure(CURVE, tmp_path / name, size_mm=(400, 400), dpi=dpi)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("size_mm", [None, (85, 60)])
@pytest.mark.parametrize("figure", [bars(44, (f"{LONG}, {LONG}", "Other")), dots(44)], ids=["bars", "dots"])
def test_every_row_and_category_is_written_whole_and_inside_the_picture(tmp_path, figure, size_mm):
    write_figure(figure, tmp_path / "figure.svg", size_mm=size_mm)
    root = ElementTree.parse(tmp_path / "figure.svg").getroot()
    words = " ".join(texts(root))
    assert " ".join(reversed(figure.y.names)) in words
    assert all(series.label in words for series in figure.series)
    height = float(root.get("viewBox").split()[3])
    for group in root.iterfind(".//{*}g[@transform]"):
        _, slant, _, zoom, _, down = map(float, group.get("transform")[len("matrix(") : -1].split(","))
        for text in group.iterfind("{*}text"):
            assert slant == 0
            assert 0 < zoom * float(text.get("y")) + down < height


def test_a_figure_grows_with_its_rows_up_to_the_height_that_it_is_allowed():
    assert natural_size(dots(2))[1] + 42 * 3.5 < natural_size(dots(44))[1]
    assert natural_size(dots(44), 200)[1] == 200


def test_a_segment_with_room_has_its_own_share_written_in_it(svg):
    assert {"16.7", "33.3", "50.0"} <= set(texts(svg(bars())))
    thin = Spans([0], [0], [0.012], stacked=True), Spans([0], [0.012], [1], stacked=True, style=1)
    written = texts(svg(replace(bars(), y=Axis("", names=("All",)), series=thin)))
    assert "98.8" in written
    assert "1.2" not in written
