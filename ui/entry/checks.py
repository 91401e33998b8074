"""The pages that list the cells which break the form's rules, and the corrections that have been made."""

from heapq import merge

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from core.entry.checks import Fault, faults
from core.formulas.editing import all_names
from core.notation.formats import COUNT
from core.problems import InputError
from core.survey.family import relative
from core.survey.fieldwork import Correction
from core.survey.rosters import parts_of_whole
from core.survey.survey import Survey
from core.survey.trail import verification_notes
from ui.entry.page import HELP_TOPIC
from ui.kit.widgets import column, label, lay_out
from ui.listing.listing import Listing, ListingHeading, ListingView
from ui.project.session import SurveyDocument
from ui.survey.page import SurveyPage


class _Failures(Listing):
    headings = (
        ListingHeading("Record", "Its ID, or else its row.", 14),
        ListingHeading("Variable", "The one whose rule it is.", 16),
        ListingHeading("Kind", "An unusual answer may be right.", 10),
        ListingHeading("Answer", "What the record holds.", 40),
        ListingHeading("Rule", "What the form asks of it.", 0),
    )

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.show_faults([])

    def show_faults(self, found: list[tuple[Survey, Fault]]) -> None:
        self._faults = found
        rows = [np.flatnonzero(fault.rows) for _, fault in found]
        self._rows_at_fault = np.concatenate([np.zeros(0, int), *rows])
        self._which = np.repeat(np.arange(len(found)), [len(each) for each in rows])
        self.resize(len(self._which), len(self.headings))

    def cell(self, line: int) -> tuple[int, Survey, Fault]:
        survey, fault = self._faults[self._which[line]]
        return int(self._rows_at_fault[line]), survey, fault

    def text(self, row: int, title: str) -> str:
        if row >= len(self._which):
            return ""
        at, survey, fault = self.cell(row)
        texts = (survey.record_name(at), fault.variables[0].name, "Wrong" if fault.blocks else "Unusual")
        return (*texts, fault.answers(at), fault.rule)[[heading.title for heading in self.headings].index(title)]


class _FailuresView(ListingView):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.doubleClicked.emit(self.currentIndex())
        else:
            super().keyPressEvent(event)


class ChecksPage(SurveyPage):
    followed = Signal(str, object, object)  # a survey's id, rows, and a variable
    help_topic = HELP_TOPIC

    def __init__(self, document: SurveyDocument) -> None:
        super().__init__(document)
        self.failures, self.summary = _Failures(self), label(wrap=True)
        self.view = _FailuresView("Cells that break a rule", self.failures, document)
        self.view.doubleClicked.connect(self._follow_line)
        lay_out(self, column(self.summary, self.view), 0, 4)
        self.setFocusProxy(self.view)

    def show_survey(self, survey: Survey) -> None:
        survey = self.document.whole or survey
        try:
            parts = [relative(survey, part.id) for part in parts_of_whole(survey)]
            found = [(part, fault) for part in parts for fault in faults(part)]
            self.summary.setText(
                " ".join(
                    [_summary(survey, [fault for _, fault in found]), *(n.text for n in verification_notes(survey))]
                )
            )
        except InputError as error:
            found = []
            self.summary.setText(str(error))
        line = self.view.currentIndex().row()
        self.failures.show_faults(found)
        self.view.go_to(line, 0)

    def _follow_line(self) -> None:
        if (line := self.view.currentIndex().row()) >= 0 and self.document.survey:
            row, survey, fault = self.failures.cell(line)
            name = fault.variables[0].name
            self.followed.emit(survey.id, [row], name if name in all_names(survey) else None)


def _summary(survey: Survey, found: list[Fault]) -> str:
    if not survey.fieldwork.questions:
        return "This survey has no rules yet. In Variables, give a variable its type, a range or a check."
    if not found:
        return "Every record meets the rules."
    wrong, unusual = (sum(int(each.rows.sum()) for each in found if each.blocks == kind) for kind in (True, False))
    counts = f"Wrong answers: {COUNT(wrong)}. Unusual ones: {COUNT(unusual)}."
    return f"{counts} Enter leads to the cell, and Ctrl+K comes back."


class _Corrections(Listing):
    headings = (
        ListingHeading("Time", "When the change was made, by that computer's clock.", 20),
        ListingHeading("Record", "Its ID, or else its row.", 14),
        ListingHeading("Variable", "The one that changed.", 18),
        ListingHeading("Was", "The old value.", 22),
        ListingHeading("Became", "The new value.", 22),
        ListingHeading("How", "Where the change was made.", 0),
    )
    log: tuple[Correction, ...] = ()

    def text(self, row: int, title: str) -> str:
        if row >= len(self.log):
            return ""
        line = self.log[-1 - row]
        texts = (line.time[:19].replace("T", " "), line.record, line.variable, line.old, line.new, line.how)
        return texts[[heading.title for heading in self.headings].index(title)]


class CorrectionsPage(SurveyPage):
    help_topic = HELP_TOPIC

    def __init__(self, document: SurveyDocument) -> None:
        super().__init__(document)
        self.corrections, self.summary = _Corrections(self), label(wrap=True)
        self.view = ListingView("Corrections", self.corrections, document)
        lay_out(self, column(self.summary, self.view), 0, 4)
        self.setFocusProxy(self.view)

    def show_survey(self, survey: Survey) -> None:
        logs = [part.fieldwork.corrections for part in parts_of_whole(self.document.whole or survey)]
        self.corrections.log = log = tuple(merge(*logs, key=lambda line: line.time))
        self.corrections.resize(len(log), len(self.corrections.headings))
        made = f"Changes to finished records: {COUNT(len(log))}. The last to be logged is first."
        self.summary.setText(made if log else "No finished record has been changed.")
