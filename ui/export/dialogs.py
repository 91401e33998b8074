"""The choices that come before an export. Each is remembered for the next time."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Self

from PySide6.QtCore import QLocale, QSettings
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QSpinBox,
    QWidget,
)

from core.export.report import BRIEF, EVERYTHING, SECTIONS, Report, chapter_title
from core.project.chapter import Chapter
from ui.export.figures import DOTS_PER_INCH, TALLEST_MM, pixel_size
from ui.kit.widgets import column, row

FIGURE_FORMATS = {".png": "PNG image", ".svg": "SVG vector drawing", ".pdf": "PDF vector drawing"}
REPORT_FORMATS = {".docx": "Word document", ".pdf": "PDF document", ".html": "Web page"}

_LONGEST_TEXT = 200
_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


def _recalled(key: str, default: str = "") -> str:
    return str(QSettings().value(f"export/{key}", default))


def usual_paper() -> str:
    """The one that was last chosen, or else the country's."""
    if (last := _recalled("paper")) in ("a4", "letter"):
        return last
    return "letter" if QLocale.system().territory() in _LETTER_COUNTRIES else "a4"


class _Choices(QDialog):
    def __init__(self, parent: QWidget, title: str, button: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._remembered: dict[str, Callable[[], object]] = {}
        self._form = QFormLayout(self)
        self._form.setSizeConstraint(QFormLayout.SizeConstraint.SetFixedSize)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._go = self._buttons.addButton(button, QDialogButtonBox.ButtonRole.AcceptRole)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.deleteLater()  # no sooner, or the next dialog's event loop would delete it while it is being read

    def ask(self) -> bool:
        self._form.addRow(self._buttons)  # first, since a button can be the default only of a dialog that it is in
        self._go.setDefault(True)
        self.findChildren(QComboBox)[0].setFocus()
        accepted = bool(self.exec())
        if accepted:
            for key, chosen in self._remembered.items():
                QSettings().setValue(f"export/{key}", chosen())
        return accepted

    def _add_list(self, label: str, key: str, choices: Mapping[str, str], default: str = "") -> QComboBox:
        box = QComboBox()
        box.setMinimumWidth(220)
        for name, text in choices.items():
            box.addItem(text, name)
        box.setCurrentIndex(max(0, box.findData(_recalled(key, default))))
        self._remembered[key] = box.currentData
        self._form.addRow(label, box)
        return box


class ReportChoices(_Choices):
    """What a report or a workbook holds. Each command adds the rows that it needs beside these."""

    def __init__(self, parent: QWidget, title: str, button: str, current: Chapter, *, workbook: bool = False) -> None:
        super().__init__(parent, title, button)
        scopes = {"tab": f"This tab ({current.analysis.title})", "project": "The whole project"}
        self.scope = self._add_list("&Include:", "scope", scopes)
        self._usual_title = chapter_title(current)
        self.title = self._add_text("&Title:", "title")
        self._remembered["title_of"] = lambda: self._usual_title
        if _recalled("title_of") != self._usual_title:  # that title was for other data
            self.title.clear()
        self.author = self._add_text("&Author:", "author")
        if workbook:  # it is often kept as an archive, so it always starts whole
            self._add_sections([name for name in SECTIONS if name != "figures"], EVERYTHING)
            self.sections["main"].setText("Main tables")
        else:
            self._add_sections(EVERYTHING, _recalled("sections").split() or BRIEF)
            self._remembered["sections"] = lambda: " ".join(self._ticked)
        self.scope.currentIndexChanged.connect(self._refresh)
        self._refresh()

    @property
    def whole_project(self) -> bool:
        return bool(self.scope.currentData() == "project")

    def report(self, contents: Report) -> Report:
        return replace(contents, own_title=self.title.text(), author=self.author.text(), sections=self._ticked)

    def add_paper(self) -> None:
        self.paper = self._add_list("&Paper:", "paper", {"a4": "A4", "letter": "Letter"}, usual_paper())

    def add_open_afterwards(self) -> None:
        self.open_afterwards = box = QCheckBox("&Open it afterwards")
        box.setChecked(bool(QSettings().value("export/open", True, bool)))
        self._remembered["open"] = box.isChecked
        self._form.addRow("", box)

    @property
    def _ticked(self) -> tuple[str, ...]:
        return tuple(name for name, box in self.sections.items() if box.isChecked())

    def _add_text(self, label: str, key: str) -> QLineEdit:
        field = QLineEdit(_recalled(key), maxLength=_LONGEST_TEXT)
        field.setMinimumWidth(340)
        self._remembered[key] = field.text
        self._form.addRow(label, field)
        return field

    def _add_sections(self, names: Sequence[str], ticked: Sequence[str]) -> None:
        self.brief = self._ticker("&Brief", "Two or three pages for each tab", BRIEF)
        self.everything = self._ticker("&Everything", "Tick every section", EVERYTHING)
        self.sections = {name: QCheckBox(SECTIONS[name]) for name in names}
        self._form.addRow("Sections:", row(self.brief, self.everything, None))
        boxes = column(*self.sections.values(), spacing=2)
        boxes.setContentsMargins(0, 0, 0, 10)  # or a box below would pass for one more section
        self._form.addRow("", boxes)
        self._tick(ticked)
        for box in self.sections.values():
            box.toggled.connect(self._refresh)

    def _ticker(self, text: str, help: str, names: Sequence[str]) -> QPushButton:
        button = QPushButton(text, autoDefault=False)
        button.setToolTip(help)
        button.clicked.connect(lambda: self._tick(names))
        return button

    def _tick(self, names: Sequence[str]) -> None:
        for name, box in self.sections.items():
            box.setChecked(name in names)

    def _refresh(self) -> None:
        self.title.setPlaceholderText("The tabs' names" if self.whole_project else self._usual_title)
        self._go.setEnabled(bool(self._ticked))


class SaveReportChoices(ReportChoices):
    def __init__(self, parent: QWidget, current: Chapter) -> None:
        super().__init__(parent, "Save report", "Save…", current)
        self.format = self._add_list("&Format:", "document_format", REPORT_FORMATS)
        self.add_paper()
        self.add_open_afterwards()
        self.format.currentIndexChanged.connect(self._offer_paper)
        self._offer_paper()

    def _offer_paper(self) -> None:
        self.paper.setEnabled(self.format.currentData() != ".html")


class FigureChoices(_Choices):
    def __init__(self, parent: QWidget, size_mm: tuple[float, float]) -> None:
        super().__init__(parent, "Save figure", "Save…")
        self.format = self._add_list("&Format:", "figure_format", FIGURE_FORMATS)
        self.width_mm = self._add_length("&Width:", size_mm[0], 70)
        self.height_mm = self._add_length("&Height:", size_mm[1], 45)
        resolutions = {"96": "96 dpi (screen)", "150": "150 dpi", "300": "300 dpi (print)", "600": "600 dpi (journal)"}
        self.dpi = self._add_list("&Resolution:", "dpi", resolutions | {"1200": "1200 dpi"}, str(DOTS_PER_INCH))
        self._outcome = QLabel()
        self._form.addRow("", self._outcome)
        for changed in (self.format.currentIndexChanged, self.dpi.currentIndexChanged):
            changed.connect(self._refresh)
        self._refresh()

    @property
    def size_mm(self) -> tuple[float, float]:
        return self.width_mm.value(), self.height_mm.value()

    def _add_length(self, label: str, value: float, least: int) -> QSpinBox:
        box = QSpinBox(suffix=" mm", minimum=least, maximum=TALLEST_MM, singleStep=5)
        box.setCorrectionMode(QSpinBox.CorrectionMode.CorrectToNearestValue)
        box.setValue(round(value))
        box.valueChanged.connect(self._refresh)
        self._form.addRow(label, box)
        return box

    def _refresh(self) -> None:
        pixels = self.format.currentData() == ".png"
        self.dpi.setEnabled(pixels)
        size = pixel_size(self.size_mm, int(self.dpi.currentData()))
        self._outcome.setText(f"{size.width():,} × {size.height():,} pixels" if pixels else "Sharp at any size")
