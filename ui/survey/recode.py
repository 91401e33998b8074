"""The dialog in which codes are put into named groups."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from PySide6.QtCore import QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QLineEdit, QPushButton, QWidget

from core.formulas.editing import all_names, with_formula, with_new_formula
from core.formulas.grouping import Grouping
from core.notation.formats import COUNT
from core.problems import InputError, quoted
from core.project.state import unused_name
from core.survey.definitions import Formula
from core.survey.survey import Survey
from ui.kit.messages import tooltip
from ui.kit.widgets import RIGHT, column, label, lay_out, row, say, size_dialog
from ui.listing.lines import ENTER
from ui.listing.listing import Listing, ListingHeading, ListingView
from ui.survey.dialogs import used_by

_ADDING = QItemSelectionModel.SelectionFlag.Select | QItemSelectionModel.SelectionFlag.Rows


def ask_groups(
    parent: QWidget,
    survey: Survey,
    grouping: Grouping,
    selected: Collection[str] = (),
    old: Formula | None = None,
    uses: Sequence[str] = (),
) -> Formula | None:
    """A new computed variable, or `old` as it is to be. `uses` says what uses that."""
    dialog = RecodeDialog(parent, survey, grouping, old, uses)
    dialog.select(selected)
    made = dialog.made if dialog.exec() else None
    dialog.deleteLater()
    return made


class _Places(Listing):
    headings = (
        ListingHeading("Code", "The value as it is kept.", 14),
        ListingHeading("Label", "What the code means.", 0),
        ListingHeading("Rows", "How many rows have this code, with no weights.", 11, RIGHT),
        ListingHeading("Group", "The group that it is in. Delete takes it out.", 0),
    )

    def show_grouping(self, grouping: Grouping) -> None:
        self.grouping = grouping
        self.resize(len(grouping.lines), len(self.headings))

    def text(self, row: int, title: str) -> str:
        code, label, rows, *_ = self.grouping.lines[row]
        return {"Code": code, "Label": label, "Rows": COUNT(rows), "Group": self.grouping.places.get(code, "")}[title]


class _PlacesView(ListingView):
    typed = Signal(str)
    cleared = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.cleared.emit()
        elif event.key() in ENTER:
            event.ignore()
        elif event.text().strip() and event.text().isprintable():
            self.typed.emit(event.text())
        else:
            super().keyPressEvent(event)


class RecodeDialog(QDialog):
    def __init__(
        self, parent: QWidget, survey: Survey, grouping: Grouping, old: Formula | None, uses: Sequence[str]
    ) -> None:
        super().__init__(parent)
        self._survey, self._old = survey, old
        self.made: Formula | None = None
        self._places = _Places(self)
        self.view = _PlacesView("Codes", self._places)
        self.group = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.group.setCompleter(None)  # type: ignore[arg-type]  # it would turn "Low" into "Lower"
        suggested = unused_name(f"{grouping.source.name}_group", all_names(survey))
        self.name = QLineEdit(old.name if old else suggested)
        self.name.setEnabled(old is None)
        self.used, self.warning = label("", "warning", wrap=True), label("", "warning", wrap=True)
        self.problem = label("", "error", wrap=True)
        self._rest = QPushButton("&Keep Each Other Code as a Group", autoDefault=False)
        self.setWindowTitle("Recode into groups")
        self._build(grouping)
        say(self.used, used_by(uses))
        self.view.typed.connect(self._start_naming)
        self.view.cleared.connect(lambda: self._place(""))
        self._rest.clicked.connect(lambda: self._change(Grouping.keeping_the_rest))
        self._show(grouping)
        self.view.setColumnHidden(1, not grouping.source.value_labels)
        self.view.fit_column(0, max((line.code for line in grouping.lines), key=len, default=""))
        self.view.setFocus()

    def select(self, codes: Collection[str]) -> None:
        """These, or else the first that is in no group."""
        grouping = self._places.grouping
        rows = [at for at, line in enumerate(grouping.lines) if line.code in codes]
        unplaced = (at for at, line in enumerate(grouping.lines) if line.code not in grouping.places)
        self.view.go_to(rows[0] if rows else next(unplaced, 0), 0)
        for at in rows:
            self.view.selectionModel().select(self._places.index(at, 0), _ADDING)

    def accept(self) -> None:
        if self.group.currentText().strip() and not self._put():
            return
        try:
            formula = self._places.grouping.formula(self.name.text())
            if self._old:
                self.made = replace(self._old, text=formula.text, value_labels=formula.value_labels)
                with_formula(self._survey, self.made)
            else:
                self.made = with_new_formula(self._survey, formula).formulas[-1]
        except InputError as error:
            say(self.problem, str(error))
        else:
            super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER and self.group.hasFocus():
            self._put()
        else:
            super().keyPressEvent(event)

    def _build(self, grouping: Grouping) -> None:
        advice = (
            f"Select codes of {quoted(grouping.source.name)}, type the name of their group, and press Enter. "
            "The groups are a new variable. A missing code, or a code in no group, gives a blank there."
        )
        put = QPushButton("&Put in Group", autoDefault=False)
        put.clicked.connect(self._put)
        captions = label("&Group"), label("&New variable" if self._old is None else "Variable")
        for caption, field, help in (
            (captions[0], self.group, "The name of a new group, or of one that you have made."),
            (captions[1], self.name, "What roles and formulas will call it."),
        ):
            caption.setBuddy(field)
            caption.setMinimumWidth(captions[1].sizeHint().width())
            field.setAccessibleName(caption.text().replace("&", ""))
            field.setToolTip(tooltip(help))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        placing = row(captions[0], self.group, put, self._rest)
        placing.setStretchFactor(self.group, 1)
        parts = (label(advice, wrap=True), self.used, self.view, placing, row(captions[1], self.name))
        lay_out(self, column(*parts, self.warning, self.problem, buttons), 10)
        size_dialog(self, 90 * self.fontMetrics().horizontalAdvance("0"), 32 * self.fontMetrics().lineSpacing())

    def _show(self, grouping: Grouping) -> None:
        self._places.show_grouping(grouping)
        self.group.clear()
        self.group.addItems([group.name for group in grouping.groups.values()])
        self.group.setCurrentIndex(-1)
        self._rest.setEnabled(bool(grouping.unplaced))
        say(self.warning, grouping.warning if grouping.groups else "")
        say(self.problem, "")

    def _start_naming(self, text: str) -> None:
        self.group.setFocus()
        self.group.setEditText(text)

    def _put(self) -> bool:
        if not self.group.currentText().strip():
            say(self.problem, "Type the name of the group first.")
            self.group.setFocus()
            return False
        if placed := self._place(self.group.currentText()):
            self.select(())
            self.view.setFocus()
        return placed

    def _place(self, name: str) -> bool:
        codes = [self._places.grouping.lines[at].code for at in self.view.selected()[0]]
        return self._change(lambda grouping: grouping.placing(codes, name))

    def _change(self, change: Callable[[Grouping], Grouping]) -> bool:
        try:
            self._show(change(self._places.grouping))
        except InputError as error:
            say(self.problem, str(error))
            return False
        return True
