"""A role of several columns may instead take one variable of linked rows, as births.b3 stands for b3_01, b3_02, …"""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from core.dataformat import Field
from core.formulas.computing import with_computed
from core.notation.formats import COUNT
from core.problems import question, quoted
from core.survey.definitions import Link
from core.survey.family import relative
from core.survey.matching import MOST_ROWS_EACH, Matches, Rows, matches_of, side_by_side
from core.survey.survey import Survey, choices
from core.survey.variable import BLANK, Variable


class LinkedVariable(NamedTuple):
    link: Link
    child: Survey
    variable: Variable

    @property
    def name(self) -> str:
        return f"{self.link.rows_name}.{self.variable.name}"


@dataclass(frozen=True, eq=False, kw_only=True)
class LinkedColumn(Variable):
    """Each row's first linked row, or its second, and so on. All the columns of one variable have one name."""

    source: LinkedVariable
    matches: Matches
    rows: Rows  # of the linked survey, or BLANK


_rows: WeakKeyDictionary[Matches, Rows] = WeakKeyDictionary()


def takes_linked(role: Field) -> bool:
    """Whether its columns are one question that was asked of each child."""
    return role.many and bool(role.column.headers)


def linked_variables(survey: Survey) -> Iterator[LinkedVariable]:
    """Those of each survey that has many rows for one of this survey's."""
    for other in survey.related:
        for link in other.links:
            if link.parent == survey.id:
                child = with_computed(relative(survey, other.id))
                yield from (LinkedVariable(link, child, variable) for variable in child.variables)


def find_linked(survey: Survey, text: str, setting: str) -> LinkedVariable | None:
    """None unless the text starts with a link's name and a point. Raises InputError, as a question about `setting`."""
    said = text.casefold()
    offered = [each for each in linked_variables(survey) if said.startswith(f"{each.link.rows_name.casefold()}.")]
    found = [each for each in offered if each.name == text] or [
        each for each in offered if each.name.casefold() == said
    ]
    if offered and not found:
        names = choices(replace(each.variable, name=each.name) for each in offered)
        raise question(setting, f"There is no variable {quoted(text)}. Choose {names}.")
    return found[0] if found else None


def columns_of(source: LinkedVariable, survey: Survey, setting: str) -> list[LinkedColumn]:
    """At least one. Raises InputError, as a question about `setting`."""
    matches, variable = matches_of(source.link, source.child, survey), source.variable
    if (most := matches.sizes.max(initial=0)) > MOST_ROWS_EACH:
        text = f"{COUNT(most)} rows of {quoted(source.child.name)} are linked to one row, which is too many."
        raise question(setting, f"{text} Check the identifiers of the link.")
    if (rows := _rows.get(matches)) is None:
        rows = _rows[matches] = side_by_side(matches.parents, survey.size)
    padded = np.append(variable.codes, np.array(BLANK, variable.codes.dtype))
    details = {each.name: getattr(variable, each.name) for each in fields(Variable) if each.name != "codes"}
    details["name"] = source.name
    return [LinkedColumn(**details, codes=padded[own], source=source, matches=matches, rows=own) for own in rows.T]


def place(survey: Survey, row: int, variable: Variable) -> str:
    """A cell, for a message. That of a linked column is in the linked survey."""
    if not isinstance(variable, LinkedColumn):
        return survey.place(row, variable)
    child = variable.source.child
    return f"{child.place(int(variable.rows[row]), variable.source.variable)} of {quoted(child.name)}"
