"""What can be worked out once for all of a survey's questionnaires."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from core.entry.answers import holding
from core.entry.checks import check_form
from core.entry.emptying import empty_form
from core.entry.parents import Parents
from core.entry.rules import Condition, conditions
from core.problems import InputError
from core.survey.editing import appended
from core.survey.family import relative
from core.survey.fieldwork import RULES, Question
from core.survey.rosters import Roster, parts_of_whole, questionnaire_of, rosters_of, steps_of
from core.survey.survey import Survey


class PreparedQuestions:
    """Those of one record: a questionnaire, or a line of a roster. Raises InputError if a rule is broken."""

    def __init__(self, survey: Survey, rules: dict[str, Question]) -> None:
        """`rules` are by step, in the order of asking."""
        self.blank = appended(empty_form(survey), [{}])
        self.rules, self.names = rules, list(rules)
        self._places = {name: at for at, name in enumerate(rules)}
        self._whole = {each.id for each in parts_of_whole(questionnaire_of(survey))}
        self._parents: Parents | None = None
        sample = self.blank
        try:
            check_form(sample)
        except InputError:  # a rule may name an answer or a band that only the records have
            check_form(sample := survey)
        # A check may rest on later questions, and then falls due at the last of them.
        self.checked_at: dict[str, list[str]] = {name: [] for name in self.names}
        self.checks: dict[str, list[Condition]] = {}
        self.uses_parent = False
        for name, question in rules.items():
            found = {part: conditions(getattr(question, part), sample, part) for part in RULES}
            self.checks[name] = found["must"] + found["should"]
            for due in {self.last_of(name, *each.rests_on) for each in self.checks[name]}:
                self.checked_at[due].append(name)
            self.uses_parent |= any(each.uses_parent for own in found.values() for each in own)

    def last_of(self, *names: str) -> str:
        return max(names, key=lambda name: self._places.get(name, -1))

    def with_answer(self, record: Survey, name: str, typed: str, survey: Survey) -> Survey:
        """And with the parent that it now has, if any rule needs one. Raises ValueError with the reason."""
        record = record.with_variable(holding(record[name], typed))
        if not (self.uses_parent and any(link.parent not in self._whole for link in record.links)):
            return record
        self._parents = self._parents or Parents(self.blank)
        return beside(
            self._parents.given_to(record, survey), (each for each in record.related if each.id in self._whole)
        )


class PreparedRoster(PreparedQuestions):
    def __init__(self, survey: Survey, roster: Roster, later: Iterable[str]) -> None:
        super().__init__(
            relative(survey, roster.survey.id), {name: roster.survey.question(name) for name in roster.asked}
        )
        self.roster = roster._replace(survey=self.blank)
        self.empty = replace(empty_form(roster.survey), related=())
        self.later = frozenset(later)  # its own step, and those of the questionnaire after it


class PreparedForm(PreparedQuestions):
    def __init__(self, survey: Survey) -> None:
        if not survey.variables:
            raise InputError("This form has no questions. Add some in Variables.")
        steps, rosters = steps_of(survey), {roster.step: roster for roster in rosters_of(survey)}
        super().__init__(
            survey, {step: _rules_of(rosters[step]) if step in rosters else survey.question(step) for step in steps}
        )
        self.rosters = {
            step: PreparedRoster(survey, each, steps[steps.index(step) :]) for step, each in rosters.items()
        }
        self.uses_parent |= any(each.uses_parent for each in self.rosters.values())
        self.last_of_id = survey.identifiers[-1].name if survey.identifiers else ""
        # A line's check may rest on the other lines or on later questions. Each is a roster's step and a question.
        self.lines_checked_at: dict[str, dict[tuple[str, str], None]] = defaultdict(dict)
        for step, name, check in self._checks_of_lines():
            if check.above & self.rosters[step].later:
                self.lines_checked_at[self.last_of(*check.above)][step, name] = None
        self._outline = list(map(_outline, (survey, *survey.related)))

    def suits(self, survey: Survey) -> bool:
        return list(map(_outline, (survey, *survey.related))) == self._outline

    def _checks_of_lines(self) -> Iterator[tuple[str, str, Condition]]:
        for step, roster in self.rosters.items():
            yield from ((step, name, check) for name, checks in roster.checks.items() for check in checks)


def beside(record: Survey, others: Iterable[Survey]) -> Survey:
    """With these among its related ones, in place of their older versions."""
    related = {each.id: each for each in (*record.related, *others) if each.id != record.id}
    return replace(record, related=tuple(related.values()))


def _rules_of(roster: Roster) -> Question:
    return replace(roster.rules, should=", ".join(filter(None, (roster.count_rule, roster.rules.should))))


def _outline(survey: Survey) -> object:
    variables = [
        (each.name, each.kind, each.several, each.label, each.value_labels, each.missing) for each in survey.variables
    ]
    work = survey.fieldwork
    return survey.id, variables, work.questions, work.rosters, survey.formulas, survey.links
