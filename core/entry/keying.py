"""One questionnaire as it is keyed: whose turn it is, what is skipped, and what stands in the way."""

import json
import secrets
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Literal, NamedTuple, get_args

import numpy as np

from core.entry.answers import holding
from core.entry.checks import Fault, answer_faults, asking, check_form, rule_faults, value_faults
from core.entry.emptying import empty_form
from core.entry.identity import rows_with
from core.entry.parents import Parents
from core.entry.rules import conditions
from core.problems import InputError, quoted
from core.survey.editing import appended, row_numbers, with_cells
from core.survey.fieldwork import MARK, RULES
from core.survey.survey import Survey
from core.survey.trail import corrected

Task = Literal["enter", "correct", "verify"]


class Objection(NamedTuple):
    reason: str
    blocks: bool = True  # if not, it can be confirmed


def new_sitting() -> int:
    return 1 + secrets.randbelow(2**32 - 1)


class PreparedForm:
    """What can be worked out once for all of a survey's questionnaires. Raises InputError if a rule is broken."""

    def __init__(self, survey: Survey) -> None:
        if not survey.variables:
            raise InputError("This form has no questions. Add some in Variables.")
        self.blank = appended(empty_form(survey), [{}])
        self.names = survey.names
        sample = self.blank
        try:
            check_form(sample)
        except InputError:  # a rule may name an answer or a band that only the records have
            check_form(sample := survey)
        self.last_of_id = survey.identifiers[-1].name if survey.identifiers else ""
        # A check may rest on later questions, and then falls due at the last of them.
        self.checked_at: dict[str, list[str]] = {name: [] for name in self.names}
        self._parents: Parents | None = None
        for name in self.names:
            rules = {part: conditions(getattr(survey.question(name), part), sample, part) for part in RULES}
            for due in {self.last_of(name, *each.rests_on) for each in (*rules["must"], *rules["should"])}:
                self.checked_at[due].append(name)
            if any(each.uses_parent for found in rules.values() for each in found):
                self._parents = self._parents or Parents(self.blank)
        self._outline = list(map(_outline, (survey, *survey.related)))

    def suits(self, survey: Survey) -> bool:
        return list(map(_outline, (survey, *survey.related))) == self._outline

    def last_of(self, *names: str) -> str:
        return max(names, key=self.names.index)

    def with_answer(self, record: Survey, name: str, typed: str, survey: Survey) -> Survey:
        """And with the parent that it now has, if any rule needs one. Raises ValueError with the reason."""
        record = record.with_variable(holding(record[name], typed))
        return self._parents.given_to(record, survey) if self._parents else record


def _outline(survey: Survey) -> object:
    variables = [(each.name, each.kind, each.label, each.value_labels, each.missing) for each in survey.variables]
    return survey.id, variables, survey.fieldwork.questions, survey.formulas, survey.links


