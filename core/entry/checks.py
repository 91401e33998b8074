"""A form's rules, run over any survey. The same functions judge a questionnaire as it is keyed, as a survey of one."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from core.entry.answers import holding, labelled_levels
from core.entry.identity import keys, repeated
from core.entry.rules import Condition, conditions
from core.formulas.computing import Family
from core.formulas.conditions import asking_about
from core.formulas.evaluating import Evaluator
from core.notation.formats import listed
from core.problems import InputError, Problem, question, quoted
from core.survey.editing import level_of
from core.survey.fieldwork import Question
from core.survey.matching import matches_of
from core.survey.rosters import Roster, check_link, questionnaire_of, rosters_of, step_of, steps_of
from core.survey.survey import Survey
from core.survey.variable import BLANK, Mask, Variable

_MOST_CODES_LISTED = 12
_NOT_AS_STATED = "The number of lines is not as stated."


class Fault(NamedTuple):
    """One rule, and the rows that break it."""

    variables: tuple[Variable, ...]  # the one at fault, and any that the rule sets against it
    rule: str  # a sentence
    rows: Mask
    blocks: bool = True  # if not, the answer is only unusual
    check: Condition | None = None  # the one that fails, if the rule is a check

    def answers(self, row: int) -> str:
        named = (*self.check.variables, *self.check.linked) if self.check else ()
        return listed([f"{each.name} is {each.text(row) or 'blank'}" for each in named or self.variables])


class Asking(NamedTuple):
    """The rows in which a question is asked, skipped, or open until the linked rows that decide are there.

    A row is in none when the answer that decides is missing. It then stays blank, since a 0 would be invented.
    """

    asked: Mask
    skipped: Mask
    open: Mask


def faults(survey: Survey) -> list[Fault]:
    """In the order of the form. Raises InputError if a rule itself is broken."""
    check_form(survey)
    found, rosters = [*_repeated_ids(survey), *_stray_lines(survey)], {each.step: each for each in rosters_of(survey)}
    for step in steps_of(survey):
        if roster := rosters.get(step):
            found += roster_faults(survey, roster)
        elif step in survey.fieldwork.questions:
            found += [*answer_faults(survey, survey[step]), *rule_faults(survey, survey[step])]
    return [fault for fault in found if fault.rows.any()]


def answer_faults(survey: Survey, variable: Variable, *, keying: bool = False) -> Iterator[Fault]:
    """Those that its type, range and skip give."""
    rules = survey.question(variable.name)
    asked, skipped, is_open = asking(survey, rules, keying=keying)
    blank, filler = variable.codes == BLANK, _is(variable, rules.skipped) & ~asked
    if rules.required or rules.identifies:
        yield Fault((variable,), "An answer is required.", asked & blank)
    if rules.only_if:
        takes = f"Otherwise it is {rules.skipped or 'blank'}."
        wrong = ~asked & ~is_open & ~np.where(skipped, filler, variable.absent)
        yield Fault((variable,), f"It is asked only if {rules.only_if}. {takes}", wrong)
    for fault in value_faults(survey, variable):
        yield fault._replace(rows=fault.rows & ~filler)


def value_faults(survey: Survey, variable: Variable) -> Iterator[Fault]:
    """Those that show in a value alone. A missing code has none."""

    def fault(rule: str, levels: Mask) -> Fault:
        return Fault((variable,), rule, variable.spread(levels & ~variable.missing_levels, False))

    rules = survey.question(variable.name)
    if rules.type == "whole" and variable.kind == "number":
        yield fault("It must be a whole number.", variable.levels % 1 != 0)
    if (rules.type == "category" or variable.several) and variable.value_labels:
        codes = list(variable.value_labels)
        among = listed(codes, "or") if len(codes) <= _MOST_CODES_LISTED else f"one of its {len(codes)} codes"
        yield fault(f"{'Each answer' if variable.several else 'It'} must be {among}.", ~labelled_levels(variable))
    if rules.least or rules.most:
        least, most = _ends(variable, rules)
        yield fault(f"It must be {range_in_words(rules)}.", (variable.levels < least) | (variable.levels > most))


def rule_faults(survey: Survey, variable: Variable, *, keying: bool = False) -> Iterator[Fault]:
    """Its checks. They pass over rows in which it is not asked, or in which either side is blank or missing."""
    return _check_faults(survey, survey.question(variable.name), variable, keying)


def roster_faults(survey: Survey, roster: Roster, *, keying: bool = False) -> Iterator[Fault]:
    """Of the questionnaires, and not of their lines."""
    sizes = matches_of(roster.link, roster.survey, survey).sizes
    counted = Variable.of_numbers(roster.name, sizes)
    if roster.rules.only_if:
        asked, _, is_open = asking(survey, roster.rules, keying=keying)
        yield Fault((counted,), f"It has lines only if {roster.rules.only_if}.", ~asked & ~is_open & (sizes > 0))
    # The paper may truly have another number of lines, so that can be confirmed.
    stated = Question(only_if=roster.rules.only_if, should=roster.count_rule, explanation=_NOT_AS_STATED)
    for rules in (stated, roster.rules):
        yield from _check_faults(survey, rules, counted, keying)


def _check_faults(survey: Survey, rules: Question, owner: Variable, keying: bool) -> Iterator[Fault]:
    for part, text, must in (("must", rules.must, True), ("should", rules.should, False)):
        for each in conditions(text, survey, part, keying=keying):
            rule = f"{'The rule is' if must else 'Usually'} {each.text}."
            if rules.explanation and text == rules.explained:
                rule = rules.explanation + ("" if rules.explanation.endswith((".", "?", "!", "।")) else ".")
            rows = each.failed & asking(survey, rules, keying=keying).asked if each.failed.any() else each.failed
            # A questionnaire may be keyed long after it was filled in.
            yield Fault(each.variables or (owner,), rule, rows, must and not each.uses_today, each)


def asking(survey: Survey, rules: Question, *, keying: bool = False) -> Asking:
    asked, possible = np.ones((2, survey.size), bool)
    skipped = np.zeros(survey.size, bool)
    for each in conditions(rules.only_if, survey, "only_if", keying=keying):
        asked &= each.met
        possible &= each.met | each.open
        skipped |= each.failed
    return Asking(asked, skipped, possible & ~asked)


def range_in_words(rules: Question) -> str:
    if rules.least and rules.most:
        return f"from {rules.least} to {rules.most}"
    return f"{rules.least} or more" if rules.least else f"at most {rules.most}" if rules.most else ""


def check_form(survey: Survey) -> None:
    """Raises InputError, whose problem has the variable as its column, if a rule can no longer be followed."""
    checks = [
        (name, partial(check_question, survey, name)) for name in survey.names if name in survey.fieldwork.questions
    ]
    checks += [(roster.name, partial(check_roster, survey, roster)) for roster in rosters_of(survey)]
    for name, check in checks:
        try:
            check()
        except InputError as error:
            text = f"A rule of {quoted(name)} needs mending, in Variables. {error}"
            raise InputError(Problem(text, column=name)) from None


def check_question(survey: Survey, name: str) -> None:
    """Raises InputError, as a question about the part of the Question that is wrong."""
    variable, rules = survey[name], survey.question(name)
    least, most = _ends(variable, rules)
    if least > most:
        raise question("most", f"The range cannot run from {rules.least} down to {rules.most}.")
    _answer(variable, rules.skipped, "skipped")
    if rules.only_if and rules.identifies:
        raise question("only_if", "A part of the ID is always asked. Remove the condition, or take it out of the ID.")
    _check_rules(survey, rules, name)


def check_roster(survey: Survey, roster: Roster) -> None:
    """As `check_question`."""
    check_link(survey, roster)
    if roster.rules.lines.strip():
        stated_lines(survey, roster)
        for each in conditions(f"({roster.rules.lines}) >= 0", survey, "lines"):
            _check_is_earlier(each, survey, roster.step, "lines")
    _check_rules(survey, roster.rules, roster.step)


def stated_lines(survey: Survey, roster: Roster) -> Variable:
    """How many lines each questionnaire says that it has. Raises InputError, as a question about `lines`."""
    with asking_about("lines"):
        values = Evaluator(text := roster.rules.lines).values(Family(survey).parse(text, survey))
        return Variable.of_numbers("lines", np.broadcast_to(values.as_numbers(), survey.size))


def _check_rules(survey: Survey, rules: Question, step: str) -> None:
    for each in conditions(rules.only_if, survey, "only_if"):
        _check_is_earlier(each, survey, step, "only_if")
    for part, text in (("must", rules.must), ("should", rules.should)):
        conditions(text, survey, part)


def _check_is_earlier(condition: Condition, survey: Survey, step: str, part: str) -> None:
    steps = steps_of(survey)
    late = [each for each in steps[steps.index(step) :] if each in condition.rests_on]
    whole = questionnaire_of(survey) if condition.above else survey
    if condition.above:
        outer = steps_of(whole)
        late += [each for each in outer[outer.index(step_of(survey)) :] if each in condition.above]
    if late:
        called = {roster.step: roster.name for roster in rosters_of(whole)}
        other, name = (quoted(called.get(each, each)) for each in (late[0], step))
        if any(each.name == late[0] for each in condition.variables):
            raise question(part, f"{other} is not asked before {name}. Use one that is.")
        raise question(part, f"This rests on {other}, which is not asked before {name}. Use earlier answers.")


def _stray_lines(survey: Survey) -> Iterator[Fault]:
    whole = questionnaire_of(survey)
    for roster in (each for each in rosters_of(whole) if each.survey.id == survey.id):
        stray = matches_of(roster.link, survey, whole).parents == BLANK
        rule = f"A line needs exactly one questionnaire with its ID in {quoted(whole.name)}."
        yield Fault(tuple(survey[name] for name in roster.keys), rule, stray)


def _repeated_ids(survey: Survey) -> Iterator[Fault]:
    if parts := survey.identifiers:
        yield Fault(tuple(parts), "Another record has this ID.", repeated(keys([each.codes for each in parts])))


def _ends(variable: Variable, rules: Question) -> tuple[float, float]:
    if variable.kind == "text" and (rules.least or rules.most):
        raise question("least", "Text has no range. Remove it, or choose another type.")
    least, most = _answer(variable, rules.least, "least"), _answer(variable, rules.most, "most")
    return next(iter(least.levels), -np.inf), next(iter(most.levels), np.inf)


def _is(variable: Variable, text: str) -> Mask:
    level = level_of(variable, next(iter(holding(variable, text).levels), None))
    return np.zeros(len(variable), bool) if level is None else np.equal(variable.codes, level)


def _answer(variable: Variable, text: str, part: str) -> Variable:
    try:
        return holding(variable, text)
    except ValueError as error:
        raise question(part, str(error)) from None
