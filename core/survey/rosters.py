"""A roster is a linked survey whose rows are keyed as the lines of a questionnaire, such as a household's members.

Its ID is the questionnaire's, and then the number of the line. A survey and its rosters are one *whole*, which travels
as the survey with the rosters among its `related`.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from core.notation.formats import listed
from core.problems import InputError, quoted
from core.survey.aligning import codes_among
from core.survey.definitions import Link
from core.survey.family import relative, with_families
from core.survey.fieldwork import RosterRules
from core.survey.matching import Rows
from core.survey.survey import Survey
from core.survey.variable import BLANK, Variable, code_type, combined

_STEP = "\0"  # starts the name of a roster's step, which no variable's name does


class Roster(NamedTuple):
    survey: Survey  # of the lines. It may lack `related`
    link: Link
    rules: RosterRules

    @property
    def name(self) -> str:
        """As formulas call it."""
        return self.link.rows_name

    @property
    def step(self) -> str:
        """What stands for it among the names of the form's questions."""
        return step_of(self.survey)

    @property
    def keys(self) -> list[str]:
        """Its variables that hold the questionnaire's ID."""
        return [ours for ours, _ in self.link.keys]

    @property
    def line(self) -> Variable | None:
        """The variable that numbers the lines."""
        own = [each for each in self.survey.identifiers if each.name not in self.keys]
        return own[0] if len(own) == 1 and own[0].kind == "number" else None

    @property
    def asked(self) -> list[str]:
        """The names of the variables that are typed."""
        filled_in = (*self.keys, self.line.name if self.line else None)
        return [name for name in self.survey.names if name not in filled_in]

    @property
    def count_rule(self) -> str:
        """The condition that it has the stated number of lines, or blank."""
        lines, name = self.rules.lines.strip(), self.name if self.name.isidentifier() else f"[{self.name}]"
        return lines and f"count({name}) = {lines if lines.isalnum() or lines.isidentifier() else f'({lines})'}"


class FoundLines(NamedTuple):
    """In order of questionnaire, and then of line."""

    owners: Rows  # places among the rows that were asked about
    rows: Rows  # of the roster

    def of(self, place: int) -> list[int]:
        start, end = np.searchsorted(self.owners, [place, place + 1])
        return list(self.rows[start:end].tolist())


def rosters_of(survey: Survey) -> list[Roster]:
    """A roster has none of its own. A survey that is linked to its lines is keyed as another form."""
    if not survey.fieldwork.rosters or _holder(survey, survey.related):
        return []
    related = {each.id: each for each in survey.related}
    return [
        Roster(related[id], link, rules)
        for id, rules in survey.fieldwork.rosters.items()
        if id in related and (link := next((each for each in related[id].links if each.parent == survey.id), None))
    ]


def questionnaire_of(survey: Survey) -> Survey:
    """The survey whose roster it is, or else itself."""
    holder = _holder(survey, survey.related)
    return relative(survey, holder.id) if holder and not _holder(holder, survey.related) else survey


def _holder(survey: Survey, family: Iterable[Survey]) -> Survey | None:
    parents = {link.parent for link in survey.links}
    return next((each for each in family if each.id in parents and survey.id in each.fieldwork.rosters), None)


def parts_of_whole(survey: Survey) -> list[Survey]:
    return [survey, *(roster.survey for roster in rosters_of(survey))]


def with_parts(survey: Survey, parts: Iterable[Survey]) -> Survey:
    """With these among its related ones, in place of their older versions."""
    by_id = {each.id: each for each in (survey, *survey.related, *parts)}
    return with_families(by_id.values())[0]


def check_link(survey: Survey, roster: Roster) -> None:
    """Raises InputError unless its lines hold the whole of the form's ID, in the same type."""
    held = {(theirs, roster.survey[ours].kind) for ours, theirs in roster.link.keys if ours in roster.survey.names}
    if held != {(part.name, part.kind) for part in survey.identifiers}:
        parts = listed([quoted(name) for name in roster.keys])
        raise InputError(
            f"In {quoted(roster.survey.name)}, {parts} must hold the ID of {quoted(survey.name)}, with the same type."
        )


def step_of(lines: Survey) -> str:
    return _STEP + lines.id


def steps_of(survey: Survey) -> list[str]:
    """The names of its variables, with each roster's step where it is asked. That is never before the whole ID."""
    if not survey.fieldwork.rosters:
        return survey.names
    after: dict[str, list[str]] = {name: [] for name in (*survey.names, "")}
    order, ids = list(after), [each.name for each in survey.identifiers]
    for roster in rosters_of(survey):
        wanted = roster.rules.after if roster.rules.after in after else ""
        after[max([wanted, *ids], key=order.index)].append(roster.step)
    return [step for name, rosters in after.items() for step in (name, *rosters) if step]


def lines_of(survey: Survey, roster: Roster, rows: ArrayLike) -> FoundLines:
    """The lines of these questionnaires. For a few of them it is quick, however many lines the roster has."""
    lines, wanted = roster.survey, np.asarray(rows, np.intp)
    ids = [
        (codes_among(taken(survey[theirs], wanted), lines[ours]), lines[ours].codes)
        for ours, theirs in roster.link.keys
    ]
    candidates = np.arange(lines.size)
    for own, codes in ids:
        candidates = candidates[np.isin(codes[candidates], own[own != BLANK])]
    numbered = combined(np.append(own, codes[candidates]) for own, codes in ids)
    place_of = np.full(len(numbered) + 1, BLANK)
    place_of[numbered[: len(wanted)]] = np.arange(len(wanted))
    owners = place_of[numbered[len(wanted) :]]
    candidates, owners = candidates[owners != BLANK], owners[owners != BLANK]
    order = np.lexsort((candidates, roster.line.codes[candidates] if roster.line else candidates, owners))
    return FoundLines(owners[order], candidates[order])


def taken(variable: Variable, rows: ArrayLike) -> Variable:
    """With only these rows and their levels, since an identifier has as many levels as the survey has rows."""
    codes = variable.codes[np.asarray(rows, np.intp)]
    used = np.unique(codes[codes != BLANK])
    places = np.where(codes == BLANK, BLANK, np.searchsorted(used, codes))
    return replace(variable, codes=places.astype(code_type(len(used))), levels=variable.levels[used])
