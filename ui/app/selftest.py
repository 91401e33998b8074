"""`popdesk --self-test`: whether this copy is whole. Each check imports what it needs, so each fails on its own."""

from __future__ import annotations

import contextlib
import io
import os
import sys
import tempfile
import tomllib
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import resources
from ui.app.application import has_display

if TYPE_CHECKING:
    from core.project.chapter import Chapter
    from core.result import Result
    from ui.app.window import Window

    _Writer = Callable[[list[Chapter], Path], None]

_PATIENCE_MS = 120_000


class Mismatch(Exception):
    """A check ran, and found the wrong thing."""


def self_test() -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a Windows pipe cannot take every letter of a message
        sys.stdout.reconfigure(errors="replace")
    if not has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    trial = _Trial()
    with tempfile.TemporaryDirectory(prefix="popdesk é ", ignore_cleanup_errors=True) as folder:
        try:
            with _window(Path(folder)) as window:
                _check_everything(trial, window, Path(folder))
        except Exception as error:
            trial.fail("the window", error)
    if trial.failures:
        print("This copy of Popdesk failed its self-test:", *trial.failures, sep="\n  ", file=sys.stderr)
    print(f"{trial.passed} passed, {len(trial.failures)} failed")
    return 1 if trial.failures else 0


class _Trial:
    def __init__(self) -> None:
        self.passed = 0
        self.failures: list[str] = []
        self._stray: list[BaseException] = []  # raised while Qt was painting or in a slot
        sys.excepthook = lambda _, error, __: self._stray.append(error)

    def check(self, name: str, step: Callable[[], object]) -> None:
        try:
            step()
        except Exception as error:
            self._stray.insert(0, error)
        if self._stray:
            self.fail(name, self._stray[0])
            self._stray.clear()
        else:
            self.passed += 1
            print(f"ok      {name}", flush=True)

    def fail(self, name: str, error: BaseException) -> None:
        while error.__cause__:  # a reader blames the file, whatever the cause
            error = error.__cause__
        reason = str(error) if isinstance(error, Mismatch) else f"{type(error).__name__}: {error}"
        self.failures.append(f"{name}: {reason}")
        print(f"FAILED  {name}", flush=True)


@contextlib.contextmanager
def _window(folder: Path) -> Iterator[Window]:
    """The real window, with settings and drafts that are not the user's."""
    from PySide6.QtCore import qInstallMessageHandler

    from ui.app.startup import start_application
    from ui.app.window import Window
    from ui.kit.theme import Theme
    from ui.system.storage import keep_in

    keep_in(folder)
    application = start_application()
    if application.platformName() == "offscreen":
        qInstallMessageHandler(lambda *_: None)  # it remarks on each thing that it cannot do without a screen
    window = Window(Theme(application))
    window.show()
    try:
        yield window
    finally:
        window.session.history.setClean()  # a stray keystroke must not bring up "Save the changes?"
        window.close()


def _check_everything(trial: _Trial, window: Window, folder: Path) -> None:
    from PySide6.QtGui import QGuiApplication

    expected = tomllib.loads(resources.text("selftest", "expected.toml"))
    trial.check(f"the window, on {QGuiApplication.platformName()}", partial(_check_window, window))
    for name, document in window.session.documents.items():
        figures = expected["figures"].get(name, {})
        trial.check(f"the {document.analysis.title} example", partial(_check_tab, window, name, figures))
    for file in expected["samples"]["files"]:
        trial.check(f"reading {file}", partial(_check_reader, file, expected["samples"]))
    trial.check("saving and opening a project", partial(_check_project, window, folder))
    chapters = [tab.chapter for tab in window.tabs.values() if tab.chapter]
    for file, (write, mark) in _EXPORTS.items():
        trial.check(f"writing {file}", partial(_check_export, write, chapters, folder / file, mark))
    trial.check("entering a questionnaire", partial(_check_entry, window))
    trial.check("exporting a survey", partial(_check_survey_export, folder))


def _check_window(window: Window) -> None:
    from ui.app.about import AboutBox
    from ui.app.help import HelpWindow

    if window.windowIcon().pixmap(32).isNull():
        raise Mismatch("its icon cannot be drawn")
    for dialog in (AboutBox(window), HelpWindow(window)):
        dialog.grab()


def _check_tab(window: Window, name: str, figures: Mapping[str, str]) -> None:
    from PySide6.QtCore import QEventLoop, QTimer

    window.turn_to(name)
    tab, waiting = window.tabs[name], QEventLoop()
    if tab.busy:
        tab.settled.connect(waiting.quit)
        QTimer.singleShot(_PATIENCE_MS, waiting, waiting.quit)
        waiting.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if tab.chapter is None:
        if not tab.busy:
            tab.document.analysis()  # the tab has only logged the cause; this raises it
        raise Mismatch("the tab shows no result")
    window.grab()
    check_figures(tab.chapter.result, figures)


