"""The manual, offline."""

from PySide6.QtWidgets import QDialog, QListWidget, QWidget

import resources
from core.analysis import Analysis
from core.registry import ANALYSES
from ui.kit.page import Page
from ui.kit.widgets import lay_out, row, size_dialog


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Popdesk help")
        self._topics = {analysis.title: _analysis_help(analysis) for analysis in ANALYSES.values()}
        self._topics["Using the window"] = resources.text("window.md")
        self._topics["Data"] = resources.text("surveys.md")
        self._list, self.page = QListWidget(), Page("Help")
        self._list.setAccessibleName("Topics")
        self._list.addItems(list(self._topics))
        self._list.setSpacing(3)
        self._list.setFixedWidth(self._list.sizeHintForColumn(0) + 30)
        self._list.currentTextChanged.connect(lambda title: self.page.show_markdown(self._topics[title]))
        lay_out(self, row(self._list, self.page), 8)
        size_dialog(self, 960, 640)

    def show_topic(self, title: str) -> None:
        self._list.setCurrentRow(list(self._topics).index(title))
        self.show()
        self.raise_()
        self.activateWindow()
        self.page.setFocus()


def _analysis_help(analysis: Analysis) -> str:
    """The method page, and then what the form's own tooltips say."""
    lines = [analysis.method, "", "## The parameters", ""]
    for option in analysis.all_options.values():
        name, help = (text.replace("*", r"\*") for text in (option.label, option.advice))
        lines.append(f"- **{name}**: {help}")
    return "\n".join(lines)
