"""A Kobo or ODK export, with the labels, types and rules of its form."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.formulas.editing import all_names
from core.notation.formats import COUNT, listed
from core.problems import InputError, quoted
from core.reading.repeats import INDEX
from core.survey.definitions import Link
from core.survey.survey import Survey
from core.survey.variable import Variable, combined
from core.xlsform.answers import holds_labels
from core.xlsform.columns import Columns, columns_of
from core.xlsform.form import REPEAT, Form, Row
from core.xlsform.labelling import Labelling
from core.xlsform.outcome import Outcome
from core.xlsform.paper import why_left_out
from core.xlsform.rules import with_rules
from core.xlsform.scopes import Layout, free_name

KEY, PARENT_KEY = "KEY", "PARENT_KEY"

_SERVERS_OWN = re.compile(
    r"_.*|meta[/.-].*|(?:PARENT_)?KEY|SET-OF-.*|Submi\w+|Attachments\w+|Status|ReviewState|DeviceID|Edits|FormVersion"
)
_LINE_IN_KEY = re.compile(r"\[(\d{1,9})\]$")


class DoesNotFit(InputError):
    """The export is of another form, or its header was not found."""


class _Table(NamedTuple):
    survey: Survey
    columns: Columns


def with_form(export: Survey, form: Form, written: Mapping[str, Survey] | None = None) -> Outcome:
    """Its repeats are among its `related`. `written` has any of these as text, by id. Raises InputError."""
    tables = _tables(export, form)
    labellings = {
        repeat: Labelling(table.survey, (written or {}).get(table.survey.id, table.survey), table.columns)
        for repeat, table in tables.items()
    }
    labelled = holds_labels({row: cells for each in labellings.values() for row, cells in each.cells.items()})
    used = {table.survey.id for table in tables.values()}
    layout = Layout(others=[each for each in export.related if each.id not in used])
    for repeat, labelling in labellings.items():
        layout.surveys[repeat] = labelling.survey(form.rows_in(repeat), labelled=labelled)
        layout.stored |= labelling.stored
        if repeat and repeat.repeat in layout.surveys:
            _number_lines(layout, repeat)

    def reason(row: Row) -> str:
        if row in layout.stored or row in layout.surveys:
            return ""
        is_wanted = row.is_question or row.calculation or row.type == REPEAT
        return "It is not in the export." if is_wanted else why_left_out(row)

    return with_rules(form, layout, reason)


def _tables(export: Survey, form: Form) -> dict[Row | None, _Table]:
    """The export's own table comes first. It may itself be a repeat's."""
    own = {repeat: _Table(export, columns_of(form.rows_in(repeat), export)) for repeat in (None, *form.repeats)}
    top = None if _fits(own[None], form, None) else max(own, key=lambda repeat: _questions_in(own[repeat]))
    if not _fits(own[top], form, top):
        raise _misfit(own[None], form)
    tables, free = {top: own[top]}, list(export.related)
    for repeat in form.repeats:
        if repeat.repeat in tables and repeat is not top:
            parent = tables[repeat.repeat].survey.id
            linked = [(each, link) for each in free for link in each.links if link.parent == parent]
            named = [each for each, link in linked if link.rows_name.casefold() == repeat.name.casefold()]
            others = [each for each, link in linked if not _is_of_a_repeat(link, form)]
            candidates = [_Table(each, columns_of(form.rows_in(repeat), each)) for each in named or others]
            if fitting := [each for each in candidates if named or _fits(each, form, repeat)]:
                tables[repeat] = max(fitting, key=_questions_in)
                free.remove(tables[repeat].survey)
    return tables


def _is_of_a_repeat(link: Link, form: Form) -> bool:
    return any(link.rows_name.casefold() == repeat.name.casefold() for repeat in form.repeats)


def _questions_in(table: _Table) -> int:
    return sum(row.is_question for row in table.columns.rows)


def _strangers(table: _Table) -> list[str]:
    known = table.columns.names
    return [name for name in table.survey.names if name not in known and not _SERVERS_OWN.fullmatch(name)]


def _fits(table: _Table, form: Form, repeat: Row | None) -> bool:
    """Either may have been cut down, so it is enough that half of one is in the other."""
    asked, found = sum(row.is_question for row in form.rows_in(repeat)), _questions_in(table)
    if not asked:  # all of the form's questions are in repeats
        return repeat is None and bool(table.survey.related)
    return found > 0 and (2 * found >= asked or found >= len(_strangers(table)))


def _misfit(table: _Table, form: Form) -> DoesNotFit:
    asked = [row for row in form.rows_in(None) if row.is_question] or [row for row in form.rows if row.is_question]
    lacking = [quoted(row.name) for row in asked if row not in table.columns.rows][:3]
    return DoesNotFit(
        f"The form {quoted(form.source, 80)} does not fit {quoted(table.survey.name, 80)}, which has a column for "
        f"{COUNT(_questions_in(table))} of its {COUNT(len(asked))} questions. For example, it has none for "
        f"{listed(lacking, 'or')}. Choose the form with which these data were collected."
    )


def _number_lines(layout: Layout, repeat: Row) -> None:
    """A roster's ID is its questionnaire's and then the line. These come first, since any skip may rest on them."""
    lines, link = layout.surveys[repeat], layout.link(repeat)
    keys = [lines[ours] for ours, _ in link.keys]
    own = [each for each in lines.identifiers if each not in keys and each.kind == "number"]
    line = own[0] if len(own) == 1 else _line_numbers(lines, keys)
    identifiers = [*keys, line]
    layout.lines[repeat], layout.surveys[repeat] = line.name, _led_by(lines, identifiers)
    if repeat.repeat is None:
        whole = layout.surveys[None]
        layout.surveys[None] = _identified(whole, [whole[theirs] for _, theirs in link.keys])
        layout.surveys[repeat] = _identified(lines, identifiers)


def _line_numbers(lines: Survey, keys: list[Variable]) -> Variable:
    """In the order of the interview, even if the file has been sorted."""
    places = np.arange(lines.size, dtype=float)
    if INDEX in lines.names and lines[INDEX].kind == "number":
        places = lines[INDEX].numbers
    elif KEY in lines.names and lines[KEY].kind == "text":
        found = map(_LINE_IN_KEY.search, lines[KEY].levels)
        places = lines[KEY].spread([float(each[1]) if each else np.nan for each in found], np.nan)
    owners = combined(each.codes for each in keys)
    order = np.lexsort((places, owners))
    numbers = np.empty(lines.size)
    numbers[order] = np.arange(lines.size) - np.searchsorted(owners[order], owners[order]) + 1
    return Variable.of_numbers(free_name("line", all_names(lines)), numbers, label="Line")


def _led_by(survey: Survey, first: list[Variable]) -> Survey:
    return replace(survey, variables=(*first, *(each for each in survey.variables if each not in first)))


def _identified(survey: Survey, identifiers: list[Variable]) -> Survey:
    questions = {each.name: replace(survey.question(each.name), identifies=True) for each in identifiers}
    return _led_by(survey, identifiers).with_fieldwork(questions={**survey.fieldwork.questions, **questions})
