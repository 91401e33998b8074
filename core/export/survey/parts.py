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


def parts_of(survey: Survey) -> list[Part]:
    parts = [Part(DATA, survey)]
    taken = {name.lower() for name in (DATA, *OTHER_SHEETS, "History")}  # Excel keeps the last for itself
    for roster in rosters_of(survey):
        plain = re.sub(r"""[\x00-\x20\\/:*?"'<>|\[\]]+""", "_", roster.name)[:_LONGEST_NAME].strip("_")
        taken.add((name := unused_name(plain or "roster", taken)).lower())
        parts.append(Part(name, relative(survey, roster.survey.id), roster))
    return parts
