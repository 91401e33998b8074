"""The commands on a form as a whole: many questions at once, and its rosters."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu

from core.entry.drafting import Draft
from core.entry.rostering import roster_in_words
from core.notation.formats import counted
from core.project.forms import with_drafts
from core.survey.rosters import rosters_of
from ui.entry.drafting import DraftingDialog
from ui.entry.roster_rules import RosterDialog
from ui.kit.widgets import action, literal, say
from ui.survey.variables import VariablesPage


class OutlineCommands(QObject):
    wanted = Signal()  # the Variables page

    def __init__(self, page: VariablesPage) -> None:
        super().__init__(page)
        self._page, self._document = page, page.document
        self.add = action(
            self, "Add &Questions…", self._draft, "Ctrl+Shift+M", "Type or paste many questions as a table"
        )
        self.rosters = QMenu("&Rosters", page)
        self.rosters.aboutToShow.connect(self._list_rosters)
        page.add_command("Add…", self.add)
        self._button = page.add_command("Rosters", self.rosters)
        page.changed.connect(self._offer_rosters)

    def _offer_rosters(self) -> None:
        rosters = rosters_of(whole) if (whole := self._document.whole) else []
        self._button.setVisible(bool(rosters))
        say(self._page.remark, "\n".join(map(roster_in_words, rosters)))

    def _list_rosters(self) -> None:
        self.rosters.clear()
        for roster in rosters_of(whole) if (whole := self._document.whole) else ():
            name, id = literal(roster.survey.name), roster.survey.id
            self.rosters.addAction(f"{name}: How It Is Asked…", partial(self._set_rules, id))
            self.rosters.addAction(f"{name}: Its Questions", partial(self._show, id))
        self.rosters.addAction("New Roster…", self._draft)

    def _show(self, id: str) -> None:
        self._document.choose(id)
        self.wanted.emit()

    def _set_rules(self, id: str) -> None:
        self._document.settling.emit()
        if whole := self._document.whole:
            dialog = RosterDialog(self._page, whole, next(each for each in rosters_of(whole) if each.survey.id == id))
            if dialog.exec():
                self._document.edit(dialog.survey, "Change a Roster")
            dialog.deleteLater()

    def _draft(self) -> None:
        self._document.settling.emit()
        self.wanted.emit()
        if whole := self._document.whole:
            dialog = DraftingDialog(self._page, whole.name, self._add)
            dialog.exec()
            dialog.deleteLater()

    def _add(self, drafts: Sequence[Draft]) -> None:
        history, count = self._document.history, sum(bool("".join(draft).strip()) for draft in drafts)
        if count and (whole := self._document.whole):
            history.edit(with_drafts(history.project, whole, drafts), whole.id, "Add Questions")
            self._page.announced.emit(f"Added {counted(count, 'question', 'questions')}. Ctrl+T starts the entry.")
