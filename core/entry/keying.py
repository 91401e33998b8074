"""One questionnaire as it is keyed, with its rosters, and what it does to its survey when it is finished."""

import json
import secrets
from collections.abc import Iterator, Mapping
from typing import NamedTuple, get_args

import numpy as np

from core.entry.answering import Answering, Objection, Task
from core.entry.answers import answers_in, holding
from core.entry.checks import Fault, asking, roster_faults, rule_faults
from core.entry.identity import rows_with
from core.entry.lines import Lines
from core.entry.prepared import PreparedForm
from core.entry.relining import NewLine, relined, stored_lines
from core.notation.formats import counted
from core.problems import quoted
from core.survey.editing import appended, row_numbers, with_cells
from core.survey.family import relative
from core.survey.fieldwork import MARK
from core.survey.rosters import Roster, lines_of, rosters_of, with_parts
from core.survey.survey import Survey
from core.survey.trail import corrected, unverified

_HOW = "Corrected in the form"


class Place(NamedTuple):
    step: int
    line: int = -1  # of a roster. Without one, it is entered at its first box, or from below at its last
    column: int = 0


def new_sitting() -> int:
    return 1 + secrets.randbelow(2**32 - 1)


class Keying(Answering):
    form: PreparedForm

    def __init__(self, form: PreparedForm, task: Task, given: Mapping[str, str]) -> None:
        super().__init__(form, task, given)
        self.row: int | None = None  # the survey's that is corrected
        self.rosters = {step: Lines(roster, task, {}) for step, roster in form.rosters.items()}

    @classmethod
    def after(cls, form: PreparedForm, task: Task, before: Mapping[str, str]) -> "Keying":
        return cls(form, task, {name: text for name, text in before.items() if form.blank.question(name).carried})

    @classmethod
    def correcting(cls, form: PreparedForm, survey: Survey, row: int) -> "Keying":
        keying = cls(form, "correct", answers_in(survey, row))
        keying.row = row
        for roster in rosters_of(survey):
            keying.rosters[roster.step] = Lines(form.rosters[roster.step], "correct", stored_lines(survey, roster, row))
        return keying

    @classmethod
    def resumed(cls, form: PreparedForm, survey: Survey, saved: str) -> "Keying | None":
        """From `saved`, unless that cannot be read or its record has since been deleted."""
        try:
            task, record, at, given, typed, *later = json.loads(saved)
            overtaken, rosters = later[0] if later else [], later[1] if later[1:] else {}
            if task == "correct":
                row = _row_of_key(survey, record) if later else _row_of_format_2(survey, record, given)
                keying = cls.correcting(form, survey, row)
            else:
                keying = cls(form, task, {name: str(text) for name, text in given.items()})
            keying.restore(given, typed, overtaken)
            place = Place(form.names.index(at) if at in form.names else 0)
            for step, state in ((step, rosters[step]) for step in keying.rosters if step in rosters):
                keying.rosters[step].restore(state)
                if step == at:
                    place = Place(place.step, int(state["at"]), int(state["column"]))
        except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError):
            return None
        keying.go_to(survey, *place)
        return keying if task in get_args(Task) else None

    def saved(self, survey: Survey) -> str:
        parts = self.state(None if self.row is None else int(survey.record_keys[self.row]))
        if self.rosters:
            parts.append({step: lines.state() for step, lines in self.rosters.items()})
        return json.dumps(parts, ensure_ascii=False)

    @property
    def begun(self) -> bool:
        return super().begun or any(lines.begun for lines in self.rosters.values())

    @property
    def lines(self) -> Lines | None:
        """The roster whose turn it is."""
        return None if self.complete else self.rosters.get(self.name)

    @property
    def active(self) -> Answering:
        """The line whose turn it is, or else the questionnaire."""
        return self.lines.line if self.lines else self

    @property
    def place(self) -> Place:
        return Place(self.at, self.lines.at, self.lines.line.at) if self.lines else Place(self.at)

    def type(self, step: str, text: str) -> None:
        """For a roster, it goes to the box whose turn it is."""
        if lines := self.rosters.get(step):
            lines.line.typed[lines.line.name] = text
        else:
            self.typed[step] = text

    def confirm(self, objection: Objection) -> None:
        super().confirm(objection)
        if self.lines:
            self.lines.line.confirm(objection)

    def advance(self, survey: Survey, *, ending: bool = True) -> Objection | None:
        """If `ending`, an empty line ends its roster at once. Otherwise it has to be passed box by box."""
        name = self.name
        if (lines := self.lines) and ((objection := lines.advance(survey, ending=ending)) or not lines.ended):
            return objection
        if objection := super().advance(survey):
            self.back_to(self.at)
            return objection._replace(at_end=lines is not None)
        self._end_carrying(name)
        if self.lines:
            self.lines.begin(self.record, survey)
        return None

    def back_to(self, place: int) -> None:
        super().back_to(place)
        if self.lines:
            self.lines.reopen()

    def go_to(self, survey: Survey, step: int, line: int = -1, column: int = 0) -> Objection | None:
        """Back to the last question asked at or before this place, or on until it is reached."""
        if is_back := step < self.at:
            self.back_to(step)
        while not is_back and self.at < step and not self.complete:
            if objection := self.advance(survey):
                return objection
        return self.lines.go_to(survey, line, column) if self.lines and self.at == step and line >= 0 else None

    def go_back(self, survey: Survey, *, upward: bool = False) -> None:
        """By one box or, in a roster and `upward`, to the line above."""
        before = step, line, column = self.place
        if line >= 0 and not upward:
            self.go_to(survey, step, line, column - 1)
        if self.place == before and line > 0:
            self.go_to(survey, step, line - 1, column if upward else len(self.active.form.names))
        elif self.place == before:
            self.go_to(survey, step - 1)

    def go_down(self, survey: Survey) -> Objection | None:
        """In a roster to the line below, which is added if need be. Otherwise on by one box."""
        if not (lines := self.lines) or lines.line.is_empty:
            return self.advance(survey)
        if not (below := lines.lines[lines.at + 1 :]):
            return lines.insert(survey, below=True)
        return lines.go_to(survey, lines.at + 1, 0 if below[0].is_empty else lines.line.at)

    def entered(self, survey: Survey, sitting: int) -> Survey:
        """The survey comes with its rosters as they are to be, as it does from `corrected`."""
        mark = np.zeros(1, MARK)
        mark["sitting"] = sitting
        marks = np.frombuffer(survey.marks.tobytes() + mark.tobytes(), MARK)  # numpy would copy it field by field
        longer = appended(survey, [answers_in(self.record, 0)])
        lines = ((each.survey, self._passed(each)) for each in rosters_of(survey))
        parts = [appended(old, [each.answers for each in new]) for old, new in lines if new]
        return with_parts(longer, parts).with_marks(marks)

    def corrected(self, survey: Survey) -> Survey:
        assert self.row is not None
        cells = {
            (self.row, name): text for name, text in answers_in(self.record, 0).items() if text != self.given[name]
        }
        after = corrected(survey, with_cells(survey, cells), _HOW)
        for roster in rosters_of(survey):
            lines = relined(roster.survey, list(self.rosters[roster.step].stored), self._passed(roster), _HOW)
            if lines is not roster.survey:
                after = with_parts(unverified(after, [self.row]), [lines])
        return after

    def _passed(self, roster: Roster) -> list[NewLine]:
        return self._lines_kept(self.record, roster.step, roster.step in self.skipped)

    def _lines_kept(self, record: Survey, step: str, skipped: bool) -> list[NewLine]:
        """A roster that has nothing to ask is always passed over, and keeps what it has."""
        lines = self.rosters[step]
        return [] if skipped and lines.form.names else lines.passed(record)

    def _answered(self, survey: Survey) -> Survey:
        if lines := self.lines:
            return lines.given_to(self.record, lines.passed(self.record))
        return super()._answered(survey)

    def _passed_over(self, record: Survey, name: str, survey: Survey) -> Survey | None:
        if not (lines := self.rosters.get(name)):
            return super()._passed_over(record, name, survey)
        (asked,), _, (is_open,) = asking(record, self.form.rules[name], keying=True)
        if (asked or is_open) and (lines.kept or lines.stated(record) != 0) and not lines.asks_nothing(record, survey):
            return None
        return lines.given_to(record, self._lines_kept(record, name, skipped=True))

    def _end_carrying(self, name: str) -> None:
        """With another village or woman, what was carried over from the last one is not to be taken unread."""
        rules = self.form.rules[name]
        if self.task != "correct" and rules.identifies and rules.carried and self.typed[name] != self.given[name]:
            for later in self.form.names[self.form.names.index(name) + 1 :]:
                if later in self.typed and self.typed[later] == self.given[later]:
                    self.typed[later] = self.given[later] = ""

    def _objections(self, survey: Survey, record: Survey, name: str) -> Iterator[Objection]:
        if name not in self.rosters:
            yield from super()._objections(survey, record, name)
        if self.rosters and self.form.rules[name].identifies and record[name].absent[0]:
            yield Objection(f"{quoted(record[name].text(0))} means no answer, and the lines need a true ID.")
        if name == self.form.last_of_id:
            yield from self._objections_to_id(survey, record)

    def _objections_of_checks(self, record: Survey, passed: list[str]) -> Iterator[Objection]:
        yield from super()._objections_of_checks(record, passed)
        for step, name in dict.fromkeys(each for due in passed for each in self.form.lines_checked_at.get(due, ())):
            form = self.form.rosters[step]
            lines = relative(record, form.empty.id)
            for fault in rule_faults(lines, lines[name], keying=True):
                above = fault.check.above if fault.check else frozenset()
                is_due = bool(above & form.later) and self.form.last_of(*above) in passed
                if is_due and (fault.blocks or not self._are_as_given(record, above | {step})):
                    for row in np.flatnonzero(fault.rows).tolist():
                        where = f"In line {row + 1} of {quoted(form.roster.name)}"
                        yield Objection(f"{fault.rule} {where}, {fault.answers(row)}.", fault.blocks)

    def _faults(self, record: Survey, owner: str) -> Iterator[Fault]:
        for roster in (each for each in rosters_of(record) if each.step == owner):
            return (fault for fault in roster_faults(record, roster, keying=True) if fault.check)
        return super()._faults(record, owner)

    def _is_as_given(self, record: Survey, name: str) -> bool:
        return not self.rosters[name].begun if name in self.rosters else super()._is_as_given(record, name)

    def _objections_to_undoing(self, record: Survey, answered: str, skipped: list[str]) -> Iterator[Objection]:
        yield from super()._objections_to_undoing(record, answered, skipped)
        for lines in (self.rosters[step] for step in skipped if step in self.rosters):
            if lines.form.names and lines.kept:
                lost = counted(len(lines.kept), "line", "lines")
                yield Objection(f"{quoted(lines.form.roster.name)} is skipped, so it will lose {lost}.", blocks=False)

    def _objections_to_id(self, survey: Survey, record: Survey) -> Iterator[Objection]:
        name, rows = record.record_name(0), rows_with(survey, record.identifiers)
        others = [row for row in rows if row != self.row]
        has_lines = any(lines.stored for lines in self.rosters.values())
        if (
            has_lines
            and len(rows_with(survey, [holding(each, self.given[each.name]) for each in survey.identifiers])) > 1
        ):
            yield Objection(
                "Two records have this one's ID, so their lines are mixed. "
                "In the sheets, give one of them and its lines another ID."
            )
        if self.task == "verify":
            if len(rows) != 1:
                yield Objection(f"{'Several records have' if rows else 'No record has'} the ID {name}. Check the ID.")
            elif survey.marks["verified"][rows[0]]:
                yield Objection(f"{name} is verified already.", blocks=False)
        elif others:
            yield Objection(f"{name} has been entered already, in row {survey.row_number(others[0])}. Check the ID.")
        elif not rows:
            for roster in (each for each in rosters_of(survey) if len(lines_of(record, each, [0]).rows)):
                yield Objection(
                    f"{quoted(roster.survey.name)} has lines with the ID {name}, but no questionnaire for them. "
                    "Check the ID, or correct those lines first. Checks lists them."
                )


def _row_of_key(survey: Survey, key: int) -> int:
    return int(np.flatnonzero(survey.record_keys == key)[0])


def _row_of_format_2(survey: Survey, number: int, given: Mapping[str, str]) -> int:
    """Format 2 kept the row's number, which another record may have taken since. So the ID has to agree too."""
    telling = [each for each in survey.identifiers or survey.variables if each.name in given]
    rows = np.flatnonzero(row_numbers(survey) == number).tolist()
    agreeing: list[int] = [row for row in rows if all(each.text(row) == given[each.name] for each in telling)]
    return agreeing[0]
