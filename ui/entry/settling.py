"""The dialog in which two versions of some records are compared, and each difference is settled."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QTabWidget, QWidget

from core.entry.answers import meaning
from core.entry.overview import RecordGroup
from core.entry.pairing import AnswerDifference, Pairing
from core.entry.reconciling import Settled
from core.notation.formats import COUNT
from core.problems import InputError
from core.progress import Cancelled
from core.survey.survey import Survey
from ui.kit.theme import colours
from ui.kit.widgets import column, label, lay_out, say, size_dialog
from ui.project.session import SurveyDocument
from ui.survey.listing import Listing, ListingHeading, ListingView
from ui.survey.page import EDITABLE, READ_ONLY, Index, Role

_OURS, _THEIRS, _RIGHT = 2, 3, 4
_MOST_SHOWN = 8  # answers of a record, in a list of records


class _Differences(Listing):
    settling = Signal()

    def __init__(
        self, pairing: Pairing, found: Sequence[AnswerDifference], sides: tuple[str, str], parent: QWidget
    ) -> None:
        self.headings = (
            ListingHeading("Record", "Its ID.", 12),
            ListingHeading("Question", "The question whose answers differ.", 0),
            ListingHeading(sides[0], "What this survey holds. ← takes it.", 22),
            ListingHeading(sides[1], "The other answer. → takes it.", 22),
            ListingHeading("Right answer", "Take one of the two, or type another.", 22),
        )
        super().__init__(parent)
        self._pairing, self.found = pairing, found
        self.settled: dict[AnswerDifference, str] = {}
        self.resize(len(found), len(self.headings))

    def text(self, row: int, title: str) -> str:
        difference, survey = self.found[row], self._pairing.ours
        variable = survey[difference.variable]
        place = [heading.title for heading in self.headings].index(title)
        if place < _OURS:
            return (variable.label or variable.name) if place else survey.record_name(difference.row)
        answer = (difference.ours, difference.theirs, self.settled.get(difference))[place - _OURS]
        return "?" if answer is None else f"{answer}   {meaning(variable, answer)}".strip() or "(blank)"

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.ForegroundRole and index.column() == _RIGHT:
            return QColor(colours().accent if self.found[index.row()] in self.settled else colours().warning)
        return "" if role == Role.EditRole else super().data(index, role)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE if index.column() == _RIGHT else READ_ONLY

    def enter(self, index: Index, value: Any) -> None:
        difference = self.found[index.row()]
        try:
            self.settle({difference: self._pairing.third_answer(difference.variable, value)})
        except ValueError as error:
            raise InputError(str(error)) from None

    def settle(self, answers: Mapping[AnswerDifference, str]) -> None:
        self.settled.update(answers)
        self.resize(len(self.found), len(self.headings))
        self.settling.emit()


class _DifferencesView(ListingView):
    def __init__(self, differences: _Differences, document: SurveyDocument) -> None:
        super().__init__("Answers that differ", differences, document)
        self._differences = differences
        self.clicked.connect(lambda index: self._take(index.row(), index.column()))
        self.go_to(0, _RIGHT)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, editing = event.key(), self.state() == self.State.EditingState
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self._take(self.currentIndex().row(), _OURS if key == Qt.Key.Key_Left else _THEIRS)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.setAccepted(editing)  # otherwise it is for the dialog's button
        else:
            super().keyPressEvent(event)

    def _take(self, row: int, side: int) -> None:
        if taking := side in (_OURS, _THEIRS):
            difference = self._differences.found[row]
            self._differences.settle({difference: difference.ours if side == _OURS else difference.theirs})
        self.go_to(row + taking, _RIGHT)


class _Records(Listing):
    headings = (ListingHeading("Record", "Its ID.", 16), ListingHeading("Answers", "Its first few answers.", 0))

    def __init__(self, group: RecordGroup, taken: set[int], parent: QWidget) -> None:
        super().__init__(parent)
        self._group, self._taken = group, taken
        self.resize(len(group.rows), len(self.headings))

    def text(self, row: int, title: str) -> str:
        survey, at = self._group.survey, int(self._group.rows[row])
        if title == "Record":
            return survey.record_name(at)
        return ",   ".join(f"{each.name} {each.text(at) or '–'}" for each in survey.variables[:_MOST_SHOWN])

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.CheckStateRole and self._has_tick(index):
            return Qt.CheckState.Checked if self._group.rows[index.row()] in self._taken else Qt.CheckState.Unchecked
        return super().data(index, role)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return READ_ONLY | Qt.ItemFlag.ItemIsUserCheckable if self._has_tick(index) else READ_ONLY

    def enter(self, index: Index, value: Any) -> None:
        self._taken ^= {int(self._group.rows[index.row()])}
        self.dataChanged.emit(index, index)

    def _has_tick(self, index: Index) -> bool:
        return self._group.optional and index.column() == 0


class SettleDialog(QDialog):
    """Once accepted, `differences.settled` has the answers. Nothing changes that the user has not settled."""

    def __init__(
        self,
        parent: QWidget,
        document: SurveyDocument,
        pairing: Pairing,
        found: Sequence[AnswerDifference],
        *,
        title: str,
        summary: str,
        verb: str,
        sides: tuple[str, str] = ("Here", "Their file"),
        unsettled: str = "",
    ) -> None:
        """`unsettled` says what becomes of a difference that is left. Without it, none may be."""
        super().__init__(parent)
        self.setWindowTitle(title)
        self._document, self._unsettled = document, unsettled
        self.taken: set[int] = set()  # their rows that the user has ticked
        self.differences = _Differences(pairing, found, sides, self)
        self.lists, self.summary = QTabWidget(tabBarAutoHide=True, documentMode=True), label(summary, wrap=True)
        self.advice, self.problem = label("", "muted", wrap=True), label("", "error", wrap=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.differences.settling.connect(self._advise)
        self.differences.refused.connect(partial(say, self.problem))
        self.differences.settling.connect(self.problem.hide)
        lay_out(self, column(self.summary, self.lists, self.problem, self.advice, self.buttons, spacing=8), 12)
        self.problem.hide()
        self.go.setDefault(True)
        size_dialog(self, 940, 480 if unsettled else 320)
        if found:
            view = _DifferencesView(self.differences, document)
            self.lists.addTab(view, f"Conflicting ({COUNT(len({each.row for each in found}))})")
            view.setFocus()
        self._advise()

    def list_records(self, groups: Sequence[RecordGroup]) -> None:
        for group in groups:
            view = ListingView(group.title, _Records(group, self.taken, self), self._document)
            view.go_to(0, 0)
            self.lists.addTab(view, f"{group.title} ({COUNT(len(group.rows))})")
        if not self.differences.found:
            self.go.setFocus()

    def offer_all_theirs(self) -> None:
        if found := self.differences.found:
            button = self.buttons.addButton("Take &All of Theirs", QDialogButtonBox.ButtonRole.ResetRole)
            button.setAutoDefault(False)
            button.clicked.connect(lambda: self.differences.settle({each: each.theirs for each in found}))

    def answers(self) -> dict[AnswerDifference, str] | None:
        """Ask. None if the user cancels."""
        accepted = self.exec()
        self.deleteLater()
        return self.differences.settled if accepted else None

    def outcome(self, make: Callable[[Settled], Survey], skippable: bool) -> Survey | None:
        """Ask, until `make` takes the answers without an InputError. None if the form is skipped. Raises Cancelled."""
        made: list[Survey | None] = []

        def finish(skipping: bool) -> None:
            try:
                made.append(None if skipping else make(self.differences.settled))
                self.accept()
            except InputError as error:
                say(self.problem, str(error))

        self.buttons.accepted.disconnect(self.accept)
        self.buttons.accepted.connect(partial(finish, False))
        if skippable:
            skip = self.buttons.addButton("&Skip This Form", QDialogButtonBox.ButtonRole.ActionRole)
            skip.setAutoDefault(False)
            skip.clicked.connect(lambda: finish(True))
        if self.answers() is None:
            raise Cancelled
        return made[0]

    def _advise(self) -> None:
        left = len(self.differences.found) - len(self.differences.settled)
        how = f"Look at the paper, then press ← or → to take an answer, or type the right one. Left: {COUNT(left)}."
        if self.differences.found:
            say(self.advice, f"{how} {self._unsettled}" if left else "All settled.")
        else:
            self.advice.hide()
        self.go.setEnabled(bool(self._unsettled) or not left)


def settle_keyings(parent: QWidget, document: SurveyDocument, pairing: Pairing) -> dict[AnswerDifference, str] | None:
    """For one record that has just been keyed again."""
    QApplication.beep()
    return SettleDialog(
        parent,
        document,
        pairing,
        pairing.differences,
        title=f"Verify {pairing.theirs.record_name(0)}",
        summary="The two keyings of this questionnaire differ.",
        verb="&Verify",
        sides=("First keying", "Second keying"),
    ).answers()
