"""What every export shares: dark type on white, measured in 96ths of an inch on any device."""

import contextlib
import functools
import sys
from collections.abc import Iterator

from PySide6.QtCore import QBuffer, QMarginsF, qInstallMessageHandler
from PySide6.QtGui import QColor, QFont, QFontDatabase, QFontMetricsF, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtWidgets import QApplication

import core
from core.problems import InputError

UNITS_PER_INCH = 96
UNITS_PER_MM = UNITS_PER_INCH / 25.4
MARGIN_MM = 19
INK = QColor("#1a1a1a")
WHITE = QColor("white")
PAPERS = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}

_FAMILIES = ("Noto Sans", "Segoe UI", "Helvetica Neue", "Liberation Sans", "Arial", "DejaVu Sans")


def ensure_application() -> None:
    """Start Qt if no window has. The command line may have no display, and must stay silent."""
    if QApplication.instance() is None:
        qInstallMessageHandler(lambda *_: None)
        # Windows always has a desktop to draw for, and its offscreen platform finds no fonts.
        offscreen = [] if sys.platform == "win32" else ["-platform", "offscreen", "-platformtheme", "generic"]
        QApplication(["popdesk", *offscreen])


def font(size: int, *, bold: bool = False) -> QFont:
    """Unhinted, so that text measured once has the same width at every resolution."""
    made = QFont(_family())
    made.setPixelSize(size)
    made.setBold(bold)
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    made.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return made


@functools.cache
def _family() -> str:
    if not QFontMetricsF(QApplication.font()).inFont("a"):  # Qt would draw blank pages and say nothing
        raise InputError("This computer has no fonts to draw with. Install one, such as Noto Sans or DejaVu Sans.")
    return next(filter(QFontDatabase.hasFamily, _FAMILIES), QApplication.font().family())


@contextlib.contextmanager
def painting(device: QPaintDevice, dots_per_inch: float) -> Iterator[QPainter]:
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("Could not start to draw. Check the printer, or choose a smaller size.")
    try:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.scale(dots_per_inch / UNITS_PER_INCH, dots_per_inch / UNITS_PER_INCH)
        yield painter
    finally:
        painter.end()


def memory_file() -> QBuffer:
    """Qt's writers ignore a full disk, so they write here and Python writes the file."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer


def contents(buffer: QBuffer) -> bytes:
    return bytes(buffer.data().data())


def pdf_writer(buffer: QBuffer, size: QPageSize, title: str, author: str = "") -> QPdfWriter:
    writer = QPdfWriter(buffer)
    writer.setPageSize(size)
    writer.setPageMargins(QMarginsF())
    writer.setTitle(title)
    writer.setAuthor(author)
    writer.setCreator(f"Popdesk {core.__version__}")
    return writer
