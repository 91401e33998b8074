"""Settling two versions of some questionnaires: after a second keying, a comparison or a merge."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QWidget

from core.entry.answers import meaning
from core.entry.line_pairing import AnswerDifference
from core.entry.overview import RecordGroup
from core.entry.pairing import Pairing
from core.entry.reconciling import Settled
from core.notation.formats import COUNT
from core.problems import InputError
from core.progress import Cancelled
from core.survey.survey import Survey
from ui.kit.widgets import say
from ui.listing.lines import READ_ONLY, Index, Role
from ui.listing.listing import Listing, ListingHeading, ListingView
from ui.listing.settling import Dispute, SettleDialog

_MOST_SHOWN = 8  # answers of a record, in a list of records


class _RecordListing(Listing):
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


class PairingDialog(SettleDialog[AnswerDifference]):
    """It also lists the records that have no difference to settle."""

    def __init__(
        self,
        parent: QWidget,
        pairing: Pairing,
        found: Sequence[AnswerDifference],
        *,
        title: str,
        summary: str,
        verb: str,
        sides: tuple[str, str] = ("Here", "Their file"),
        unsettled: str = "",
    ) -> None:
        super().__init__(
            parent,
            found,
            partial(_dispute, pairing),
            pairing.third_answer,
            headings=("Record", "Question", *sides),
            title=title,
            summary=summary,
            verb=verb,
            unsettled=unsettled,
        )
        self._found = found
        self.taken: set[int] = set()  # their rows that the user has ticked
        if found:
            self.lists.setTabText(0, f"Conflicting ({COUNT(len({each.row for each in found}))})")

    def list_records(self, groups: Sequence[RecordGroup]) -> None:
        for group in groups:
            view = ListingView(group.title, _RecordListing(group, self.taken, self))
            view.go_to(0, 0)
            self.lists.addTab(view, f"{group.title} ({COUNT(len(group.rows))})")

    def offer_all_theirs(self) -> None:
        if self._found:
            button = self.buttons.addButton("Take &All of Theirs", QDialogButtonBox.ButtonRole.ResetRole)
            button.setAutoDefault(False)
            button.clicked.connect(lambda: self.settle({each: each.theirs for each in self._found}))

    def outcome(self, make: Callable[[Settled], Survey], skippable: bool) -> Survey | None:
        """Ask, until `make` takes the answers without an InputError. None if the form is skipped. Raises Cancelled."""
        made: list[Survey | None] = []

        def finish(skipping: bool) -> None:
            try:
                made.append(None if skipping else make(self.settled))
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


def settle_keyings(parent: QWidget, pairing: Pairing) -> dict[AnswerDifference, str] | None:
    """For one record that has just been keyed again."""
    QApplication.beep()
    return PairingDialog(
        parent,
        pairing,
        pairing.differences,
        title=f"Verify {pairing.theirs.record_name(0)}",
        summary="The two keyings of this questionnaire differ.",
        verb="&Verify",
        sides=("First keying", "Second keying"),
    ).answers()


def _dispute(pairing: Pairing, difference: AnswerDifference) -> Dispute:
    record, sides = pairing.ours.record_name(difference.row), (difference.ours, difference.theirs)
    line = f"{pairing.rosters[difference.roster].place_of(difference)}: " if difference.roster else ""
    if not difference.variable:
        return Dispute(record, f"{line}the whole line", *sides, lambda answers: "" if answers else "(no such line)")
    variable = pairing.holder(difference)[difference.variable]
    return Dispute(record, line + (variable.label or variable.name), *sides, partial(meaning, variable))
