"""Giving a form's skips, checks and calculations to the surveys that hold its rows."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from core.entry.checks import check_question
from core.entry.rules import conditions
from core.problems import InputError, quoted
from core.survey.fieldwork import Question, RosterRules
from core.survey.rosters import rosters_of, steps_of
from core.survey.types import KINDS
from core.xlsform.form import END, GROUP, QUESTION_TYPES, REPEAT, Form, Row
from core.xlsform.outcome import Omission, Outcome
from core.xlsform.scopes import Cell, Layout, Values
from core.xlsform.terms import ALWAYS, Exact, Test, all_of, answered, any_of, as_number, negation
from core.xlsform.translating import TODAY, test_of, value_of
from core.xlsform.xpath import OWN, Unreadable, parse


def with_rules(form: Form, layout: Layout, why_left_out: Callable[[Row], str]) -> Outcome:
    """The outcome has the layout's first survey. `why_left_out` is blank for a row that needs no mention."""
    reader = _Reader(form, layout)
    for row in form.rows:
        if row.calculation and row.holds_value and row not in layout.stored and row.repeat in layout.surveys:
            reader.calculate(row)
        elif reason := why_left_out(row):
            reader.omit(row, "type", row.type, reason)
    for row in form.rows:
        reader.read(row)
    questions = sum(row.is_question for row in layout.stored)
    omissions = sorted(reader.omissions.values(), key=lambda each: each.row or 0)
    return Outcome(form, layout.whole(next(iter(layout.surveys))), questions, tuple(omissions))


def _why_unchecked(row: Row) -> str:
    return "Its row is not in the export." if row.is_question and not row.calculation else "Its row is not typed."


