"""The manual, offline."""

from pathlib import PurePosixPath

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QDialog, QListWidget, QWidget

import resources
from core.analysis import Analysis
from core.registry import ANALYSES, TITLES
from ui.kit.page import Page
from ui.kit.widgets import lay_out, row, size_dialog

TOPICS = {
    "Tutorial": "tutorial",
    "Using the window": "window",
    **{title: name for name, title in TITLES.items()},
    "Surveys": "surveys",
    "Formulas": "formulas",
    "Entering questionnaires": "entry",
    "Kobo and ODK forms": "xlsform",
    "Importing": "data",
    "File formats": "formats",
}
"""Each title's page in resources, or its analysis."""


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Popdesk help")
        self.topics, self.page = QListWidget(), Page("Help")
        self.topics.setAccessibleName("Topics")
        self.topics.addItems(list(TOPICS))
        self.topics.setSpacing(3)
        self.topics.setFixedWidth(self.topics.sizeHintForColumn(0) + 30)
        self.topics.currentTextChanged.connect(lambda title: self.page.show_markdown(_text(TOPICS[title])))
        self.page.setSearchPaths([str(resources.path())])
        self.page.anchorClicked.connect(self._follow)
        lay_out(self, row(self.topics, self.page), 8)
        size_dialog(self, 960, 640)

    def show_topic(self, title: str) -> None:
        self.topics.setCurrentRow(list(TOPICS).index(title))
        self.show()
        self.raise_()
        self.activateWindow()
        self.page.setFocus()

    def _follow(self, link: QUrl) -> None:
        names = list(TOPICS.values())
        if (name := PurePosixPath(link.path()).stem) in names:
            self.topics.setCurrentRow(names.index(name))


def _text(name: str) -> str:
    return _analysis_help(ANALYSES[name]) if name in ANALYSES else resources.text(f"{name}.md")


def _analysis_help(analysis: Analysis) -> str:
    """The method page, and then what the form's own tooltips say."""
    lines = [analysis.method, "", "## The parameters", ""]
    for option in analysis.all_options.values():
        name, help = (text.replace("*", r"\*") for text in (option.label, option.advice))
        lines.append(f"- **{name}**: {help}")
    return "\n".join(lines)
