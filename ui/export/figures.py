"""A figure as PNG, SVG or PDF: dark on white, whatever the window's theme.

The plots are imported where they are used, so that the window does not wait for pyqtgraph to load.
"""

import re
from pathlib import Path

import shiboken6
from PySide6.QtCore import QRectF, QSize, QSizeF
from PySide6.QtGui import QImage, QImageWriter, QPageSize, QPainter
from PySide6.QtSvg import QSvgGenerator

from core.export.html import Drawing
from core.figure import Figure
from core.problems import InputError, quoted
from core.system.files import replacing
from ui.export import paper
from ui.export.paper import UNITS_PER_INCH, UNITS_PER_MM
from ui.plots.theme import PlotTheme

DOTS_PER_INCH = 300
TALLEST_MM = 400
BESIDE_FIGURE_MM = 32  # what a page keeps free for a heading above a figure, and its caption below

_WIDTH_MM = 170
_TALLEST_PLAIN_MM = 190  # of a figure without rows
_MOST_PIXELS = 150_000_000


def write_figure(
    figure: Figure, path: Path, log: bool = False, size_mm: tuple[float, float] | None = None, dpi: int = DOTS_PER_INCH
) -> None:
    """Write .png, .svg or .pdf, by the suffix. Raises InputError, and then leaves any old file whole."""
    paper.ensure_application()
    match path.suffix.lower():
        case ".png":
            content = figure_png(figure, log, size_mm, dpi)
        case ".svg":
            content = figure_svg(figure, log, size_mm).svg
        case ".pdf":
            content = _figure_pdf(figure, log, size_mm)
        case _:
            raise InputError(f"Cannot save a figure as {quoted(path.name, 80)}. End the name in .png, .svg or .pdf.")
    with replacing(path) as draft:
        draft.write_bytes(content)


def natural_size(figure: Figure, tallest_mm: float = TALLEST_MM) -> tuple[float, float]:
    """Millimetres that suit a page's width, taller for a long legend or many rows."""
    from ui.plots.layout import LEGEND_SHARE, lay_out
    from ui.plots.rows import Rows

    box = QRectF(0, 0, _WIDTH_MM * UNITS_PER_MM, _TALLEST_PLAIN_MM * UNITS_PER_MM)
    parts = lay_out(figure, False, _theme(box.width()), box)
    if isinstance(parts.side, Rows):
        count = len(parts.side.rows)
        rows = max(parts.side.least_height / UNITS_PER_MM + 1.1 * count, min(7 * count, 70), 28)
        height = rows + (box.height() - parts.window.bottom() + parts.frame.area.top()) / UNITS_PER_MM
    else:
        legend = parts.legend.height / UNITS_PER_MM
        height = min(max(64 + legend, legend / LEGEND_SHARE + 5), _TALLEST_PLAIN_MM)
    return _WIDTH_MM, min(round(height), tallest_mm)


def pixel_size(size_mm: tuple[float, float], dpi: int) -> QSize:
    return (QSizeF(*size_mm) * (dpi / 25.4)).toSize()


def figure_image(
    figure: Figure, log: bool = False, size_mm: tuple[float, float] | None = None, dpi: int = DOTS_PER_INCH
) -> QImage:
    size = pixel_size(size_mm or natural_size(figure), dpi)
    if size.width() * size.height() > _MOST_PIXELS:
        raise InputError(f"{size.width():,} × {size.height():,} pixels is too many. Lower the size or the resolution.")
    image = QImage(size, QImage.Format.Format_RGB32)
    image.fill(paper.WHITE)
    with paper.painting(image, dpi) as painter:
        paint_figure(painter, _box(figure, size_mm), figure, log)
    image.setDotsPerMeterX(round(dpi / 0.0254))
    image.setDotsPerMeterY(round(dpi / 0.0254))
    return image


def figure_png(
    figure: Figure, log: bool = False, size_mm: tuple[float, float] | None = None, dpi: int = DOTS_PER_INCH
) -> bytes:
    buffer = paper.memory_file()
    QImageWriter(buffer, b"png").write(figure_image(figure, log, size_mm, dpi))
    return paper.contents(buffer)


def figure_svg(figure: Figure, log: bool = False, size_mm: tuple[float, float] | None = None) -> Drawing:
    box, buffer = _box(figure, size_mm), paper.memory_file()
    size = box.size().toSize()
    generator = QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setResolution(UNITS_PER_INCH)
    generator.setSize(size)
    generator.setViewBox(box)
    generator.setTitle(figure.title)
    generator.setDescription(figure.caption)
    with paper.painting(generator, UNITS_PER_INCH) as painter:
        painter.fillRect(box, paper.WHITE)
        paint_figure(painter, box, figure, log)
    svg = re.sub(rb"<g [^<>]*>\s*</g>\s*", b"", paper.contents(buffer))  # Qt opens a group at every change of pen
    # Without a generic family, a reader who lacks our font would get a serif.
    svg = re.sub(rb'font-family="([^"]+)"', rb'''font-family="'\1', sans-serif"''', svg)
    svg = re.sub(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]", b"", svg)  # XML forbids these
    return Drawing(svg, size.width(), size.height())


def _figure_pdf(figure: Figure, log: bool, size_mm: tuple[float, float] | None) -> bytes:
    box, buffer = _box(figure, size_mm), paper.memory_file()
    size = QPageSize(box.size() / UNITS_PER_INCH, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
    writer = paper.pdf_writer(buffer, size, figure.title)
    with paper.painting(writer, writer.resolution()) as painter:
        paint_figure(painter, box, figure, log)
    return paper.contents(buffer)


def paint_figure(painter: QPainter, box: QRectF, figure: Figure, log: bool = False) -> None:
    """pyqtgraph's own SVG exporter fails on line plots, so the scene is painted straight onto the device."""
    import pyqtgraph as pg

    from ui.plots.layout import lay_out
    from ui.plots.plot import Plot

    whole, theme = QRectF(0, 0, box.width(), box.height()), _theme(box.width())
    # Paper cannot scroll. Rows that do not fit are laid out on a larger sheet, which is then reduced.
    while (parts := lay_out(figure, log, theme, whole)).overflow:
        whole.setSize(whole.size() * (1.01 + 0.25 * parts.overflow / whole.height()))
    view, plot = pg.GraphicsView(background=None), Plot()  # pyqtgraph's axes draw only inside a view
    try:
        view.addItem(plot)
        plot.setGeometry(whole)
        plot.arrange(parts, theme)
        view.scene().render(painter, box, whole)
    finally:
        shiboken6.delete(view)  # now, rather than whenever and in whichever thread garbage is next collected


def _theme(width: float) -> PlotTheme:
    return PlotTheme(paper.WHITE, paper.INK, paper.font(11 if width > 420 else 10), row_spacing=1.2)


def _box(figure: Figure, size_mm: tuple[float, float] | None) -> QRectF:
    width, height = size_mm or natural_size(figure)
    return QRectF(0, 0, width * UNITS_PER_MM, height * UNITS_PER_MM)
