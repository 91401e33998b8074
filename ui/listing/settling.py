"""The dialog in which each difference between two entries of the same paper is settled."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTabWidget, QWidget

from core.notation.formats import COUNT
from core.problems import InputError
from ui.kit.theme import colours
from ui.kit.widgets import column, label, lay_out, say, size_dialog
from ui.listing.lines import EDITABLE, ENTER, READ_ONLY, Index, Role
from ui.listing.listing import Listing, ListingHeading, ListingView

_Found = TypeVar("_Found", bound=Hashable)  # a difference, as the caller knows it

_PLACE, _QUESTION, _FIRST, _SECOND, _RIGHT = range(5)


class Dispute(NamedTuple):
    """One line of the dialog."""

    place: str
    question: str
    first: str
    second: str
    meaning: Callable[[str], str] | None = None  # gives the words that stand beside an answer, such as a code's label

    def shown(self, answer: str) -> str:
        text = f"{answer}   {self.meaning(answer)}" if self.meaning else answer
        return text.strip() or "(blank)"


class _Disputes(Listing, Generic[_Found]):
    settling = Signal()

    def __init__(
        self,
        found: Sequence[_Found],
        describe: Callable[[_Found], Dispute],
        check: Callable[[_Found, str], str],
        titles: tuple[str, str, str, str],
        parent: QWidget,
    ) -> None:
        self.headings = (
            ListingHeading(titles[_PLACE], "Where the two answers differ.", 12),
            ListingHeading(titles[_QUESTION], "What the answers are about.", 0),
            ListingHeading(titles[_FIRST], "The answer that is kept now. ← takes it.", 22),
            ListingHeading(titles[_SECOND], "The other answer. → takes it.", 22),
            ListingHeading("Right answer", "Take one of the two, or type another.", 22),
        )
        super().__init__(parent)
        self.found, self._describe, self._check = found, describe, check
        self.settled: dict[_Found, str] = {}
        self.resize(len(found), len(self.headings))

    def text(self, row: int, title: str) -> str:
        dispute, answer = self._describe(self.found[row]), self.settled.get(self.found[row])
        right = "?" if answer is None else dispute.shown(answer)
        texts = (dispute.place, dispute.question, dispute.shown(dispute.first), dispute.shown(dispute.second), right)
        return texts[[heading.title for heading in self.headings].index(title)]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.ForegroundRole and index.column() == _RIGHT:
            return QColor(colours().accent if self.found[index.row()] in self.settled else colours().warning)
        return "" if role == Role.EditRole else super().data(index, role)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE if index.column() == _RIGHT else READ_ONLY

    def enter(self, index: Index, value: Any) -> None:
        difference = self.found[index.row()]
        try:
            self.settle({difference: self._check(difference, value)})
        except ValueError as error:
            raise InputError(str(error)) from None

    def take(self, row: int, side: int) -> None:
        dispute = self._describe(self.found[row])
        self.settle({self.found[row]: dispute.first if side == _FIRST else dispute.second})

    def settle(self, answers: Mapping[_Found, str]) -> None:
        self.settled.update(answers)
        self.resize(len(self.found), len(self.headings))
        self.settling.emit()


class _DisputesView(ListingView):
    def __init__(self, disputes: _Disputes[Any]) -> None:
        super().__init__("Answers that differ", disputes)
        self._disputes = disputes
        self.clicked.connect(lambda index: self._choose(index.row(), index.column()))
        self.go_to(0, _RIGHT)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, editing = event.key(), self.state() == self.State.EditingState
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self._choose(self.currentIndex().row(), _FIRST if key == Qt.Key.Key_Left else _SECOND)
        elif key in ENTER:
            event.setAccepted(editing)  # otherwise it is for the dialog's button
        else:
            super().keyPressEvent(event)

    def _choose(self, row: int, column: int) -> None:
        if column in (_FIRST, _SECOND):
            self._disputes.take(row, column)
            row += 1
        self.go_to(row, _RIGHT)


class SettleDialog(QDialog, Generic[_Found]):
    """Nothing changes that the user has not settled."""

    def __init__(
        self,
        parent: QWidget,
        found: Sequence[_Found],
        describe: Callable[[_Found], Dispute],
        check: Callable[[_Found, str], str],
        *,
        headings: tuple[str, str, str, str],
        title: str,
        summary: str,
        verb: str,
        unsettled: str = "",
    ) -> None:
        """`describe` is called only for the lines in view, since there may be very many.

        `check` returns a typed answer as it is to be kept, or raises ValueError with the reason.
        `unsettled` says what becomes of a difference that is left. Without it, none may be.
        """
        super().__init__(parent)
        self.setWindowTitle(title)
        self._unsettled = unsettled
        self._disputes = _Disputes(found, describe, check, headings, self)
        self.lists, self.summary = QTabWidget(tabBarAutoHide=True, documentMode=True), label(summary, wrap=True)
        self.advice, self.problem = label("", "muted", wrap=True), label("", "error", wrap=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._disputes.settling.connect(self._advise)
        self._disputes.refused.connect(partial(say, self.problem))
        self._disputes.settling.connect(self.problem.hide)
        lay_out(self, column(self.summary, self.lists, self.problem, self.advice, self.buttons, spacing=8), 12)
        self.problem.hide()
        self.go.setDefault(True)
        if found or unsettled:
            size_dialog(self, 940, 480 if unsettled else 320)
        else:
            size_dialog(self, 400, 100)
        if found:
            view = _DisputesView(self._disputes)
            self.lists.addTab(view, "")
            view.setFocus()
        else:
            self.go.setFocus()
        self._advise()

    @property
    def settled(self) -> dict[_Found, str]:
        return self._disputes.settled

    @property
    def left(self) -> int:
        return len(self._disputes.found) - len(self.settled)

    def settle(self, answers: Mapping[_Found, str]) -> None:
        self._disputes.settle(answers)

    def answers(self) -> dict[_Found, str] | None:
        """Ask. None if the user cancels."""
        accepted = self.exec()
        self.deleteLater()
        return self.settled if accepted else None

    def _advise(self) -> None:
        left = self.left
        how = f"Look at the paper, then press ← or → to take an answer, or type the right one. Left: {COUNT(left)}."
        if self._disputes.found:
            say(self.advice, f"{how} {self._unsettled}" if left else "All settled.")
        else:
            self.advice.hide()
        self.go.setEnabled(bool(self._unsettled) or not left)
