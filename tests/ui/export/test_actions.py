import subprocess
import sys

import docx
import openpyxl
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QSettings, Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtPrintSupport import QPrintPreviewWidget
from PySide6.QtWidgets import QFileDialog, QLabel, QLineEdit, QMessageBox, QSpinBox, QWidget

from core.export.report import BRIEF, Report
from tests.core.export.samples import NUMBERS, Page, example
from ui.export import actions, dialogs
from ui.export.report import write_report
from ui.kit import files


@pytest.fixture(autouse=True)
def opened(monkeypatch, tmp_path):
    """The files handed to a viewer. No test touches the user's settings, viewer or printers."""
    paths = []
    monkeypatch.setattr(actions, "open_in_viewer", paths.append)
    for module in (dialogs, files):
        monkeypatch.setattr(module, "QSettings", lambda: QSettings(str(tmp_path / "ini"), QSettings.Format.IniFormat))
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no-printers"))
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path / 'no-bus'}")
    return paths


@pytest.fixture
def window(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


@pytest.fixture
def user(qapp, qtbot):
    """Deals with each dialog as it opens, by the next of the steps given. Any left open is cancelled."""
    steps = []

    def act():
        if dialog := qapp.activeModalWidget():
            try:
                steps.pop(0)(dialog)
            finally:
                if dialog.isVisible():
                    dialog.reject()

    timer = QTimer(interval=1, timeout=act)
    timer.start()
    yield lambda *given: steps.extend(given)
    timer.stop()
    assert not steps


@pytest.fixture
def choose(qtbot):
    """Types into the named fields, then presses Enter."""

    def step(**typed):
        def fill(dialog):
            for name, keys in typed.items():
                if isinstance(field := getattr(dialog, name), QSpinBox):
                    field.selectAll()
                qtbot.keyClicks(field, keys)
            qtbot.keyClick(dialog, Qt.Key.Key_Return)

        return fill

    return step


def name_it(path):
    def step(dialog):
        assert isinstance(dialog, QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    return step


def read_into(messages):
    def step(dialog):
        assert isinstance(dialog, QMessageBox)
        messages.append(dialog.text())

    return step


def both():
    return Report([example("fertility"), example("sterilization")])


def test_enter_saves_a_word_brief_of_this_tab_and_opens_it(window, user, choose, opened, tmp_path):
    user(choose(), name_it(tmp_path / "report"))
    path = actions.save_report(window, example("fertility"), both)
    assert [path] == opened == [tmp_path / "report.docx"]
    headings = [each.text for each in docx.Document(path).paragraphs if each.style.name in ("Title", "Heading 1")]
    assert headings == ["Fertility", "Results", "Method"]


def test_the_author_is_kept_and_the_title_only_for_the_same_data(window, user, choose, tmp_path):
    found = []
    user(choose(title="Births", author="R. Jha", format="P", paper="L", everything=" "), name_it(tmp_path / "0"))
    user(choose(), name_it(tmp_path / "1"), choose(), name_it(tmp_path / "2"))
    for name in ("fertility", "fertility", "sterilization"):
        read = PdfReader(actions.save_report(window, example(name), both))
        found.append((read.metadata.title.split(":")[0], read.metadata.author, read.pages[0].mediabox.width))
        assert "Name in commands" in " ".join(" ".join(page.extract_text() for page in read.pages).split())
    assert found == [("Births", "R. Jha", 612)] * 2 + [("Sterilization", "R. Jha", 612)]


def test_a_report_needs_a_section(qtbot, window, user):
    def untick(dialog):
        for name in BRIEF:
            qtbot.keyClick(dialog.sections[name], Qt.Key.Key_Space)
        qtbot.keyClick(dialog, Qt.Key.Key_Return)

    user(untick)
    assert actions.save_report(window, example("fertility"), both) is None


def test_the_choices_are_remembered(window, user, choose, opened, tmp_path):
    user(choose(scope="The", format="We", open_afterwards=" "), name_it(tmp_path / "first"))
    actions.save_report(window, example("fertility"), both)
    user(choose(), name_it(tmp_path / "second"))
    path = actions.save_report(window, example("fertility"), both)
    assert path == tmp_path / "second.html"
    assert all(chapter.result.finding in Page(path.read_text(encoding="utf-8")).text for chapter in both().chapters)
    assert not opened


def test_escape_saves_nothing(qtbot, window, user):
    user(lambda dialog: qtbot.keyClick(dialog, Qt.Key.Key_Escape))
    assert actions.save_workbook(window, example("fertility"), both) is None


def test_a_workbook_and_a_table_are_saved(window, user, choose, tmp_path):
    user(choose(), name_it(tmp_path / "book"), name_it(tmp_path / "table"))
    book = openpyxl.load_workbook(actions.save_workbook(window, example("fertility"), both))
    assert book["Summary"]["B4"].value == example("fertility").result.finding
    assert "First,1234567" in actions.save_table(window, NUMBERS).read_text(encoding="utf-8")


def test_a_png_has_the_pixels_that_its_dialog_promised(window, user, choose, tmp_path):
    labels = []

    def fill(dialog):
        choose(width_mm="85", height_mm="60", dpi="6")(dialog)
        labels.extend(label.text() for label in dialog.findChildren(QLabel))

    user(fill, name_it(tmp_path / "figure"))
    image = QImage(actions.save_figure(window, example("fertility").result.figures[0]))
    assert (image.width(), image.height()) == (2008, 1417)
    assert "2,008 × 1,417 pixels" in labels


def test_a_failure_is_shown_and_the_cursor_comes_back(qapp, window, user, choose, tmp_path):
    messages = []
    user(choose(width_mm="400", height_mm="400", dpi="12"), name_it(tmp_path / "huge"), read_into(messages))
    assert actions.save_figure(window, example("fertility").result.figures[0]) is None
    assert "pixels is too many" in messages[0]
    assert qapp.overrideCursor() is None


def test_the_preview_has_the_pages_of_the_pdf(window, user, choose, tmp_path):
    counts = []
    user(choose(paper="A"), lambda dialog: counts.append(dialog.findChild(QPrintPreviewWidget).pageCount()))
    actions.preview_report(window, example("fertility"), both)
    write_report(Report([example("fertility")], sections=BRIEF), tmp_path / "report.pdf")
    assert counts == [len(PdfReader(tmp_path / "report.pdf").pages)]


def test_the_clipboard_gets_a_table_latex_or_a_picture(qapp):
    clipboard = qapp.clipboard()
    actions.copy_table(NUMBERS)
    assert Page(clipboard.mimeData().html()).tables[0][1][:2] == ["First", "1,234,567"]
    assert clipboard.text().startswith("Row\tCount\t")
    actions.copy_latex(NUMBERS)
    assert "First & 1,234,567" in clipboard.text()
    assert not clipboard.mimeData().hasHtml()
    actions.copy_figure(example("fertility").result.figures[0])
    assert clipboard.image().width() == 2008


def test_the_program_ends_cleanly_with_a_table_on_the_clipboard(pytestconfig):
    script = (
        "from PySide6.QtWidgets import QApplication; from tests.core.export.samples import NUMBERS;"
        "from ui.export.actions import copy_table; application = QApplication(); copy_table(NUMBERS)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=pytestconfig.rootpath, check=False).returncode == 0
