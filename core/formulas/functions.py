"""The functions that work within a row, and those that work over linked rows."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from core.formulas.tree import FormulaError
from core.formulas.values import DATED, Numbers, Values, possible, truth
from core.notation.answers import separator, split_answers
from core.notation.numbers import written
from core.problems import InputError, quoted
from core.survey.matching import Rows
from core.survey.recoding import banded
from core.survey.variable import BLANK, Variable, combined


class Function(NamedTuple):
    example: str
    help: str
    least: int  # arguments
    most: float
    apply: Callable[..., Values] = lambda values: values  # `code`, `answered`, `today` and `lookup` are the Evaluator's


def _number(like: Values, numbers: Numbers) -> Values:
    return Values("number", possible(numbers, "number"), like.span, like.called)


def _alike(choices: Sequence[Values]) -> tuple[Values, list[Numbers]]:
    """Values of which each row takes one: what they have in common, and their numbers in its terms."""
    first, kinds = choices[0], {each.kind for each in choices}
    if kinds == {"text"}:
        starts = np.cumsum([0, *(len(each.texts) for each in choices)])
        texts = np.array([text for each in choices for text in each.texts], object)
        first, numbers = replace(first, texts=texts), [each.numbers + starts[at] for at, each in enumerate(choices)]
    elif len(kinds) == 1:
        numbers = [each.numbers for each in choices]
    elif kinds == set(DATED) or kinds == {"month", "number"}:
        first, numbers = replace(first, kind="month"), [possible(each.as_months(), "month") for each in choices]
    else:
        first, numbers = replace(first, kind="number"), [each.as_numbers() for each in choices]
    # Labels stay only if they are true of every choice: 0 in place of a code is not that code's 0.
    labelled = all(each.labels == choices[0].labels for each in choices)
    return replace(first, labels=first.labels if labelled else {}), numbers


def _if(*arguments: Values) -> Values:
    tests, choices = arguments[:-1:2], list(arguments[1::2])
    has_otherwise = len(arguments) % 2 == 1
    if has_otherwise:
        choices.append(arguments[-1])
    common, numbers = _alike(choices)
    result = numbers[-1] if has_otherwise else np.asarray(np.nan)
    for test, chosen in reversed(list(zip(tests, numbers, strict=False))):
        holds = test.as_test()
        result = np.where(holds == 1, chosen, np.where(holds == 0, result, np.nan))
    return replace(common, numbers=result)


def _coalesce(*choices: Values) -> Values:
    common, numbers = _alike(choices)
    return replace(common, numbers=reduce(lambda known, other: np.where(np.isnan(known), other, known), numbers))


def _extreme(choose: np.ufunc, choices: Sequence[Values]) -> Values:
    common, numbers = _alike([each if each.kind != "text" else _number(each, each.as_numbers()) for each in choices])
    return replace(common, numbers=reduce(choose, numbers))


def _round(values: Values, digits: Values | None = None) -> Values:
    """A half goes away from zero, as on paper and in a spreadsheet."""
    numbers, scale = values.as_numbers(), 10.0 ** np.trunc(digits.as_numbers() if digits else 0)
    scaled = np.abs(numbers) * scale
    return _number(values, np.sign(numbers) * _floored(scaled + 0.5) / scale)


def _floored(numbers: Numbers) -> Numbers:
    """4.35 * 100 is stored just under 435."""
    return np.asarray(np.floor(numbers + np.minimum(2 * np.spacing(np.abs(numbers)), 1e-6)))


def _length(values: Values) -> Values:
    if values.kind != "text":
        variable = values.as_variable("", values.numbers.size)
        lengths = [len(variable.level_text(level)) for level in range(len(variable.levels))]
        return _number(values, variable.spread(lengths, np.nan).reshape(values.numbers.shape))
    return _number(values, values.by_text([len(text) for text in values.texts]))


def _bands(values: Values, *cuts: Values) -> Values:
    for cut in cuts:
        if cut.kind != "number" or cut.numbers.ndim or np.isnan(cut.numbers):
            raise cut.error("Each band starts at a plain number, as in bands(age, 0, 15, 65).")
    variable = Variable.of_numbers("", np.ravel(values.as_numbers()))
    try:
        bands = banded(variable, "", ", ".join(written(float(cut.numbers)) for cut in cuts))
    except InputError as error:
        raise cuts[0].error(str(error)) from None
    return replace(_number(values, bands.numbers.reshape(values.numbers.shape)), labels=bands.value_labels)


def _selected(values: Values, choice: Values) -> Values:
    """The answers stand in one text, with commas or semicolons between them. If no row has those, spaces do."""
    if choice.numbers.ndim and choice.kind in ("text", "number"):
        return _selected_in_each_row(values, choice)
    if choice.numbers.ndim or np.isnan(choice.numbers) or choice.kind not in ("text", "number"):
        raise choice.error('Give one answer in quotes, as in selected(reasons, "work").')
    said = choice.texts[int(choice.numbers)] if choice.kind == "text" else written(float(choice.numbers))
    codes = [code for code, label in values.labels.items() if said.casefold() in (code.casefold(), label.casefold())]
    codes = [said] if said in codes else codes  # one answer's code may be another's label
    if values.labels and not codes:
        raise choice.error(f"{values.called} has no answer {quoted(said)}.")
    variable = values.as_variable("", values.numbers.size)
    texts = [variable.level_text(level) for level in range(len(variable.levels))]
    between = separator(texts)

    def fenced(text: str) -> str:
        return f";{re.sub(between, ';', text.strip().casefold())};"

    wanted = [fenced(code) for code in codes or [said]]
    holds = variable.spread([any(code in text for code in wanted) for text in map(fenced, texts)], np.nan)
    return Values("test", holds.reshape(values.numbers.shape), values.span, values.called)


def _selected_in_each_row(values: Values, choice: Values) -> Values:
    """The answer that is looked for is another variable's."""
    given, wanted = (each.as_variable("", choice.numbers.size) for each in (values, choice))
    answers = split_answers([given.level_text(level).casefold() for level in range(len(given.levels))])
    pairs, places = np.unique(np.column_stack([given.codes, wanted.codes]), axis=0, return_inverse=True)
    holds = [
        np.nan if BLANK in (one, other) else wanted.level_text(other).casefold() in answers[one]
        for one, other in pairs.tolist()
    ]
    return Values("test", np.array(holds, float)[places.ravel()], values.span, values.called)


