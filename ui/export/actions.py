"""What the export commands do. Each asks its own questions, shows its own failures, and returns the file saved."""

import atexit
import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import shiboken6
from PySide6.QtCore import QMimeData, Qt
from PySide6.QtGui import QGuiApplication, QPageSize
from PySide6.QtPrintSupport import QPrinter, QPrintPreviewDialog
from PySide6.QtWidgets import QWidget

from core.export.delimited import tab_separated, write_csv
from core.export.html import clipboard_html
from core.export.latex import latex_table
from core.export.outline import Outline, outline
from core.export.report import Report
from core.figure import Figure
from core.problems import InputError
from core.project.chapter import Chapter
from core.result import ResultTable
from ui.export.dialogs import FIGURE_FORMATS, REPORT_FORMATS, FigureChoices, ReportChoices, SaveReportChoices
from ui.export.figures import figure_image, natural_size, write_figure
from ui.export.pages import paint_pages
from ui.export.paper import PAPERS
from ui.export.report import write_report
from ui.kit.files import ask_save_path
from ui.kit.messages import show_problem
from ui.kit.numbers import system_decimal_mark
from ui.system.viewer import open_in_viewer

Everything = Callable[[], Report]
"""Gives the whole project's chapters and its inventory."""


def save_report(parent: QWidget, current: Chapter, everything: Everything) -> Path | None:
    with SaveReportChoices(parent, current) as choices:
        if not choices.ask():
            return None
        report = replace(_chosen(choices, current, everything), paper=choices.paper.currentData())
        suffix = choices.format.currentData()
        return _save_report(parent, choices, report, (suffix, REPORT_FORMATS[suffix]))


def save_workbook(parent: QWidget, current: Chapter, everything: Everything) -> Path | None:
    with ReportChoices(parent, "Save workbook", "Save…", current, workbook=True) as choices:
        choices.add_open_afterwards()
        if not choices.ask():
            return None
        return _save_report(parent, choices, _chosen(choices, current, everything), (".xlsx", "Excel workbook"))


def preview_report(parent: QWidget, current: Chapter, everything: Everything) -> None:
    with ReportChoices(parent, "Print report", "Preview…", current) as choices:
        choices.add_paper()
        if not choices.ask():
            return
        report = outline(_chosen(choices, current, everything))
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageSize(QPageSize(PAPERS[choices.paper.currentData()]))
        printer.setDocName(report.title)
        preview = QPrintPreviewDialog(printer, parent)
        preview.paintRequested.connect(lambda target: _print(parent, report, target))
        preview.resize(parent.window().size() * 0.9)
        preview.exec()
        shiboken6.delete(preview)  # before the printer, which it still points to


def save_table(parent: QWidget, table: ResultTable) -> Path | None:
    return _save(parent, "Save table", table.title, (".csv", "CSV file"), lambda path: write_csv(table, path))


def save_figure(parent: QWidget, figure: Figure, log: bool = False) -> Path | None:
    with FigureChoices(parent, natural_size(figure)) as choices:
        if not choices.ask():
            return None
        suffix, size_mm, dpi = choices.format.currentData(), choices.size_mm, int(choices.dpi.currentData())
        kind = suffix, FIGURE_FORMATS[suffix]
        return _save(
            parent, "Save figure", figure.title, kind, lambda path: write_figure(figure, path, log, size_mm, dpi)
        )


def copy_table(table: ResultTable) -> None:
    data = QMimeData()
    data.setHtml(clipboard_html(table, system_decimal_mark()))
    data.setText(tab_separated(table, system_decimal_mark()))
    clipboard = QGuiApplication.clipboard()
    clipboard.setMimeData(data)
    if QGuiApplication.platformName() == "offscreen":  # its clipboard outlives Python, and would crash freeing `data`
        atexit.register(clipboard.clear)


def copy_latex(table: ResultTable) -> None:
    QGuiApplication.clipboard().setText(latex_table(table))


def copy_figure(figure: Figure, log: bool = False) -> None:
    QGuiApplication.clipboard().setImage(figure_image(figure, log))


def _chosen(choices: ReportChoices, current: Chapter, everything: Everything) -> Report:
    return choices.report(everything() if choices.whole_project else Report([current]))


def _save_report(parent: QWidget, choices: ReportChoices, report: Report, kind: tuple[str, str]) -> Path | None:
    name = "Popdesk report" if choices.whole_project and not report.own_title else report.title.replace(": ", " - ")
    open_afterwards = choices.open_afterwards.isChecked()
    return _save(parent, choices.windowTitle(), name, kind, lambda path: write_report(report, path), open_afterwards)


def _save(
    parent: QWidget,
    title: str,
    name: str,
    kind: tuple[str, str],
    write: Callable[[Path], None],
    open_afterwards: bool = False,
) -> Path | None:
    suffix, label = kind
    path = ask_save_path(parent, title, name[:60] + suffix, {suffix: label})
    if path is None:
        return None
    with _working(parent, title):
        write(path)
        if open_afterwards:
            open_in_viewer(path)
        return path
    return None


def _print(parent: QWidget, report: Outline, printer: QPrinter) -> None:
    with _working(parent, "Print report"):
        printer.setFullPage(True)
        some = printer.printRange() == QPrinter.PrintRange.PageRange
        paint_pages(report, printer, printer.pageRanges() if some else None)


@contextlib.contextmanager
def _working(parent: QWidget, title: str) -> Iterator[None]:
    """Show the waiting cursor, and afterwards any InputError."""
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        try:
            yield
        finally:
            QGuiApplication.restoreOverrideCursor()
    except InputError as error:
        show_problem(parent, title, str(error))
