"""One record's answers, taken in turn: what is skipped, and what stands in the way."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any, Literal, NamedTuple

from core.entry.checks import Fault, answer_faults, asking, rule_faults, value_faults
from core.entry.prepared import PreparedQuestions
from core.problems import quoted
from core.survey.survey import Survey

Task = Literal["enter", "correct", "verify"]


class Objection(NamedTuple):
    reason: str
    blocks: bool = True  # if not, it can be confirmed
    at_end: bool = False  # of a roster, so that it is about the lines together


class Answering:
    """The answers before `at` have passed. Going back makes the later ones pass again."""

    def __init__(self, form: PreparedQuestions, task: Task, given: Mapping[str, str]) -> None:
        """`given` is what is carried over or, to correct a record, what it holds."""
        self.form, self.task = form, task
        self.given = {name: given.get(name, "") for name in form.blank.names if name in form.rules}
        self.typed = dict(self.given)
        self.record = form.blank  # a survey of one row, with the answers that have passed
        self.skipped: set[str] = set()
        self.at = 0
        self._confirmed: set[str] = set()
        self._overtaken: set[str] = set()  # the answers that were changed elsewhere since this correction began

    @property
    def name(self) -> str:
        return self.form.names[min(self.at, len(self.form.names) - 1)]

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
            record = self._answered(survey)
        except ValueError as error:
            return Objection(str(error))
        ahead, skipped = self._skipping(record, survey, self.at + 1)
        objections = chain(
            self._objections(survey, record, name),
            self._objections_of_checks(ahead, [name, *skipped]),
            self._objections_to_undoing(ahead, name, skipped),
        )
        standing = (each for each in objections if each.reason not in self._confirmed)
        if objection := min(standing, key=lambda each: not each.blocks, default=None):
            return objection
        self.record = ahead
        if name in self.typed:
            self.typed[name] = record[name].text(0)
        self.skipped.update(skipped)
        self.at += 1 + len(skipped)
        return None

    def back_to(self, place: int) -> None:
        """The last question that is asked at or before this place, or else the first that is asked."""
        if asked := [at for at, name in enumerate(self.form.names) if name not in self.skipped]:
            self.at = max((at for at in asked if at <= place), default=asked[0])
            self.skipped -= set(self.form.names[self.at :])

    def state(self, key: int | None) -> list[Any]:
        """To save. `key` is that of the record that is corrected."""
        at = "" if self.complete else self.name
        return [self.task, key, at, self.given, self.typed, sorted(self._overtaken)]

    def restore(self, given: Mapping[str, str], typed: Mapping[str, str], overtaken: list[str]) -> None:
        """In a correction, `self.given` is what the record holds now. Only what was typed over stays as typed."""
        self._overtaken = set(overtaken)
        for name, now in self.given.items():
            was, text = str(given.get(name, "")), str(typed.get(name, ""))
            self.typed[name] = now if text == was else text
            if name in given and was != now:
                self._overtaken.add(name)

    def _answered(self, survey: Survey) -> Survey:
        """Raises ValueError with the reason."""
        return self.form.with_answer(self.record, self.name, self.typed[self.name], survey)

    def _skipping(self, record: Survey, survey: Survey, start: int) -> tuple[Survey, list[str]]:
        """The questions that are skipped from this place on, and the record with the values that they take."""
        names = []
        for name in self.form.names[start:]:
            if (passed := self._passed_over(record, name, survey)) is None:
                break
            names.append(name)
            record = passed
        return record, names

    def _passed_over(self, record: Survey, name: str, survey: Survey) -> Survey | None:
        """None if it is asked."""
        rules = self.form.rules[name]
        (asked,), (skipped,), (is_open,) = asking(record, rules, keying=True)
        return (
            None if asked or is_open else self.form.with_answer(record, name, rules.skipped if skipped else "", survey)
        )

    def _objections(self, survey: Survey, record: Survey, name: str) -> Iterator[Objection]:
        answer = record[name]
        # Only then does it matter how the question came to be asked, and its skip may rest on many formulas.
        if not answer.text(0) or any(fault.rows[0] for fault in value_faults(record, answer)):
            yield from (Objection(each.rule) for each in answer_faults(record, answer, keying=True) if each.rows[0])

    def _objections_of_checks(self, record: Survey, passed: list[str]) -> Iterator[Objection]:
        """Of those that fall due at the question just answered, or at one that is skipped straight after it."""
        for owner in dict.fromkeys(owner for name in passed for owner in self.form.checked_at[name]):
            for fault in self._faults(record, owner):
                rests_on = fault.check.rests_on if fault.check else frozenset()
                is_due = self.form.last_of(owner, *rests_on) in passed
                if fault.rows[0] and is_due and (fault.blocks or not self._are_as_given(record, rests_on or {owner})):
                    yield Objection(f"{fault.rule} Here {fault.answers(0)}.", fault.blocks)

    def _faults(self, record: Survey, owner: str) -> Iterator[Fault]:
        return rule_faults(record, record[owner], keying=True)

    def _objections_to_undoing(self, record: Survey, answered: str, skipped: list[str]) -> Iterator[Objection]:
        """A correction changes no answer that the user may not have seen, or has not typed over."""
        for name in (answered, *skipped) if self.task == "correct" else ():
            if name not in self.given or (text := record[name].text(0)) == (was := self.given[name]):
                continue
            old, new = (quoted(each) if each else "a blank" for each in (was, text))
            if name in self._overtaken:
                reason = f"{quoted(name)} was changed to {old} after you began. Your correction makes it {new}."
                yield Objection(reason, blocks=False)
            elif was and name in skipped:
                yield Objection(f"{quoted(name)} is skipped, so its answer {old} will become {new}.", blocks=False)
            elif self.typed[name] == was and name not in skipped:
                yield Objection(f"With today's codes, the answer {old} will become {new}.", blocks=False)

    def _are_as_given(self, record: Survey, names: frozenset[str] | set[str]) -> bool:
        """In a correction, so that what was confirmed once is not asked about again."""
        return self.task == "correct" and all(self._is_as_given(record, name) for name in names)

    def _is_as_given(self, record: Survey, name: str) -> bool:
        return name not in self.given or record[name].text(0) == self.given[name]
