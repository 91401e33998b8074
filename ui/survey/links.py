"""A line for each link of the survey in the sheet. It leads to the linked rows, and to those that match nothing."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QSizePolicy, QWidget

from core.links.identifiers import keys_text
from core.links.making import with_missing_households
from core.links.sides import Linked, Strays, links_of
from core.notation.formats import COUNT, counted, listed
from core.problems import InputError, quoted
from core.project.surveys import renaming_link, uses_of_link, without_link
from core.survey.matching import Rows
from core.survey.survey import Survey
from ui.kit.messages import confirm, show_problem, tooltip
from ui.kit.naming import ask_name
from ui.kit.widgets import SEPARATOR, action, column, fill, flat_button, label, lay_out, literal, restyle, row
from ui.project.session import SurveyDocument

_MOST_USES = 6


class LinkLine(QWidget):
    announced = Signal(str)
    rows_wanted = Signal(str, object, bool)  # a survey's id, rows of it, and whether even one is shown on its own

    def __init__(self, document: SurveyDocument, selected: Callable[[], Rows]) -> None:
        super().__init__()
        self._document, self._selected = document, selected
        self._survey: Survey
        self._linked: Linked
        self.text = label()
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.follow = action(self, "", self._follow, help="Show the rows that the selected rows are linked with")
        self._managing = [action(self, "&Rename Link…", self._rename), action(self, "Re&move Link…", self._remove)]
        self.menu, self._strays = QMenu(self), list[Strays]()
        self.menu.aboutToShow.connect(self._fill_menu)
        self.faults = flat_button("", action(self, "", lambda: self._lead_to(self._strays[0])))
        adding = action(self, "", self._add_households, help="Add a household for each new identifier in the roster")
        self.add = flat_button("Add missing households", adding)
        line = row(self.text, self.faults, self.add, flat_button("", self.follow), flat_button("This link", self.menu))
        line.setStretch(0, 1)
        lay_out(self, line)

    def show_link(self, survey: Survey, linked: Linked) -> None:
        self._survey, self._linked, name = survey, linked, linked.name_in(survey)
        text = f"Linked with {quoted(linked.other(survey).name)} as {quoted(name)}, by {keys_text(linked.link.keys)}."
        try:
            self._strays, is_broken = linked.strays, False
            faults = [each for each in self._strays if each.is_fault]
            text = " ".join([text, *([each.sentence for each in faults] or [linked.summary])])
        except InputError as error:
            self._strays, is_broken, faults, text = [], True, [], str(error)
        self.text.setText(text)
        self.text.setToolTip(tooltip(text))
        restyle(self.text, "look", "error" if is_broken else "warning" if faults else "muted")
        self.follow.setIconText(literal(f"Show its {name}"))
        self.follow.setEnabled(not is_broken)
        self.faults.setVisible(bool(faults))
        self.add.setVisible(not is_broken and linked.missing_households > 0)
        if faults:
            self.faults.defaultAction().setIconText(f"Show the {COUNT(len(faults[0].rows))} to fix")

    def _fill_menu(self) -> None:
        self.menu.clear()
        leads = [
            action(self.menu, literal(each.sentence.removesuffix(".")), partial(self._lead_to, each))
            for each in self._strays
        ]
        fill(self.menu, [*leads, SEPARATOR, *self._managing])

    def _lead_to(self, strays: Strays) -> None:
        self.rows_wanted.emit(strays.survey.id, strays.rows, True)

    def _follow(self) -> None:
        survey, linked = self._survey, self._linked
        if len(rows := linked.rows_across(survey, self._selected())):
            self.rows_wanted.emit(linked.other(survey).id, rows, linked.is_parent(survey))
        else:
            self.announced.emit(f"No row of {quoted(linked.other(survey).name)} is linked with the selected rows.")

    def _add_households(self) -> None:
        added = counted(self._linked.missing_households, "household", "households")
        try:
            self._document.edit(with_missing_households(self._linked), "Add Missing Households")
        except InputError as error:
            show_problem(self, "Add missing households", str(error))
        else:
            self.announced.emit(f"Added {added} at the end.")

    def _rename(self) -> None:
        survey, linked, history = self._survey, self._linked, self._document.history
        if (name := ask_name(self, "Rename link", linked.name_in(survey))) in ("", linked.name_in(survey)):
            return
        try:
            history.edit(renaming_link(history.project, survey, linked.link, name), survey.id, "Rename Link")
        except InputError as error:
            show_problem(self, "Rename link", str(error))

    def _remove(self) -> None:
        survey, link, history = self._survey, self._linked.link, self._document.history
        text = f"Remove the link with {quoted(self._linked.other(survey).name)}? Both surveys stay."
        if uses := uses_of_link(history.project, survey, link):
            text += (
                f" It is used by {some_of(uses)}. Computed variables will keep their present values, and will no "
                "longer follow the data. Roles, filters and rules that use the link will show an error."
            )
        if confirm(self, "Remove link", text, "&Remove", "&Keep"):
            history.edit(without_link(history.project, survey, link, keep_values=True), survey.id, "Remove Link")
            self.announced.emit("Removed the link. Undo brings it back.")


class LinkLines(QWidget):
    announced = Signal(str)
    rows_wanted = Signal(str, object, bool)  # as a line's

    def __init__(self, document: SurveyDocument, selected: Callable[[], Rows]) -> None:
        """`selected` gives the survey's rows that are selected in the sheet."""
        super().__init__()
        self._document, self._selected = document, selected
        self.lines: list[LinkLine] = []
        self._list = column(spacing=0)
        lay_out(self, self._list)

    def refresh(self) -> None:
        survey = self._document.survey or Survey("", ())
        links = links_of(survey)
        while len(self.lines) < len(links):
            self.lines.append(line := LinkLine(self._document, self._selected))
            line.announced.connect(self.announced)
            line.rows_wanted.connect(self.rows_wanted)
            self._list.addWidget(line)
        for line, linked in zip(self.lines, links, strict=False):
            line.show_link(survey, linked)
        for at, line in enumerate(self.lines):
            line.setVisible(at < len(links))
        self.setVisible(bool(links))

    def follow_first(self) -> None:
        if self.isVisible():
            self.lines[0].follow.trigger()
        else:
            self.announced.emit("This survey is not linked with another.")


def some_of(uses: list[str]) -> str:
    """For a question, which has room for only a few."""
    return listed(uses if len(uses) <= _MOST_USES else [*uses[: _MOST_USES - 1], f"{len(uses) - _MOST_USES + 1} more"])
