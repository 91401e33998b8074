"""The tables that an export holds: a survey, and then its rosters."""

import re
from typing import NamedTuple

from core.export.survey.columns import unused_name
from core.reading.exported.layout import DATA, OTHER_SHEETS
from core.survey.family import relative
from core.survey.rosters import Roster, rosters_of
from core.survey.survey import Survey

_LONGEST_NAME = 26  # a sheet's name may have 31 characters, and this may get a number


class Part(NamedTuple):
    name: str  # which suits a sheet, or the end of a file's name
    survey: Survey  # with its `related`
    roster: Roster | None = None
    parent: str = ""  # the name of the part whose roster it is


def parts_of(survey: Survey) -> list[Part]:
    parts = [Part(DATA, survey)]
    taken = {name.lower() for name in (DATA, *OTHER_SHEETS, "History")}  # Excel keeps the last for itself
    for parent in parts:  # which grows, since a roster may have rosters
        for roster in rosters_of(parent.survey):
            if all(each.survey.id != roster.survey.id for each in parts):
                plain = re.sub(r"""[\x00-\x20\\/:*?"'<>|\[\]]+""", "_", roster.name)[:_LONGEST_NAME].strip("_")
                name = unused_name(plain or "roster", taken)
                taken.add(name.lower())
                parts.append(Part(name, relative(survey, roster.survey.id), roster, parent.name))
    return parts
