"""The rows of a workbook's codebook, which people read, and of its form, which brings the rules back on import."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from core.entry.answers import type_of
from core.entry.form import rules_in_words
from core.export.survey.parts import Part
from core.reading.exported import layout
from core.survey.fieldwork import Question
from core.survey.survey import Survey
from core.survey.types import TYPES
from core.survey.variable import BLANK, Variable

_Setting = tuple[str, str | int | bool]


def codebook_rows(survey: Survey, variables: Sequence[Variable]) -> Iterator[Sequence[str | int | None]]:
    for each in variables:
        rules = layout.COMPUTED + each.formula if each.formula else rules_in_words(survey, each.name)
        yield each.name, each.label, TYPES[type_of(survey, each)], each.missing, rules
        rows = _rows_by_code(each) if each.value_labels else Counter()
        yield from ((each.name, *[None] * 4, code, label, rows[code]) for code, label in each.value_labels.items())


def _rows_by_code(variable: Variable) -> Counter[str]:
    rows = Counter[str]()
    for level, count in enumerate(variable.counts.tolist()):
        text = variable.level_text(level)
        rows.update(dict.fromkeys(text.split() if variable.several else [text], count))
    return rows


def form_rows(part: Part, variables: Sequence[Variable]) -> Iterator[Sequence[str]]:
    """A setting that is blank or off has no row."""
    owners = [("", _of_sheet(part, variables)), *((each.name, _of_variable(part, each)) for each in variables)]
    for name, settings in owners:
        for setting, value in settings:
            if value != "" and value is not False:
                yield part.name, name, setting, layout.YES if value is True else str(value)


def _of_sheet(part: Part, variables: Sequence[Variable]) -> Iterator[_Setting]:
    is_empty = np.ones(part.survey.size, bool)
    for variable in variables:
        is_empty &= variable.codes == BLANK
    yield layout.NAME, part.survey.name
    yield layout.SIZE, part.survey.size
    yield layout.EMPTY_ROWS, bool(is_empty.any())
    if roster := part.roster:
        yield layout.PARENT, layout.DATA
        yield layout.PARENT_NAME, roster.link.parent_name
        yield layout.ROWS_NAME, roster.link.rows_name
        yield from _parts(roster.rules)


def _of_variable(part: Part, variable: Variable) -> Iterator[_Setting]:
    yield from _parts(part.survey.question(variable.name))
    yield layout.UNIT, variable.unit
    yield layout.TEXT_CODES, variable.kind == "text" and type_of(part.survey, variable) == "category"
    if part.roster:
        yield layout.LINKED_TO, dict(part.roster.link.keys).get(variable.name, "")


def _parts(rules: Question) -> Iterator[_Setting]:
    return ((name, value) for name, value in vars(rules).items() if isinstance(value, str | bool))