def check_figures(result: Result, figures: Mapping[str, str]) -> None:
    for name, digits in figures.items():
        found, wanted = _look_up(result, name), Decimal(digits)
        if found is None or Decimal(found).quantize(wanted) != wanted:
            raise Mismatch(f"{name} is {found}, and should be {digits}")


def _look_up(result: Result, name: str) -> str | float | None:
    if "/" not in name:
        return result.value(name)
    table, conditions, column = name.split("/")
    keys = dict(condition.split("=") for condition in conditions.split(","))
    return next((row[column] for row in result.table(table).records() if keys.items() <= row.items()), None)


def _check_reader(file: str, samples: Mapping[str, Any]) -> None:
    from core.registry import ANALYSES
    from core.tables.reader import read

    dataset = read(resources.path("selftest", file), ANALYSES[samples["analysis"]].data, samples["files"][file])
    if (rows := list(map(list, dataset.table.rows))) != samples["rows"]:
        raise Mismatch(f"it gave {rows}, and should give {samples['rows']}")


def _check_project(window: Window, folder: Path) -> None:
    from core.project import file as project_file

    path = folder / f"project{project_file.SUFFIX}"
    project_file.save(window.session.project, path)
    if project_file.load(path) != window.session.project:
        raise Mismatch("the project came back changed")


def _check_entry(window: Window) -> None:
    """By keys, with an impossible age at the first try. That stops the keying until Esc."""
    from PySide6.QtCore import Qt
    from PySide6.QtGui import QKeyEvent
    from PySide6.QtWidgets import QApplication

    from core.entry.templates import households
    from core.formulas.computing import with_computed
    from ui.entry.page import EntryPage

    document = window.session.survey_document
    document.edit_whole(form := households(), "New Form")
    window.turn_to(form.id)
    if (page := window.findChild(EntryPage)) is None:
        raise Mismatch("the Data tab has no page for entry")
    page.wanted.emit()
    named_keys = {"\r": Qt.Key.Key_Return, "\x1b": Qt.Key.Key_Escape}
    for character in "3\r17\r1\r2\r" + "1\r1\r400\r\x1b40\r1\r" + "2\r2\r35\r2\r":
        key = named_keys.get(character, ord(character))
        press = QKeyEvent(QKeyEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, character)
        QApplication.sendEvent(page.focusProxy() or page, press)
    kept = [each.text(row) for each in with_computed(document.survey or form).variables for row in range(len(each))]
    if kept != ["3", "17", "1", "2", "1"]:
        raise Mismatch(f"the survey holds {kept}")


def _check_survey_export(folder: Path) -> None:
    from core.entry.templates import households
    from core.export.survey import write_survey

    for file in ("survey.csv", "survey.xlsx", "survey.dta"):
        write_survey(households(), folder / file)
    if b"MISSING VALUES size (99)." not in (folder / "survey.sps").read_bytes():
        raise Mismatch("the SPSS syntax lacks the missing codes")


def _check_export(write: _Writer, chapters: list[Chapter], path: Path, mark: bytes) -> None:
    if not chapters:
        raise Mismatch("no tab has a result to write")
    write(chapters, path)
    if mark not in path.read_bytes():
        raise Mismatch(f"the file lacks {mark!r}")


def _report(chapters: list[Chapter], path: Path) -> None:
    from core.export.report import Report
    from ui.export.report import write_report

    write_report(Report(chapters), path)


def _figure(chapters: list[Chapter], path: Path) -> None:
    from ui.export.figures import write_figure

    write_figure(chapters[0].result.figures[0], path)


def _csv(chapters: list[Chapter], path: Path) -> None:
    from core.export.delimited import write_csv

    write_csv(chapters[0].result.tables[0], path)


def _latex(chapters: list[Chapter], path: Path) -> None:
    from core.export.latex import latex_table

    path.write_text(latex_table(chapters[0].result.tables[0]), encoding="utf-8")


def _printout(chapters: list[Chapter], path: Path) -> None:
    from PySide6.QtPrintSupport import QPrinter

    from core.export.outline import outline
    from core.export.report import Report
    from ui.export.pages import paint_pages

    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFormat(QPrinter.OutputFormat.PdfFormat)  # never to paper
    printer.setOutputFileName(str(path))
    printer.setFullPage(True)
    paint_pages(outline(Report(chapters[-1:])), printer)


# Each file, with its writer and something that it holds only if the writing went well.
_EXPORTS: dict[str, tuple[_Writer, bytes]] = {
    "report.docx": (_report, b"word/media/image1.png"),
    "report.pdf": (_report, b"/FontDescriptor"),
    "report.html": (_report, b"</html>"),
    "workbook.xlsx": (_report, b"xl/worksheets/sheet2.xml"),
    "table.csv": (_csv, b"\r\n"),
    "table.tex": (_latex, b"\\end{tabular}"),
    "figure.png": (_figure, b"IEND"),
    "figure.svg": (_figure, b"</text>"),
    "figure.pdf": (_figure, b"/FontDescriptor"),
    "printout.pdf": (_printout, b"/FontDescriptor"),
}