class _Reader:
    def __init__(self, form: Form, layout: Layout) -> None:
        self._form, self._layout, self._values = form, layout, Values(form, layout)
        self._relevance: dict[Row, Test] = {}  # of those whose cell was read
        self.omissions: dict[tuple[Row, str], Omission] = {}
        is_whole = None in layout.surveys
        self._rosters = [row for row in form.repeats if is_whole and row.repeat is None and row in layout.surveys]
        for repeat in self._rosters:  # now, since a skip may count only the lines that come before it
            self._set_roster(repeat)

    def omit(self, row: Row, header: str, text: str, reason: str) -> None:
        if not row.is_implied:
            self.omissions.setdefault((row, header), Omission.of(row, header, text, reason))

    def calculate(self, row: Row) -> None:
        with self._reading(row, "calculation"):
            if TODAY.text in self._values.of(row).text:
                raise Unreadable("It changes with today’s date, so it is not kept. The rules that need it work it out.")

    def read(self, row: Row) -> None:
        if row.relevant:
            with self._reading(row, "relevant"):
                self._relevance[row] = self._read_relevant(row)
        if self._is_typed(row):
            self._ask(row)
            for header, text, reason in row.unused:
                self.omit(row, header, text, reason)
        elif row.constraint:
            self.omit(row, "constraint", row.constraint, _why_unchecked(row))
        if row.type == REPEAT and row in self._layout.surveys and row.repeat in self._layout.surveys:
            self._ask_lines(row)

    def _is_typed(self, row: Row) -> bool:
        return row in self._layout.stored and (row.is_question or row in self._layout.stand_ins)

    @contextmanager
    def _reading(self, row: Row, header: str) -> Iterator[None]:
        try:
            yield
        except (Unreadable, InputError) as error:
            self.omit(row, header, getattr(row, header), str(error))
        except RecursionError:
            self.omit(row, header, getattr(row, header), "It is too long.")

    def _read_relevant(self, row: Row) -> Test:
        if row.type in (END, ""):
            raise Unreadable("Its row is neither a question nor the start of a group.")
        is_held = row in self._layout.stored or row in self._layout.surveys or bool(row.calculation)
        if row.repeat not in self._layout.surveys or ((row.is_question or row.type == REPEAT) and not is_held):
            raise Unreadable("Its row is not in the export.")
        test = self._values.relevance(row, row.repeat)
        governed = (each for each in self._form.rows if each is row or (row.type == GROUP and row in each.groups))
        asked = (x for x in governed if x in self._rosters or self._is_typed(x))
        if (first := next(asked, None)) is None:
            conditions(test.text, self._layout.whole(row.repeat), "")
        elif first in self._rosters:
            self._validate_before(first, test.text)
        else:
            self._validate(first, Question(only_if=test.text))
        return test

    def _asked(self, row: Row) -> tuple[str, bool]:
        """The conditions that were read, and whether those are all. Any one that fails is enough to skip the row."""
        rows = [each for each in (*row.groups, row) if each.relevant]
        test = all_of([self._relevance[each] for each in rows if each in self._relevance])
        return "" if test == ALWAYS else test.text, all(each in self._relevance for each in rows)

    def _ask(self, row: Row) -> None:
        survey, name = self._layout.surveys[row.repeat], self._layout.stored[row]
        variable, type = survey[name], QUESTION_TYPES.get(row.type, "text")
        if type == "category" and not variable.value_labels:
            type = "text"
        only_if, is_sure = self._asked(row)
        question = Question(
            type=type if KINDS.get(type, variable.kind) == variable.kind else "",
            required=row.required and row.is_question and is_sure,
            only_if=only_if,
        )
        if row.groups and only_if:
            try:
                self._validate(row, question)
            except InputError as error:  # each part is sound, but together they are too long
                last = next(each for each in (row, *reversed(row.groups)) if each in self._relevance)
                self.omit(last, "relevant", last.relevant, str(error))
                question = replace(question, required=False, only_if="")
        if row.constraint:
            with self._reading(row, "constraint"):
                must = self._read_constraint(row)
                self._validate(row, Question(must=must))
                question = replace(question, must=must, explanation=row.explanation)
        survey = self._layout.surveys[row.repeat]
        if not survey.question(name).identifies:
            questions = {**survey.fieldwork.questions, name: question}
            self._layout.surveys[row.repeat] = survey.with_fieldwork(questions=questions)

    def _read_constraint(self, row: Row) -> str:
        cell = Cell(self._values, row, row.repeat, is_check=True)
        test = test_of(parse(row.constraint), cell, Exact.FALSE)
        if test.may_fail:  # a blank is never checked
            test = any_of([negation(answered(cell.value(OWN))), test])
        return "" if test == ALWAYS else test.text

    def _validate(self, row: Row, question: Question) -> None:
        survey, name = self._layout.whole(row.repeat), self._layout.stored[row]
        check_question(survey.with_fieldwork(questions={**survey.fieldwork.questions, name: question}), name)

    def _ask_lines(self, repeat: Row) -> None:
        if repeat.repeat:
            text = "It is inside another repeat, so it is a linked survey of its own, with no skip or number of lines."
            self.omit(repeat, "type", "begin_repeat", text)
            if repeat.relevant:
                self.omit(repeat, "relevant", repeat.relevant, "A repeat inside another has no skip.")
            return
        only_if, is_sure = self._asked(repeat)
        lines = ""
        if repeat.repeat_count:
            with self._reading(repeat, "repeat_count"):
                if not is_sure:
                    raise Unreadable("It is not known when this repeat is asked.")
                count = as_number(value_of(parse(repeat.repeat_count), Cell(self._values, repeat, None))).text
                self._validate_before(repeat, f"({count}) * 1 > 0")
                lines = count
        self._set_roster(repeat, only_if=only_if, lines=lines)

    def _set_roster(self, repeat: Row, only_if: str = "", lines: str = "") -> None:
        survey, stored = self._layout.surveys[None], self._layout.stored
        before = self._form.rows[: self._form.rows.index(repeat)]
        asked = [stored[row] for row in before if row.repeat is None and row in stored]
        rules = RosterRules(after=asked[-1] if asked else survey.names[0], only_if=only_if, lines=lines)
        rosters = {**survey.fieldwork.rosters, self._layout.surveys[repeat].id: rules}
        self._layout.surveys[None] = survey.with_fieldwork(rosters=rosters)

    def _validate_before(self, repeat: Row, condition: str) -> None:
        """Whether a roster is asked, and how many lines it has, must be known before its first line."""
        survey, id = self._layout.whole(None), self._layout.surveys[repeat].id
        steps, own = steps_of(survey), next(each.step for each in rosters_of(survey) if each.survey.id == id)
        if any(each.rests_on.intersection(steps[steps.index(own) :]) for each in conditions(condition, survey, "")):
            raise Unreadable(f"It rests on answers that are not given before the repeat {quoted(repeat.name)}.")
