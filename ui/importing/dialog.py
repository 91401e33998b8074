"""The import dialog. Each change of a setting reads the source again, in the background."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from core.analysis import Analysis
from core.dataset import DataSet
from core.entry.totals import totals
from core.formats import COUNT
from core.problems import InputError, Problem, quoted
from core.reading.sheet import Sheet
from core.reading.sources import STATISTICAL_SUFFIXES, TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Source
from core.roles.settings import checked_settings
from core.tables.reader import Reading, convert, open_for, understand
from ui.importing.preview import Preview
from ui.importing.settings_form import SettingsForm
from ui.kit.files import ask_open_path
from ui.kit.notes import Notes
from ui.kit.widgets import column, label, lay_out, restyle, row, size_dialog
from ui.system.progress import ProgressBar
from ui.system.runner import Runner, Work

_KINDS = {
    "All tables": TEXT_SUFFIXES + WORKBOOK_SUFFIXES + STATISTICAL_SUFFIXES,
    "Text": TEXT_SUFFIXES,
    "Workbooks": WORKBOOK_SUFFIXES,
    "SPSS, Stata and SAS": STATISTICAL_SUFFIXES,
    "All files": ("",),
}
_OPENING_SETTINGS = ("sheet", "separator", "encoding")


def ask_file(parent: QWidget) -> Path | None:
    filters = (f"{kind} ({' '.join('*' + suffix for suffix in suffixes)})" for kind, suffixes in _KINDS.items())
    return ask_open_path(parent, "Import table", ";;".join(filters))


def import_table(parent: QWidget, analysis: Analysis, source: Source) -> DataSet | None:
    dialog = ImportDialog(parent, analysis, source)
    accepted = dialog.exec()
    dialog.deleteLater()
    return dialog.dataset if accepted else None


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, analysis: Analysis, source: Source) -> None:
        super().__init__(parent)
        name = quoted(source.name) if isinstance(source, Path) else "the clipboard"
        self.setWindowTitle(f"Import {name} into {analysis.title}")
        self._data, self._layout_of, self._source = analysis.data, analysis.layout_of, source
        self.dataset: DataSet | None = None
        self._opened: tuple[list[str | None], Sheet] | None = None  # kept, since a large workbook is slow to open
        self._then: Callable[[Any], None] = self._take_sheet
        self.runner = Runner(self)
        self._build()
        self.runner.finished.connect(self._go_on)
        self.runner.refused.connect(self._refuse)
        self.runner.progressed.connect(self._show_progress)
        self.form.changed.connect(self._read)
        self.finished.connect(self.runner.cancel)
        self._read()

    def _build(self) -> None:
        self.form = SettingsForm(self._data)
        self.form.setFixedWidth(54 * self.fontMetrics().horizontalAdvance("0"))
        self.file, self.table = Preview("The first rows of the source"), Preview("The table to import")
        self.status, self.notes, self.bar = label(wrap=True), Notes(), ProgressBar()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        previews = column(
            label("The first rows, with the columns in use tinted", "heading"),
            self.file,
            label("What will be imported", "heading"),
            self.table,
            self.status,
            self.notes,
        )
        body = row(column(label("How to read it", "heading"), self.form), previews, spacing=14)
        body.setStretch(1, 1)
        lay_out(self, column(body, row(self.bar, buttons, spacing=14), spacing=10), 12)
        size_dialog(self, 1100, 620)
        self._say("Reading…")

    def _read(self) -> None:
        self.dataset = None
        self.import_button.setEnabled(False)
        self.table.setEnabled(False)
        try:
            self._settings = settings = checked_settings(self._data, self.form.settings)
        except InputError as error:
            self.runner.cancel()
            self._refuse(error)
            return
        if self._opened and self._opened[0] == self._opening():
            self._take_sheet(self._opened[1])
        else:
            self._run(lambda _: open_for(self._source, self._data, settings), self._take_sheet)

    def _opening(self) -> list[str | None]:
        return [self._settings.get(name) for name in _OPENING_SETTINGS]

    def _run(self, work: Work, then: Callable[[Any], None]) -> None:
        self._then = then
        self.runner.start(work)

    def _go_on(self, outcome: object) -> None:
        self._then(outcome)

    def _take_sheet(self, sheet: Sheet) -> None:
        if not self._opened or self._opened[1] is not sheet:
            self.file.show_sheet(sheet)
        self._opened = self._opening(), sheet
        self.form.show_sheet(sheet)
        settings = self._settings
        self._run(lambda _: understand(self._source, sheet, self._data, settings), self._take_reading)

    def _take_reading(self, reading: Reading) -> None:
        self.form.show_reading(reading)
        self.file.show_reading(reading)
        self._run(lambda progress: convert(reading, progress), self._take_dataset)

    def _take_dataset(self, dataset: DataSet) -> None:
        self.dataset, layout = dataset, self._layout_of(dataset)
        self.table.show_table(dataset.table, layout)
        self.table.setEnabled(True)
        sums = [
            f"{layout.column(name).label}: {COUNT(total)}." for name, total in totals(dataset.table, layout).items()
        ]
        self._say(" ".join([f"Rows: {len(dataset.table.rows):,}.", *sums]))
        self.notes.show_notes(dataset.notes)
        self.import_button.setEnabled(True)
        self._lead_to(self.import_button)

    def _refuse(self, error: InputError) -> None:
        self.table.show_rows([], [])
        setting = error.problems[0].option
        if setting and self.form.offers(setting):
            self._say("Settle the marked setting, on the left.", "error", error.problems)
            self._lead_to(self.form.field(setting).widget)
        else:
            self._say(str(error), "error")

    def _lead_to(self, widget: QWidget) -> None:
        """Move the focus to the next thing to do, but only until the user starts to choose."""
        if not self.form.touched:
            widget.setFocus()

    def _show_progress(self, share: float) -> None:
        self._say("Reading…")
        self.bar.show_share(share)

    def _say(self, text: str, look: str = "", problems: Sequence[Problem] = ()) -> None:
        self.status.setText(text)
        restyle(self.status, "look", look)
        self.form.show_problems(problems)
        self.notes.show_notes(())
        self.bar.hide()
