"""A form's rules, run over any survey. The same functions judge a questionnaire as it is keyed, as a survey of one."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.entry.answers import holding, labelled_levels
from core.entry.identity import keys, repeated
from core.entry.rules import Condition, conditions
from core.notation.formats import listed
from core.problems import InputError, Problem, question, quoted
from core.survey.editing import level_of
from core.survey.fieldwork import Question
from core.survey.survey import Survey
from core.survey.variable import BLANK, Mask, Variable

_MOST_CODES_LISTED = 12


class Fault(NamedTuple):
    """One rule, and the rows that break it."""

    variables: tuple[Variable, ...]  # the one at fault, and any that the rule sets against it
    rule: str  # a sentence
    rows: Mask
    blocks: bool = True  # if not, the answer is only unusual
    linked: tuple[Variable, ...] = ()  # what a check takes from linked rows
    rests_on: frozenset[str] = frozenset()  # the stored variables that a check needs

    def answers(self, row: int) -> str:
        return listed([f"{each.name} is {each.text(row) or 'blank'}" for each in (*self.variables, *self.linked)])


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
    found = list(_repeated_ids(survey))
    for variable in survey.variables:
        if variable.name in survey.fieldwork.questions:
            found += [*answer_faults(survey, variable), *rule_faults(survey, variable)]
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
    if rules.type == "category" and variable.value_labels:
        codes = list(variable.value_labels)
        among = listed(codes, "or") if len(codes) <= _MOST_CODES_LISTED else f"one of its {len(codes)} codes"
        yield fault(f"It must be {among}.", ~labelled_levels(variable))
    if rules.least or rules.most:
        least, most = _ends(variable, rules)
        yield fault(f"It must be {range_in_words(rules)}.", (variable.levels < least) | (variable.levels > most))


def rule_faults(survey: Survey, variable: Variable, *, keying: bool = False) -> Iterator[Fault]:
    """Its checks. They pass over rows in which it is not asked, or in which either side is blank or missing."""
    rules = survey.question(variable.name)
    for part, text, blocks in (("must", rules.must, True), ("should", rules.should, False)):
        for each in conditions(text, survey, part, keying=keying):
            rule = f"{'The rule is' if blocks else 'Usually'} {each.text}."
            rows = each.failed & asking(survey, rules, keying=keying).asked if each.failed.any() else each.failed
            yield Fault(each.variables or (variable,), rule, rows, blocks, each.linked, each.rests_on)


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
    for name in survey.names:
        try:
            if name in survey.fieldwork.questions:
                check_question(survey, name)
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
    for each in conditions(rules.only_if, survey, "only_if"):
        _check_is_earlier(each, survey, name)
    for part, text in (("must", rules.must), ("should", rules.should)):
        conditions(text, survey, part)


def _check_is_earlier(condition: Condition, survey: Survey, name: str) -> None:
    for other in survey.names[survey.names.index(name) :]:
        if other in condition.rests_on:
            text = f"{quoted(other)} is not asked before {quoted(name)}. Use one that is."
            if all(each.name != other for each in condition.variables):
                text = f"This rests on {quoted(other)}, which is not asked before {quoted(name)}. Use earlier answers."
            raise question("only_if", text)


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
