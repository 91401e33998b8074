"""A roster as it is keyed: its lines, and the one whose turn it is."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from core.entry.answering import Answering, Objection, Task
from core.entry.answers import answers_in
from core.entry.checks import Fault, stated_lines
from core.entry.prepared import PreparedRoster, beside
from core.entry.relining import NewLine, line_numbers
from core.problems import InputError
from core.survey.editing import appended
from core.survey.keys import NO_KEY
from core.survey.survey import Survey

Stored = Mapping[int, Mapping[str, str]]
"""The lines that a questionnaire has already, in order and by their keys."""


class Line(Answering):
    form: PreparedRoster

    def __init__(self, form: PreparedRoster, task: Task, given: Mapping[str, str], key: int = NO_KEY) -> None:
        super().__init__(form, task if key else "enter", given)
        self.key = key
        self._skipped_first: list[str] = []

    @property
    def is_empty(self) -> bool:
        """Such a line is not kept. A stored one is removed only on purpose."""
        return self.key == NO_KEY and not any(self.typed[name].strip() for name in self.typed.keys() - self.skipped)

    def begin(self, questionnaire: Survey, filled_in: Mapping[str, str], survey: Survey) -> None:
        record = beside(self.form.blank, (*questionnaire.related, replace(questionnaire, related=())))
        for name, text in filled_in.items():
            record = self.form.with_answer(record, name, text, survey)
        self.record, self._skipped_first = self._skipping(record, survey, 0)
        self.skipped, self.at = set(self._skipped_first), len(self._skipped_first)

    def advance(self, survey: Survey) -> Objection | None:
        """Its first questions may be skipped, or even all. A correction says what they lose."""
        for objection in self._objections_to_undoing(self.record, "", self._skipped_first):
            if objection.reason not in self._confirmed:
                return objection
        return None if self.complete else super().advance(survey)

    def _objections_to_undoing(self, record: Survey, answered: str, skipped: list[str]) -> Iterator[Objection]:
        yield from super()._objections_to_undoing(record, answered, skipped)
        is_last = self.form.names[-1] in (answered, *skipped)
        if is_last and any(self.given.values()) and not any(record[name].text(0) for name in self.given):
            yield Objection("This line has no answers left, and still counts. Ctrl+- removes it.", blocks=False)

    def _faults(self, record: Survey, owner: str) -> Iterator[Fault]:
        """Those that need other lines or later answers are the questionnaire's to raise."""
        return (
            each for each in super()._faults(record, owner) if not (each.check and each.check.above & self.form.later)
        )


