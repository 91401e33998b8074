"""The dialog that imports a list as a survey. It shows the first rows at once, and loads only the columns kept."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QStackedWidget, QWidget

from core.notation.formats import listed
from core.problems import InputError, quoted
from core.project.keeping import suggested
from core.reading.opening import Opened, Source, open_table
from core.result import Note
from core.survey.survey import Survey
from ui.importing.preview import Preview
from ui.importing.settings_form import SettingsForm
from ui.kit.notes import Notes
from ui.kit.widgets import STRETCH, column, label, lay_out, restyle, row, size_dialog
from ui.roles.listing import VariablePicker, items_of
from ui.system.progress import ProgressBar
from ui.system.runner import Runner, Work


class SurveyImport(QDialog):
    def __init__(self, parent: QWidget, source: Source) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {quoted(source.name) if isinstance(source, Path) else 'the clipboard'}")
        self.survey: Survey | None = None  # once it is accepted
        self._source = source
        self._opened: Opened | None = None
        self._names: list[str] = []  # of the columns that the ticks were made for
        self._ticked: list[str] = []
        self._touched = False
        self._then: Callable[[Any], None] = self._take_opened
        self.runner = Runner(self)
        self._build()
        self.runner.finished.connect(lambda outcome: self._then(outcome))
        self.runner.refused.connect(self._refuse)
        self.runner.progressed.connect(self._show_progress)
        self.form.changed.connect(self._reopen)
        self.columns.ticks_changed.connect(self._tick)
        self.columns.search.textEdited.connect(self._note_touch)
        self.finished.connect(self.runner.cancel)

    def open_source(self) -> None:
        source, settings = self._source, self.form.settings
        self._opened = None
        self._say("Reading…")
        self._run(lambda _: open_table(source, settings), self._take_opened)

    @property
    def _roles(self) -> Mapping[str, str]:
        """The columns that must be kept, each with what it is used for."""
        return {}

    @property
    def _kept(self) -> list[str]:
        return list(dict.fromkeys([*self._ticked, *self._roles]))

    def _build(self) -> None:
        self.form = SettingsForm()
        self.file, self.columns = Preview("The first rows"), VariablePicker("Columns to keep", ticks=True)
        self.status, self.notes, self.bar = label(wrap=True), Notes(), ProgressBar()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        buttons.accepted.connect(self._import)
        buttons.rejected.connect(self.reject)
        self._choices = column(label("How to read the file", "heading"), self.form, STRETCH)
        lay_out(left := QWidget(), self._choices)
        left.setFixedWidth(54 * self.fontMetrics().horizontalAdvance("0"))
        self._keeping, self._lower = QWidget(), QStackedWidget()
        advice = label("Leave out needless personal data.", "muted")
        advice.setMinimumWidth(1)
        lay_out(self._keeping, column(row(label("Columns to keep", "heading"), advice, STRETCH), self.columns))
        self._lower.addWidget(self._keeping)
        right = column(label("The first rows", "heading"), self.file, self._lower, self.status, self.notes)
        right.setStretchFactor(self.file, 4)
        right.setStretchFactor(self._lower, 5)
        body = row(left, right, spacing=14)
        body.setStretch(1, 1)
        lay_out(self, column(body, row(self.bar, buttons, spacing=14), spacing=10), 12)
        size_dialog(self, 1100, 620)

    def _run(self, work: Work, then: Callable[[Any], None]) -> None:
        self.import_button.setEnabled(False)
        self._then = then
        self.runner.start(work)

    def _note_touch(self) -> None:
        self._touched = True

    def _reopen(self) -> None:
        self._touched = True
        self.open_source()

    def _take_opened(self, opened: Opened) -> None:
        """New columns are listed at once, since it takes longer to recognise any among thousands."""
        self.form.show_opened(opened)
        if opened.preview.names == self._names:
            self._take_suggested(opened, [])
            return
        self._ticked = []
        self._forget_columns()
        self.columns.show_items(items_of(opened.preview))
        self.columns.show_ticked([])
        self.file.show_survey(opened.preview, set(opened.preview.names), {})
        preview, take = opened.preview, partial(self._take_suggested, opened)
        self._run(lambda _: preview.names if opened.is_export else suggested(preview), take)

    def _take_suggested(self, opened: Opened, names: list[str]) -> None:
        self._opened, self._names = opened, opened.preview.names
        self._ticked += names
        self._consider()

    def _forget_columns(self) -> None:
        """The file now has other columns than those that anything was chosen from."""

    def _tick(self, names: list[str]) -> None:
        self._ticked, self._touched = names, True
        self.columns.show_ticked(names)
        self._consider()

    def _consider(self) -> None:
        """Show what would be imported as things stand."""
        if (opened := self._opened) is None:
            return
        self.runner.cancel()
        kept, preview = self._kept, opened.preview
        self.columns.show_ticked(kept)
        self.file.show_survey(preview, set(kept or preview.names), self._roles)
        self._lower.setCurrentWidget(self._keeping)
        if opened.doubt:
            self._refuse(opened.doubt)
        elif not kept:
            self._say("Tick the columns to keep.")
        else:
            rows, columns = f"{preview.size:,}", f"{len(kept):,}"
            if opened.whole:
                self._say(f"It will be kept in the project as a survey, with {rows} rows and {columns} of its columns.")
            else:
                self._say(f"It will be kept in the project as a survey, with {columns} of its columns.")
            self.notes.show_notes([*_repeat_notes(opened), *preview.origin.notes])
            self._allow()

    def _allow(self) -> None:
        self.import_button.setEnabled(True)
        self._lead_to(self.import_button)

    def _import(self) -> None:
        assert self._opened
        opened, names = self._opened, self._kept
        self._run(lambda progress: opened.load(names, progress), self._finish)

    def _finish(self, survey: Survey) -> None:
        self.survey = survey
        self.accept()

    def _refuse(self, error: InputError) -> None:
        setting = error.problems[0].option
        if setting and self.form.offers(setting):
            self._say("Settle the marked setting, on the left.", "error")
            self.form.show_problems(error.problems)
            self._lead_to(self.form.field(setting).widget)
        else:
            self._say(str(error), "error")

    def _lead_to(self, widget: QWidget) -> None:
        """Move the focus to the next thing to do, but only until the user starts to choose."""
        if not self._touched:
            widget.setFocus()

    def _show_progress(self, share: float) -> None:
        if self.bar.isHidden():
            self._say("Reading…")
        self.bar.show_share(share)

    def _say(self, text: str, look: str = "") -> None:
        self.import_button.setEnabled(False)
        self.status.setText(text)
        restyle(self.status, "look", look)
        self.form.show_problems(())
        self.notes.show_notes(())
        self.bar.hide()


def _repeat_notes(opened: Opened) -> list[Note]:
    """They may hold personal data, which the ticks do not leave out."""
    if not opened.preview.related:
        return []
    names = listed([quoted(each.name) for each in opened.preview.related])
    return [Note("info", "repeats", f"These linked surveys are imported too, with all their columns: {names}.")]
