"""The dialog in which a formula is written, beside what it gives."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QListWidget, QListWidgetItem, QWidget

from core.formulas.conditions import FormulaInputError
from core.formulas.editing import all_names, examples, rewritten, with_formula, with_new_formula
from core.formulas.preview import Preview, preview
from core.notation.formats import COUNT, PERCENT
from core.problems import InputError
from core.progress import Progress
from core.project.state import unused_name
from core.survey.browsing import shown
from core.survey.definitions import Formula
from core.survey.frequencies import Frequencies
from core.survey.recoding import new_name
from core.survey.survey import Survey
from core.survey.variable import Variable
from ui.kit.formula import FormulaBox
from ui.kit.messages import tooltip
from ui.kit.widgets import RIGHT, column, label, lay_out, restyle, row, say, size_dialog
from ui.listing.lines import ENTER
from ui.listing.listing import Listing, ListingHeading, ListingView
from ui.survey.dialogs import used_by
from ui.system.runner import Runner

_PAUSE_MS = 200  # so that a name that is half typed is not called an error
_INSERTING = "Double-click an example to insert it."


def ask_formula(
    parent: QWidget, survey: Survey, old: Formula | None = None, uses: Sequence[str] = ()
) -> Formula | None:
    """A new computed variable, or `old` as it is to be. `uses` says what uses that."""
    dialog = ComputeDialog(parent, survey, old, uses)
    made = dialog.made if dialog.exec() else None
    dialog.deleteLater()
    return made


class _FirstRows(Listing):
    def __init__(self, survey: Survey, parent: QWidget) -> None:
        super().__init__(parent)
        self._survey = survey
        self._columns_shown: dict[str, Variable] = {}

    def show_columns(self, columns: list[Variable]) -> None:
        self.resize(0, 0)
        self._columns_shown = {each.name: each for each in columns}
        own = (ListingHeading(each.name, each.label or each.name, 0, RIGHT) for each in columns)
        self.headings = (ListingHeading("Row ", "Its number in the sheet.", 0, RIGHT), *own) if columns else ()
        self.resize(len(columns[0]) if columns else 0, len(self.headings))

    def text(self, row: int, title: str) -> str:
        if (variable := self._columns_shown.get(title)) is None:  # no variable's name ends in a space
            return str(self._survey.row_number(row))
        return shown(variable, int(variable.codes[row]), labels=True)


class _Counts(Listing):
    headings = (
        ListingHeading("Value", "The code, and its label if it has one.", 0),
        ListingHeading("Rows", "How many rows have this value, with no weights.", 10, RIGHT),
        ListingHeading("Share", "Of the rows that have a value.", 9, RIGHT),
    )

    def show_frequencies(self, frequencies: Frequencies) -> None:
        self._frequencies = frequencies
        self.resize(len(frequencies), len(self.headings))

    def text(self, row: int, title: str) -> str:
        if row >= len(self._frequencies):
            return ""
        code, label, rows, share, _ = self._frequencies[row]
        return {"Value": f"{code} = {label}" if label else code, "Rows": COUNT(rows), "Share": PERCENT(share)}[title]


class ComputeDialog(QDialog):
    def __init__(self, parent: QWidget, survey: Survey, old: Formula | None, uses: Sequence[str]) -> None:
        super().__init__(parent)
        self._survey, self._old = survey, old
        self.made: Formula | None = None
        self.name = QLineEdit(old.name if old else unused_name("computed", all_names(survey)))
        self.name.setEnabled(old is None)
        self.formula = FormulaBox(survey)
        self.formula.setText(old.text if old else "")
        self.formula.setPlaceholderText("Type a variable's name or label, as in age >= 15")
        self.label = QLineEdit(old.label if old else "")
        self.name_problem, self.used = label("", "error", wrap=True), label("", "warning", wrap=True)
        self.summary, self.warnings = label("", "muted", wrap=True), label("", "warning", wrap=True)
        self.functions, self._function_help = QListWidget(), label(_INSERTING, "muted", wrap=True)
        self._rows, self._counts = _FirstRows(survey, self), _Counts(self)
        self.rows, self.counts = ListingView("First rows", self._rows), ListingView("Frequencies", self._counts)
        self._runner, self._pause = Runner(self), QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self.setWindowTitle("Change the formula" if old else "Compute a variable")
        self._build()
        say(self.used, used_by(uses))
        self._pause.timeout.connect(self._try)
        self._runner.finished.connect(self._show)
        self._runner.refused.connect(self._refuse)
        self.name.textChanged.connect(self._wait)
        self.formula.textChanged.connect(self._wait)
        self.functions.itemDoubleClicked.connect(self._insert)
        self.functions.currentItemChanged.connect(self._explain)
        self.name.selectAll()
        (self.formula if old else self.name).setFocus()
        self._show(None)
        self._try()

    @property
    def busy(self) -> bool:
        return self._pause.isActive() or self._runner.busy

    def accept(self) -> None:
        """The preview may not have caught up with the keys, so the formula is tried once more."""
        self._stop()
        try:
            self.made = _attempt(self._survey, self._old, self.name.text(), self.formula.text(), self._label())[1]
        except InputError as error:
            self._refuse(error)
            (self.formula if isinstance(error, FormulaInputError) else self.name).setFocus()
        else:
            super().accept()

    def done(self, result: int) -> None:
        self._stop()
        super().done(result)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER and self.functions.hasFocus():
            self._insert(self.functions.currentItem())
        elif event.key() in ENTER and self.name.hasFocus() and not self.formula.text():
            self.formula.setFocus()
        else:
            super().keyPressEvent(event)

    def _build(self) -> None:
        form = QFormLayout()
        form.setVerticalSpacing(4)
        for title, field, problem, help in (
            ("&Name", self.name, self.name_problem, "What roles and other formulas will call it."),
            ("&Formula", self.formula, self.formula.problem, "It is computed again whenever the data change."),
            ("&Label", self.label, None, "What the variable holds, for tables and reports. It may be blank."),
        ):
            caption = label(title)
            caption.setBuddy(field)
            field.setAccessibleName(title[1:])
            field.setToolTip(tooltip(help))
            form.addRow(caption, column(field, problem, spacing=1) if problem else column(field))
        for example, help in examples(self._survey):
            item = QListWidgetItem(example, self.functions)
            item.setData(Qt.ItemDataRole.UserRole, help)
            item.setToolTip(tooltip(help))
        self.functions.setAccessibleName("Functions")
        self.functions.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._function_help.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._function_help.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        tables = row(spacing=10)
        tables.addLayout(column(label("First rows", "heading"), self.rows, spacing=3), 5)
        tables.addLayout(column(label("Frequencies", "heading"), self.counts, spacing=3), 4)
        panes = row(spacing=10)
        panes.addLayout(column(label("Functions", "heading"), self.functions, self._function_help, spacing=3), 3)
        panes.addLayout(column(tables, self.summary, self.warnings, spacing=3), 8)
        lay_out(self, column(form, self.used, panes, buttons, spacing=8), 10)
        size_dialog(self, 130 * self.fontMetrics().horizontalAdvance("0"), 32 * self.fontMetrics().lineSpacing())

    def _label(self) -> str:
        return " ".join(self.label.text().split())

    def _stop(self) -> None:
        self._pause.stop()
        self._runner.cancel()

    def _wait(self) -> None:
        """What is in view is of an older formula, so it is greyed."""
        self._runner.cancel()
        self._pause.start()
        for part in (self.rows, self.counts, self.summary, self.warnings):
            part.setEnabled(False)

    def _try(self) -> None:
        if self.formula.text().strip():
            self._runner.start(partial(_previewed, self._survey, self._old, self.name.text(), self.formula.text()))
            return
        self._show(None)
        if self._old:
            return
        try:
            new_name(self._survey, self.name.text())
        except InputError as error:
            self._refuse(error)

    def _show(self, found: Preview | None) -> None:
        self._rows.show_columns(found.columns if found else [])
        self.rows.resizeColumnsToContents()
        self._counts.show_frequencies(found.frequencies if found else Frequencies(Variable.of_numbers("", [])))
        self.summary.setText(found.summary if found else "")
        say(self.warnings, " ".join(found.warnings) if found else "")
        for part in (self.rows, self.counts, self.summary, self.warnings):
            part.setEnabled(found is not None)
        self.formula.show_error(None)
        self._mark_name("")

    def _refuse(self, error: InputError) -> None:
        self._show(None)
        if isinstance(error, FormulaInputError):
            self.formula.show_error(error)
        else:
            self._mark_name(str(error))

    def _mark_name(self, problem: str) -> None:
        say(self.name_problem, problem)
        restyle(self.name, "wrong", bool(problem))

    def _explain(self, item: QListWidgetItem) -> None:
        self._function_help.setText(item.data(Qt.ItemDataRole.UserRole))

    def _insert(self, item: QListWidgetItem) -> None:
        """What stands in its brackets is selected, so that typing replaces it."""
        self.formula.insert(example := item.text())
        self.formula.offers.hide()
        self.formula.setFocus()
        self.formula.cursorBackward(False)
        self.formula.cursorBackward(True, len(example) - example.index("(") - 2)


def _attempt(survey: Survey, old: Formula | None, name: str, text: str, label: str) -> tuple[Survey, Formula]:
    """Raises InputError."""
    if old:
        formula = replace(rewritten(survey, old, text), label=label)
        return with_formula(survey, formula), formula
    changed = with_new_formula(survey, Formula(name, text, label))
    return changed, changed.formulas[-1]


def _previewed(survey: Survey, old: Formula | None, name: str, text: str, progress: Progress) -> Preview:
    changed, formula = _attempt(survey, old, name, text, "")
    progress(0.5)
    return preview(changed, formula.name)