class Lines:
    """Those before `at` have passed."""

    def __init__(self, form: PreparedRoster, task: Task, stored: Stored) -> None:
        self.form, self.task, self.stored = form, task, stored
        self.lines = [Line(form, task, answers, key) for key, answers in stored.items()]
        self.at = 0
        self.ended = False
        self._questionnaire = Survey("", ())

    @property
    def line(self) -> Line:
        return self.lines[self.at]

    @property
    def kept(self) -> list[Line]:
        return [line for line in self.lines if not line.is_empty]

    @property
    def begun(self) -> bool:
        kept = self.kept
        return [line.key for line in kept] != list(self.stored) or any(line.begun for line in kept)

    def numbers(self, lines: list[Line]) -> list[str]:
        name = variable.name if (variable := self.form.roster.line) else ""
        return line_numbers(
            [line.key for line in lines], {key: each.get(name, "") for key, each in self.stored.items()}
        )

    def stated(self, questionnaire: Survey) -> float | None:
        """How many lines it should have, if the questionnaire says."""
        try:
            levels = stated_lines(questionnaire, self.form.roster).levels if self.form.roster.rules.lines else ()
        except InputError:
            return None
        return next(iter(levels), None)

    def asks_nothing(self, questionnaire: Survey, survey: Survey) -> bool:
        """Whether every question is skipped, in each line that it has or else in a first one."""
        for number in self.numbers(self.kept or [self._new_line()]):
            (trial := self._new_line()).begin(questionnaire, self._filled_in(questionnaire, number), survey)
            if not trial.complete:
                return False
        return True

    def begin(self, questionnaire: Survey, survey: Survey) -> None:
        self._questionnaire, self.lines = questionnaire, self.kept or [self._new_line()]
        self._turn_to(0, survey)

    def advance(self, survey: Survey, *, ending: bool) -> Objection | None:
        """Take one answer. If `ending`, an empty line is dropped at once, and as the last line it ends the roster."""
        line = self.line
        is_dropped = ending and line.is_empty
        if not is_dropped and ((objection := line.advance(survey)) or not line.complete):
            return objection
        is_last, stated = self.at == len(self.lines) - 1, self.stated(self._questionnaire)
        if is_last and (line.is_empty or (stated is not None and len(self.lines) >= stated)):
            self.ended = True
        elif line.is_empty:
            self.remove(survey)
        else:
            self.lines += [self._new_line()] if is_last else []
            self._turn_to(self.at + 1, survey)
        # A line whose questions are all skipped has no box for the next answer.
        return self.advance(survey, ending=True) if self.line.complete and not self.ended else None

    def go_to(self, survey: Survey, at: int, place: int) -> Objection | None:
        """To a box, or as near as the lines allow."""
        if (at, place) < (self.at, self.line.at):
            self.at = max(at, 0)
            self.line.back_to(place)
            return None
        while (self.at, self.line.at) < (at, place) and not self.ended:
            if objection := self.advance(survey, ending=self.at < at):
                return objection
        self.reopen()
        return None

    def reopen(self) -> None:
        """If it has ended, the turn goes back to its last box, or to the empty line that ended it."""
        if self.ended:
            self.ended = False
            if self.at and self.line.skipped == set(self.form.names):
                self.lines, self.at = self.kept, self.at - 1
            self.line.back_to(0 if self.line.is_empty else len(self.form.names))

    def insert(self, survey: Survey, *, below: bool = False) -> Objection | None:
        """An empty line, above the one whose turn it is or below it."""
        if self.line.is_empty:
            return None
        if below:
            while not self.line.complete:
                if objection := self.line.advance(survey):
                    return objection
        self.lines.insert(self.at + below, self._new_line())
        self._turn_to(self.at + below, survey)
        return None

    def remove(self, survey: Survey) -> None:
        del self.lines[self.at]
        self.lines += [self._new_line()] if self.at == len(self.lines) else []
        self._turn_to(self.at, survey)

    def passed(self, questionnaire: Survey) -> list[NewLine]:
        """Once it has ended."""
        kept = self.kept
        return [
            NewLine(line.key, answers_in(line.record, 0) | self._filled_in(questionnaire, number))
            for line, number in zip(kept, self.numbers(kept), strict=True)
        ]

    def given_to(self, questionnaire: Survey, lines: list[NewLine]) -> Survey:
        return beside(questionnaire, [appended(self.form.empty, [line.answers for line in lines])])

    def state(self) -> dict[str, Any]:
        removed = [key for key in self.stored if all(line.key != key for line in self.lines)]
        lines = [line.state(line.key) for line in self.lines]
        place = {"at": self.at, "column": self.line.at if self.lines else 0}
        return {"name": self.form.roster.name, "lines": lines, "removed": removed, **place}

    def restore(self, state: Mapping[str, Any]) -> None:
        """The stored lines are as they are now, since they may have been changed meanwhile. Typed ones go among them.

        A line that has been deleted stays only if it was typed in.
        """
        stored = {line.key: line for line in self.lines if line.key not in state["removed"]}
        self.lines, place = list(stored.values()), 0
        for _, key, _, given, typed, overtaken in state["lines"]:
            if line := stored.get(key):
                line.restore(given, typed, overtaken)
            else:
                (line := self._new_line()).restore({}, typed if typed != given else {}, [])
                self.lines.insert(place, line)
            place = self.lines.index(line) + 1

    def _new_line(self) -> Line:
        return Line(self.form, self.task, {})

    def _turn_to(self, at: int, survey: Survey) -> None:
        self.at, self.ended = at, False
        self.line.begin(self._questionnaire, self._filled_in(self._questionnaire, self.numbers(self.lines)[at]), survey)

    def _filled_in(self, questionnaire: Survey, number: str) -> dict[str, str]:
        roster = self.form.roster
        answers = {ours: questionnaire[theirs].text(0) for ours, theirs in roster.link.keys}
        return answers | {roster.line.name: number} if roster.line else answers