def _count_selected(values: Values) -> Values:
    variable = values.as_variable("", values.numbers.size)
    answers = split_answers([variable.level_text(level) for level in range(len(variable.levels))])
    return _number(values, variable.spread(list(map(len, answers)), np.nan).reshape(values.numbers.shape))


def _whole(values: Values) -> Values:
    numbers = values.as_numbers()
    return _number(values, np.sign(numbers) * _floored(np.abs(numbers)))


_ANY = math.inf

FUNCTIONS = {
    "if": Function(
        "if(away = 1, migrants, 0)",
        "The second value where the condition is true, and the third where it is false. More pairs may follow.",
        2,
        _ANY,
        _if,
    ),
    "missing": Function(
        "missing(age)",
        "True where there is a blank or a missing code.",
        1,
        1,
        lambda x: Values("test", truth(np.isnan(x.numbers)), x.span, x.called),
    ),
    "coalesce": Function("coalesce(migrants, 0)", "The first value that is known.", 2, _ANY, _coalesce),
    "bands": Function("bands(age, 0, 15, 65)", "The band that a number is in. Each cut starts one.", 2, _ANY, _bands),
    "round": Function("round(income / size, 1)", "Rounded to so many decimals, or to a whole number.", 1, 2, _round),
    "floor": Function("floor(age_months / 12)", "Rounded down.", 1, 1, lambda x: _number(x, _floored(x.as_numbers()))),
    "whole": Function("whole(days / 7)", "Without its decimals.", 1, 1, _whole),
    "mod": Function(
        "mod(months, 12)",
        "What is left when the first number is divided by the second.",
        2,
        2,
        lambda x, by: _number(x, np.fmod(x.as_numbers(), by.as_numbers())),
    ),
    "abs": Function("abs(change)", "Without its sign.", 1, 1, lambda x: _number(x, np.abs(x.as_numbers()))),
    "log": Function("log(income)", "The natural logarithm.", 1, 1, lambda x: _number(x, np.log(x.as_numbers()))),
    "min": Function("min(size, 10)", "The least of the values.", 2, _ANY, lambda *x: _extreme(np.minimum, x)),
    "max": Function("max(size, 1)", "The greatest of the values.", 2, _ANY, lambda *x: _extreme(np.maximum, x)),
    "year": Function(
        "year(interview)", "The year of a date.", 1, 1, lambda x: _number(x, (x.as_months() - 1) // 12 + 1900)
    ),
    "month": Function(
        "month(interview)", "Its month, from 1 to 12.", 1, 1, lambda x: _number(x, (x.as_months() - 1) % 12 + 1)
    ),
    "months": Function(
        "months(born, interview)",
        "Calendar months from the first date to the second. Days are ignored.",
        2,
        2,
        lambda start, end: _number(start, end.as_months() - start.as_months()),
    ),
    "length": Function("length(phone)", "The number of characters.", 1, 1, _length),
    "selected": Function(
        'selected(reasons, "work")', "True where a question with several answers has this one.", 2, 2, _selected
    ),
    "count_selected": Function("count_selected(reasons)", "How many answers were given.", 1, 1, _count_selected),
    "code": Function("code(age) = 99", "The answer as it was typed, even if it is a missing code.", 1, 1),
    "answered": Function("answered(age)", "True where there is any answer, even a missing code.", 1, 1),
    "number": Function(
        "number(plot)",
        "The number that a text holds. It is unknown if the text is not a number.",
        1,
        1,
        lambda x: _number(x, x.texts_as_numbers() if x.kind == "text" else x.as_numbers()),
    ),
    "holds": Function(
        "holds(age >= 15)",
        "True where the condition is true, and false where it is false or unknown.",
        1,
        1,
        lambda x: Values("test", truth(x.as_test() == 1), x.span, x.called),
    ),
    "today": Function("today()", "The date, while a questionnaire is keyed. At any other time it is unknown.", 0, 0),
}

OVER_ROWS = {
    "count": ("count(members, age >= 15)", "How many linked rows there are, or how many meet the condition."),
    "sum": ("sum(members, income)", "The total over the linked rows. A condition may follow."),
    "mean": ("mean(members, age)", "The mean over the linked rows. A condition may follow."),
    "min": ("min(members, age)", "The least over the linked rows. A condition may follow."),
    "max": ("max(members, age)", "The greatest over the linked rows. A condition may follow."),
    "first": ("first(members, age, relation = 1)", "The value in the first linked row that meets the condition."),
    "lookup": (
        "lookup(members, age, line, head_line)",
        "The value in the linked row whose number, such as its line, is the one that is given last.",
    ),
}
"""An example and a sentence for each."""


def over_rows(function: str, values: Values, parents: Rows, size: int) -> Values:
    """`values` has only the rows that count, and `parents` says whose each is."""
    if function == "first":
        numbers = np.full(size, np.nan)
        owners, firsts = _firsts(parents)
        numbers[owners] = values.numbers[firsts]
        return replace(values, numbers=numbers)
    if function in ("min", "max"):
        values = _number(values, values.as_numbers()) if values.kind == "text" else values
        (np.fmin if function == "min" else np.fmax).at(numbers := np.full(size, np.nan), parents, values.numbers)
        return replace(values, numbers=numbers)
    if values.kind == "date":
        raise FormulaError(values.span, f"{values.called} is a date, and has no {function}. Use min, max or first.")
    sums = np.bincount(parents, values.as_numbers(), size).astype(float)
    return _number(values, sums / np.bincount(parents, minlength=size) if function == "mean" else sums)


def looked_up(owners: Rows, numbers: Numbers, parents: Rows, wanted: Numbers) -> Rows:
    """For each wanted number, the first linked row that has it and the same parent, or BLANK."""
    both = Variable.of_numbers("", np.append(numbers, wanted)).codes
    ids = combined([np.append(owners, parents), both])
    rows = np.flatnonzero((owners != BLANK) & ~np.isnan(numbers))[::-1]
    row_of = np.full(ids.max(initial=0) + 1, BLANK)
    row_of[ids[rows]] = rows
    return np.asarray(row_of[ids[len(owners) :]])


def _firsts(parents: Rows) -> tuple[Rows, Rows]:
    """Each parent that has a row, and the place of its first."""
    firsts = np.full(parents.max(initial=-1) + 1, len(parents))
    np.minimum.at(firsts, parents, np.arange(len(parents)))
    owners = np.flatnonzero(firsts < len(parents))
    return owners, firsts[owners]