class Keying:
    """The answers before `at` have passed. Going back makes the later ones pass again."""

    def __init__(self, form: PreparedForm, task: Task, given: Mapping[str, str], row: int | None = None) -> None:
        """`given` is what is carried over or, to correct it, what the survey's `row` holds."""
        self.form, self.task, self.row = form, task, row
        self.given = {name: given.get(name, "") for name in form.names}
        self.typed = dict(self.given)
        self.record = form.blank  # a survey of one row, with the answers that have passed
        self.skipped: set[str] = set()
        self.at = 0
        self._confirmed: set[str] = set()
        self._overtaken: set[str] = set()  # the answers that were changed elsewhere since this correction began

    @classmethod
    def after(cls, form: PreparedForm, task: Task, before: Mapping[str, str]) -> "Keying":
        return cls(form, task, {name: text for name, text in before.items() if form.blank.question(name).carried})

    @classmethod
    def resumed(cls, form: PreparedForm, survey: Survey, saved: str) -> "Keying | None":
        """From `saved`, unless that cannot be read or its record has since been deleted."""
        try:
            task, record, at, given, typed, *overtaken = json.loads(saved)
            keying = cls(form, task, {name: str(text) for name, text in given.items()})
            keying.typed = {name: str(typed.get(name, "")) for name in form.names}
            if task == "correct":
                keying.row = _row_of_key(survey, record) if overtaken else _row_of_format_2(survey, record, given)
                keying._overtaken = set(*overtaken)
                keying._catch_up(answers_in(survey, keying.row), given)
        except (ValueError, TypeError, IndexError, AttributeError, OverflowError, RecursionError):
            return None
        keying.go_to(survey, form.names.index(at) if at in form.names else 0)
        return keying if task in get_args(Task) else None

    def saved(self, survey: Survey) -> str:
        key = None if self.row is None else int(survey.record_keys[self.row])
        parts = [self.task, key, self.name, self.given, self.typed, sorted(self._overtaken)]
        return json.dumps(parts, ensure_ascii=False)

    @property
    def name(self) -> str:
        return self.form.names[self.at]

    @property
    def begun(self) -> bool:
        return self.typed != self.given

    @property
    def complete(self) -> bool:
        return self.at == len(self.form.names)

    def shown(self, name: str) -> str:
        return self.record[name].text(0) if name in self.skipped else self.typed[name]

    def confirm(self, objection: Objection) -> None:
        self._confirmed.add(objection.reason)

    def advance(self, survey: Survey) -> Objection | None:
        """Take the answer whose turn it is, and move on to the next question that is asked."""
        name = self.name
        try:
            record = self.form.with_answer(self.record, name, self.typed[name], survey)
        except ValueError as error:
            return Objection(str(error))
        ahead, skipped = self._skipping(record, survey)
        objections = chain(
            self._objections(survey, record, name),
            self._objections_of_checks(ahead, [name, *skipped]),
            self._objections_to_undoing(ahead, name, skipped),
        )
        standing = (each for each in objections if each.reason not in self._confirmed)
        if objection := min(standing, key=lambda each: not each.blocks, default=None):
            return objection
        self.record, self.typed[name] = ahead, record[name].text(0)
        self._end_carrying(name)
        self.skipped.update(skipped)
        self.at += 1 + len(skipped)
        return None

    def go_to(self, survey: Survey, place: int) -> Objection | None:
        """Back to the last question asked at or before this place, or on until it is reached."""
        if place < self.at:
            self.at = max(at for at in range(max(place, 0) + 1) if self.form.names[at] not in self.skipped)
            self.skipped -= set(self.form.names[self.at :])
            return None
        while self.at < place and not self.complete:
            if objection := self.advance(survey):
                return objection
        return None

    def entered(self, survey: Survey, sitting: int) -> Survey:
        mark = np.zeros(1, MARK)
        mark["sitting"] = sitting
        marks = np.frombuffer(survey.marks.tobytes() + mark.tobytes(), MARK)  # numpy would copy it field by field
        return appended(survey, [answers_in(self.record, 0)]).with_marks(marks)

    def corrected(self, survey: Survey) -> Survey:
        assert self.row is not None
        cells = {
            (self.row, name): text for name, text in answers_in(self.record, 0).items() if text != self.given[name]
        }
        return corrected(survey, with_cells(survey, cells), "Corrected in the form")

    def _catch_up(self, now: Mapping[str, str], before: Mapping[str, str]) -> None:
        """Take in what the record holds now. Only what the user has typed over stays as typed."""
        for name in self.form.names:
            if self.typed[name] == self.given[name]:
                self.typed[name] = now[name]
            if before.get(name, now[name]) != now[name]:
                self._overtaken.add(name)
            self.given[name] = now[name]

    def _skipping(self, record: Survey, survey: Survey) -> tuple[Survey, list[str]]:
        """The questions that are skipped straight after this one, and the record with the values that they take."""
        names = []
        for name in self.form.names[self.at + 1 :]:
            rules = record.question(name)
            (asked,), (skipped,), (is_open,) = asking(record, rules, keying=True)
            if asked or is_open:
                break
            names.append(name)
            record = self.form.with_answer(record, name, rules.skipped if skipped else "", survey)
        return record, names

    def _end_carrying(self, name: str) -> None:
        """With another village or woman, what was carried over from the last one is not to be taken unread."""
        rules = self.record.question(name)
        if self.task != "correct" and rules.identifies and rules.carried and self.typed[name] != self.given[name]:
            for later in self.form.names[self.at + 1 :]:
                if self.typed[later] == self.given[later]:
                    self.typed[later] = self.given[later] = ""

    def _objections(self, survey: Survey, record: Survey, name: str) -> Iterator[Objection]:
        answer = record[name]
        # Only then does it matter how the question came to be asked, and its skip may rest on many formulas.
        if not answer.text(0) or any(fault.rows[0] for fault in value_faults(record, answer)):
            yield from (Objection(each.rule) for each in answer_faults(record, answer, keying=True) if each.rows[0])
        if name == self.form.last_of_id:
            yield from self._objections_to_id(survey, record)

    def _objections_of_checks(self, record: Survey, passed: list[str]) -> Iterator[Objection]:
        """Of those that fall due at the question just answered, or at one that is skipped straight after it."""
        for owner in dict.fromkeys(owner for name in passed for owner in self.form.checked_at[name]):
            for fault in rule_faults(record, record[owner], keying=True):
                is_due = self.form.last_of(owner, *fault.rests_on) in passed
                if fault.rows[0] and is_due and (fault.blocks or not self._is_as_it_was(record, fault, owner)):
                    yield Objection(f"{fault.rule} Here {fault.answers(0)}.", fault.blocks)

    def _objections_to_undoing(self, record: Survey, answered: str, skipped: list[str]) -> Iterator[Objection]:
        """A correction changes no answer that the user may not have seen, or has not typed over."""
        for name in (answered, *skipped) if self.task == "correct" else ():
            was, text = self.given[name], record[name].text(0)
            if text == was:
                continue
            old, new = (quoted(each) if each else "a blank" for each in (was, text))
            if name in self._overtaken:
                reason = f"{quoted(name)} was changed to {old} after you began. Your correction makes it {new}."
                yield Objection(reason, blocks=False)
            elif was and name in skipped:
                yield Objection(f"{quoted(name)} is skipped, so its answer {old} will become {new}.", blocks=False)

    def _is_as_it_was(self, record: Survey, fault: Fault, owner: str) -> bool:
        names = fault.rests_on or {owner}
        return self.task == "correct" and all(record[name].text(0) == self.given[name] for name in names)

    def _objections_to_id(self, survey: Survey, record: Survey) -> Iterator[Objection]:
        name, rows = record.record_name(0), [row for row in rows_with(survey, record.identifiers) if row != self.row]
        if self.task != "verify":
            if rows:
                yield Objection(f"{name} has been entered already, in row {survey.row_number(rows[0])}. Check the ID.")
        elif len(rows) != 1:
            yield Objection(f"{'Several records have' if rows else 'No record has'} the ID {name}. Check the ID.")
        elif survey.marks["verified"][rows[0]]:
            yield Objection(f"{name} is verified already.", blocks=False)


def _row_of_key(survey: Survey, key: int) -> int:
    return int(np.flatnonzero(survey.record_keys == key)[0])


def _row_of_format_2(survey: Survey, number: int, given: Mapping[str, str]) -> int:
    """Format 2 kept the row's number, which another record may have taken since. So the ID has to agree too."""
    telling = [each for each in survey.identifiers or survey.variables if each.name in given]
    rows = np.flatnonzero(row_numbers(survey) == number).tolist()
    agreeing: list[int] = [row for row in rows if all(each.text(row) == given[each.name] for each in telling)]
    return agreeing[0]


def answers_in(survey: Survey, row: int) -> dict[str, str]:
    return {variable.name: variable.text(row) for variable in survey.variables}
