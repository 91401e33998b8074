"""The About box: the version, the papers to cite, and the licences of the software that Popdesk is built on."""

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QFontDatabase, QIcon
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QLabel, QPlainTextEdit, QTabWidget, QWidget

import resources
from core import __version__
from core.registry import ANALYSES
from ui.kit.page import Page
from ui.kit.widgets import STRETCH, column, label, lay_out, row, size_dialog


def show_about(parent: QWidget) -> None:
    box = AboutBox(parent)
    box.exec()
    box.deleteLater()


class AboutBox(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About Popdesk")
        self.citations = _page("Citations", _citations())
        self.notices = _page("Notices", resources.text("licences", "notices.md").replace("$qt", qVersion()))
        self.licences = _Licences()
        pages = QTabWidget()
        pages.addTab(self.citations, "&Citations")
        pages.addTab(self.notices, "&Notices")
        pages.addTab(self.licences, "&Licence Texts")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        lay_out(self, column(_heading(), pages, buttons, spacing=10), 12)
        size_dialog(self, 720, 600)


class _Licences(QWidget):
    """The standalone build adds a text to the folder for each library that it bundles."""

    def __init__(self) -> None:
        super().__init__()
        self.choice, self.text = QComboBox(), QPlainTextEdit(readOnly=True)
        self.choice.setAccessibleName("Licence")
        self.text.setAccessibleName("Licence text")
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.choice.currentTextChanged.connect(self._show)
        self.choice.addItems(sorted((file.stem for file in resources.path("licences").glob("*.txt")), key=str.lower))
        lay_out(self, column(self.choice, self.text), 6)

    def _show(self, name: str) -> None:
        self.text.setPlainText(resources.text("licences", f"{name}.txt"))


def _heading() -> QWidget:
    icon, name, heading = QLabel(), label(f"Popdesk {__version__}"), QWidget()
    icon.setPixmap(QIcon(str(resources.path("icon.svg"))).pixmap(56))
    font = name.font()
    font.setPointSizeF(font.pointSizeF() * 1.6)
    font.setBold(True)
    name.setFont(font)
    name.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    summary = label("Published population models, in one window that needs no network.", "muted")
    lay_out(heading, row(icon, column(name, summary, spacing=0), STRETCH, spacing=12))
    return heading


def _citations() -> str:
    papers = (f"**{analysis.title}.** {analysis.citation}" for analysis in ANALYSES.values())
    return "\n\n".join(["When you report a result, cite the paper behind it.", *papers])


def _page(name: str, markdown: str) -> Page:
    page = Page(name)
    page.show_markdown(markdown)
    return page
