"""A form as it is printed for the field: its questions and rosters in order, numbered and in plain words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from core.entry.answers import DATE_ORDERS, type_of
from core.entry.checks import range_in_words
from core.formulas.conditions import tree_of
from core.formulas.tree import AllOf, AnyOf, Call, Name, Node, Not, Number, Text, variable_of, walk
from core.formulas.wording import in_words
from core.notation.formats import listed
from core.notation.missing import MissingCodes
from core.notation.numbers import written
from core.problems import InputError, quoted
from core.survey.family import relative
from core.survey.recoding import missing_codes
from core.survey.rosters import Roster, questionnaire_of, rosters_of, steps_of
from core.survey.survey import Survey
from core.survey.types import SEVERAL
from core.survey.variable import Variable

_USUAL_LINES, _MOST_LINES = 12, 15  # that fit on one page with their codes
_USUAL_DIGITS, _MOST_BOXES = 3, 10
_LONGEST_LABEL = 60
_DATE_BOXES = {"date": (("Day", 2), ("Month", 2), ("Year", 4)), "month": (("Month", 2), ("Year", 4))}

_Numbers = Mapping[tuple[str, str], str]  # each question's, by its survey's id and its name


@dataclass(frozen=True, kw_only=True)
class PrintedQuestion:
    number: str
    name: str
    wording: str
    skip: str
    instruction: str
    allowed: str  # the range, in a sentence
    codes: tuple[tuple[str, str], ...]  # with their labels, and the missing ones last
    boxes: tuple[tuple[str, int], ...]  # each group's caption and size. With none, the answer is written on a line
    answer: Literal["one", "several", "written"]


@dataclass(frozen=True, kw_only=True)
class PrintedRoster:
    number: str
    title: str
    skip: str
    instruction: str
    columns: tuple[PrintedQuestion, ...]
    lines: int


@dataclass(frozen=True)
class Questionnaire:
    title: str
    items: tuple[PrintedQuestion | PrintedRoster, ...]
    has_id: bool


def blank_questionnaire(survey: Survey) -> Questionnaire:
    """Of the whole form, even if this is one of its rosters. Raises InputError if a skip has an error."""
    survey = questionnaire_of(survey)
    if not survey.variables:
        raise InputError("This form has no questions yet. Add some under Variables.")
    rosters = {roster.step: roster for roster in rosters_of(survey)}
    steps = {step: str(number) for number, step in enumerate(steps_of(survey), 1)}
    numbers = {(survey.id, step): number for step, number in steps.items()}
    for step, roster in rosters.items():
        numbers |= {(roster.survey.id, name): f"{steps[step]}.{at}" for at, name in enumerate(roster.asked, 1)}
    items = (
        _roster(survey, rosters[step], numbers) if step in rosters else _question(survey, survey[step], numbers)
        for step in steps
    )
    return Questionnaire(survey.name, tuple(items), bool(survey.identifiers))


def _question(survey: Survey, variable: Variable, numbers: _Numbers) -> PrintedQuestion:
    type, rules = type_of(survey, variable), survey.question(variable.name)
    codes = _codes(variable)
    instruction = {
        SEVERAL: "Record every answer that applies." if codes else "Write every answer that applies.",
        **{kind: f"Write the date as {order}." for kind, order in DATE_ORDERS.items()},
    }.get(type, "")
    allowed = range_in_words(rules)
    return PrintedQuestion(
        number=numbers[survey.id, variable.name],
        name=variable.name,
        wording=variable.label or variable.name,
        skip=_skip(rules.only_if, survey, variable.name, numbers),
        instruction=instruction,
        allowed=allowed and f"The answer is {allowed}.",
        codes=codes,
        boxes=_boxes(survey, variable, [code for code, _ in codes]),
        answer="several" if type == SEVERAL else "one" if type == "category" else "written",
    )


def _codes(variable: Variable) -> tuple[tuple[str, str], ...]:
    missing = MissingCodes(variable.missing)
    labelled = sorted(variable.value_labels.items(), key=lambda pair: pair[0] in missing)
    bare = (code for code in missing_codes(variable) if code not in variable.value_labels)
    return (*labelled, *((code, "No answer") for code in bare))


def _boxes(survey: Survey, variable: Variable, codes: list[str]) -> tuple[tuple[str, int], ...]:
    """Enough for the longest code or answer. There are none where the length of an answer is not known."""
    type, rules = type_of(survey, variable), survey.question(variable.name)
    if type in _DATE_BOXES:
        return _DATE_BOXES[type]
    if type not in ("whole", "category"):
        return ()
    lengths = [len(text) for text in (rules.least, rules.most, *(code.split()[-1] for code in codes if code.strip()))]
    if not (rules.most or (type == "category" and variable.value_labels)):
        ends = (0, len(variable.levels) - 1) if len(variable.levels) else ()
        lengths += [_USUAL_DIGITS, *(len(variable.level_text(level)) for level in ends)]
    return (("", max(lengths)),) if max(lengths) <= _MOST_BOXES else ()


def _roster(survey: Survey, roster: Roster, numbers: _Numbers) -> PrintedRoster:
    lines = relative(survey, roster.survey.id)
    count = _tree(roster.rules.lines, survey, lines.name)
    limits = [lines.question(roster.line.name).most if roster.line else ""]
    instruction = "Use one line for each."
    if isinstance(count, Number):
        limits = [written(count.value)]
    elif isinstance(count, Name) and (number := numbers.get((count.survey, count.variable.name))):
        limits.append(survey.question(count.variable.name).most)
        instruction = f"Fill in as many lines as the answer to question {number}."
    most = min((int(limit) for limit in limits if limit.isdecimal()), default=None)
    printed = max(most, 1) if most is not None and most <= _MOST_LINES else _USUAL_LINES
    if printed != most:
        instruction += " For more lines, use another copy with the same ID."
    return PrintedRoster(
        number=numbers[survey.id, roster.step],
        title=lines.name,
        skip=_skip(roster.rules.only_if, survey, lines.name, numbers),
        instruction=instruction,
        columns=tuple(_question(lines, lines[name], numbers) for name in roster.asked),
        lines=printed,
    )


def _tree(text: str, survey: Survey, owner: str) -> Node | None:
    try:
        return tree_of(text, survey)
    except InputError as error:
        raise InputError(f"A rule of {quoted(owner)} has an error. Fix it first. {error}") from None


def _skip(text: str, survey: Survey, owner: str, numbers: _Numbers) -> str:
    if (tree := _tree(text, survey, owner)) is None:
        return ""
    sentence = f"Ask only if {_condition(tree, text, survey)}."
    match list(dict.fromkeys(_mentioned(tree, numbers))):
        case []:
            return sentence
        case [number]:
            return f"{sentence} See question\xa0{number}."
        case several:
            return f"{sentence} See questions\xa0{listed(several)}."


def _mentioned(tree: Node, numbers: _Numbers) -> Iterator[str]:
    names = (node for node in walk(tree) if isinstance(node, Name))
    return filter(None, (numbers.get((name.survey, name.variable.name)) for name in names))


def _condition(node: Node, text: str, survey: Survey) -> str:
    """As a filter is worded, and with words for the functions that skips often use."""
    match node:
        case AllOf() | AnyOf():
            said = ((_condition(part, text, survey), isinstance(part, AllOf | AnyOf)) for part in node.parts)
            parts = [f"({words})" if is_group else words for words, is_group in said]
            return listed(parts, "and" if isinstance(node, AllOf) else "or")
        case Call(function="holds"):
            return _condition(node.arguments[0], text, survey)
        case Not(part=Call(function="selected") as call) if chosen := _choice(call):
            return f"the answers to {chosen[0]} do not include {chosen[1]}"
        case Call(function="selected") if chosen := _choice(node):
            return f"the answers to {chosen[0]} include {chosen[1]}"
        case Not():
            return f"it is not true that ({_condition(node.part, text, survey)})"
    return in_words(text[slice(*node.span)], survey)


def _choice(call: Call) -> tuple[str, str] | None:
    """The question and the answer that `selected` names."""
    question, answer = call.arguments
    if (variable := variable_of(question)) is None or not isinstance(answer, Number | Text):
        return None
    code = written(answer.value) if isinstance(answer, Number) else answer.text
    label = variable.value_labels.get(code, code)
    return quoted(variable.label or variable.name, _LONGEST_LABEL), quoted(label, _LONGEST_LABEL)
