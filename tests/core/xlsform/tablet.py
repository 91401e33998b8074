"""What a tablet does with a form, by libxml2's XPath. It shares only the form's rows with Popdesk.

As in ODK Collect, a value is a number, a text or a truth, and a blank is the empty text. A date is its days since 1970.
"""

import math
import re
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import numpy as np
from lxml import etree

from core.entry.checks import asking, rule_faults
from core.survey.variable import Variable

EPOCH = date(1970, 1, 1)
ROOT = etree.Element("data")


def number(value):
    try:
        return float(value)
    except ValueError:
        return math.nan


def text(value):
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.15g}"
    return value


def truth(value):
    return bool(value) and value == value


def whole(value):
    return float(math.trunc(number(value))) if math.isfinite(number(value)) else math.nan


def extreme(choose):
    return lambda *values: choose((x for x in map(number, values) if not math.isnan(x)), default=math.nan)


def formatted(day, pattern):
    if math.isnan(number(day)):
        return ""
    return (EPOCH + timedelta(days=number(day))).strftime(pattern.replace("%n", "%m"))


FUNCTIONS = {
    "if": lambda test, then, otherwise: then if truth(test) else otherwise,
    "selected": lambda answers, one: text(one) in text(answers).split(),
    "count-selected": lambda answers: float(len(text(answers).split())),
    "coalesce": lambda one, other: one if text(one) != "" else other,
    "int": whole,
    "date": whole,
    "trim": lambda value: value,
    "min": extreme(min),
    "max": extreme(max),
    "format-date": formatted,
}
EXTENSIONS = {(None, name): lambda _, *values, own=own: own(*values) for name, own in FUNCTIONS.items()}


@cache
def compiled(cell):
    cell = re.sub(r"(?<![\w.])\.(?![\w.])", " $own ", re.sub("[‘’]", "'", cell))
    cell = re.sub(r"\$\{(\w+)\}", r" $\1 ", cell)
    cell = re.sub(r"""['"](\d{4}-\d\d-\d\d)['"]""", lambda day: str((date.fromisoformat(day[1]) - EPOCH).days), cell)
    return etree.XPath(cell, extensions=EXTENSIONS, smart_strings=False), re.findall(r"\$(\w+)", cell)


class Interview:
    def __init__(self, form, answers):
        self._rows, self._values = {row.name: row for row in form.rows if row.holds_value}, dict(answers)

    def value(self, name):
        if name not in self._values:
            row = self._rows[name]
            value = self.work_out(row.calculation, row) if self.asks(row) else ""
            value = whole(value) if row.type == "integer" else value
            self._values[name] = value if value == value else ""
        return self._values[name]

    def work_out(self, cell, row):
        path, names = compiled(cell)
        return path(ROOT, **{name: self.value(row.name if name == "own" else name) for name in names})

    def asks(self, row):
        return all(truth(self.work_out(each.relevant, each)) for each in (*row.groups, row) if each.relevant)

    def refuses(self, row):
        is_checked = row.constraint and self.asks(row) and self.value(row.name) != ""
        return bool(is_checked) and not truth(self.work_out(row.constraint, row))


def random_answers(variable, size, random):
    """About a quarter are blank."""
    codes = list(variable.value_labels)
    if variable.several:
        answers = [" ".join(random.sample(codes, random.randint(1, min(3, len(codes))))) for _ in range(size)]
    elif variable.kind == "date":
        answers = [random.choice([18262.0, 17500.0, float(random.randint(7000, 18400))]) for _ in range(size)]
    elif variable.kind == "number":
        answers = random.choices(list(map(float, codes)) or [-99.0, -88.0, 0.0, 1.0, 2.0, 3.0, 7.0, 15.0, 40.0], k=size)
    else:
        answers = random.choices(codes or ["yes", "abc", "12", "-99", "na", "-"], k=size)
    return ["" if random.random() < 0.25 else each for each in answers]


def differences(form, survey, names, size, random):
    """The rules of these questions on which Popdesk and the tablet differ, each with an example."""
    columns = {each.name: random_answers(each, size, random) for each in survey.variables}

    def filled(variable):
        answers = columns[variable.name]
        own = (
            Variable.of_texts("", answers)
            if variable.kind == "text"
            else Variable.of_numbers("", list(map(number, answers)))
        )
        return replace(variable, codes=own.codes, levels=own.levels)

    survey = replace(survey, variables=tuple(map(filled, survey.variables)))
    records = [{name: answers[at] for name, answers in columns.items()} for at in range(size)]
    interviews, found = [Interview(form, record) for record in records], []
    for row in (row for row in form.rows if row.name in names):
        question = survey.question(row.name)
        refused = np.any([np.zeros(size, bool), *(each.rows for each in rule_faults(survey, survey[row.name]))], axis=0)
        for cell, ours, formula, theirs in (
            (row.relevant, asking(survey, question).asked, question.only_if, [x.asks(row) for x in interviews]),
            (row.constraint, refused, question.must, [x.refuses(row) for x in interviews]),
        ):
            for at in np.flatnonzero(ours != theirs)[:1]:
                used = {name: interviews[at].value(name) for name in (row.name, *re.findall(r"\{(\w+)\}", cell))}
                found.append(f"{cell} -> {formula} for {used}")
    return found
