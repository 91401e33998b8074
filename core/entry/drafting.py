"""Questions that are typed or pasted as the rows of a table."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from core.entry.form import with_codes, with_new_variable, with_question, with_type
from core.entry.rostering import with_new_roster
from core.notation.formats import listed
from core.problems import InputError, Problem, quoted
from core.survey.family import relative
from core.survey.recoding import new_name, with_missing
from core.survey.rosters import rosters_of, with_parts
from core.survey.survey import Survey
from core.survey.types import SEVERAL, TYPES


class Draft(NamedTuple):
    """One row, as it is typed."""

    wording: str = ""
    name: str = ""
    type: str = ""
    answers: str = ""
    missing: str = ""
    required: str = ""
    only_if: str = ""
    must: str = ""
    roster: str = ""


class Added(NamedTuple):
    row: int
    draft: Draft
    survey: str  # the id of the one that has its variable
    name: str


HEADINGS = Draft(
    "Question", "Name", "Type", "Codes or range", "Missing codes", "Required", "Ask only if", "Refuse unless", "Roster"
)

_RANGE = re.compile(r"(\S+)\s+to\s+(\S+)|(-?[\d.]+)\s*[-–]\s*([\d.]+)")
_YES, _NO = ("yes", "y", "x", "1", "true", "✓"), ("", "no", "n", "0", "false")
_OTHER_NAMES = {"number": "whole", "integer": "whole", "select_one": "category", "select_multiple": SEVERAL}


def with_variables(survey: Survey, drafts: Sequence[Draft]) -> tuple[Survey, list[Added]]:
    """The form with a variable for each row that is not blank, in it or in a roster. They have no skips or checks yet.

    This and `with_rules` raise InputError, whose problem has the row and the heading of the cell.
    """
    added = []
    for row, typed in enumerate(drafts):
        typed = typed._replace(answers="; ".join(filter(None, (x.strip(" ,;") for x in typed.answers.splitlines()))))
        if not any(draft := Draft(*(" ".join(text.split()) for text in typed))):
            continue
        with _at(row, HEADINGS.roster):
            survey, holder = _holder(survey, draft.roster)
        holder, name = _with_variable(holder, draft, row)
        survey = with_parts(survey, [holder])
        added.append(Added(row, draft, holder.id, name))
    return survey, added


def with_rules(survey: Survey, added: Sequence[Added]) -> Survey:
    """Once all the variables are there, since a check may name a later one."""
    for row, draft, id, name in added:
        for part in ("only_if", "must"):
            if text := getattr(draft, part):
                with _at(row, getattr(HEADINGS, part)):
                    survey = with_parts(survey, [with_question(relative(survey, id), name, **{part: text})])
    return survey


def _holder(survey: Survey, roster_name: str) -> tuple[Survey, Survey]:
    if not roster_name:
        return survey, survey
    roster = next((each for each in rosters_of(survey) if each.name.casefold() == roster_name.casefold()), None)
    if roster is None:
        survey, roster = with_new_roster(survey, roster_name)
    return survey, relative(survey, roster.survey.id)


def _with_variable(survey: Survey, draft: Draft, row: int) -> tuple[Survey, str]:
    with _at(row, HEADINGS.name):
        survey, name = with_new_variable(survey, name=draft.name and new_name(survey, draft.name))
    survey = survey.with_variable(replace(survey[name], label=draft.wording))
    ends = [end for end in found.groups() if end] if (found := _RANGE.fullmatch(draft.answers)) else []
    with _at(row, HEADINGS.type):
        survey = with_type(survey, name, _type(draft, ends))
    with _at(row, HEADINGS.answers):
        if ends:
            survey = with_question(survey, name, least=ends[0], most=ends[1])
        elif draft.answers:
            survey = _with_codes(survey, name, draft.answers)
    with _at(row, HEADINGS.missing):
        survey = survey.with_variable(with_missing(survey[name], draft.missing))
    with _at(row, HEADINGS.required):
        if draft.required.casefold() not in (*_YES, *_NO):
            raise InputError("Type yes, or leave it empty.")
        return with_question(survey, name, required=draft.required.casefold() in _YES), name


def _with_codes(survey: Survey, name: str, text: str) -> Survey:
    coded = with_codes(survey, name, text)
    if coded.question(name).type not in ("category", SEVERAL) and "=" not in text:
        raise InputError("Type a range, such as 0 to 120, or codes, such as 1 = Yes, 2 = No.")
    return coded


def _type(draft: Draft, ends: list[str]) -> str:
    """Its first letters will do. Without one, it goes by the answers."""
    if not (typed := draft.type.casefold()):
        if ends:
            return "decimal" if re.search("[.,]", "".join(ends)) else "whole"
        return "category" if draft.answers else "whole"
    names = {title.casefold(): type for type, title in TYPES.items()} | _OTHER_NAMES
    if len(found := {type for title, type in names.items() if title.startswith(typed)}) != 1:
        raise InputError(f"{quoted(draft.type)} does not name one type. Choose {listed(list(TYPES.values()), 'or')}.")
    return found.pop()


@contextmanager
def _at(row: int, heading: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(Problem(f"Row {row + 1}, {quoted(heading)}: {error}", row, heading)) from None
