"""The roles of a women's survey."""

from dataclasses import replace

from core.columns import Column
from core.dataformat import Field
from core.histories import fields
from core.histories.fields import condition_role
from core.notation.numbers import Range
from core.options import NumberOption

_USE, _DETAILS = "Marriage and use", "Method, calendar and date"

MARRIED = condition_role(
    "married", "Married", "The women who are married or in a union. With none, all women count.", "v502 = 1", _USE
)
USING = replace(
    condition_role("using", "Uses a method", "The women who use any contraception now.", "v313 in (1, 2, 3)", _USE),
    optional=False,
)
MODERN = condition_role("modern", "Uses a modern method", "The women who use a modern method now.", "v313 = 3", _USE)
UNMET = condition_role(
    "unmet", "Has unmet need", "The women who want to delay or stop births, and use no method.", "v626a in (1, 2)", _USE
)
METHOD = Field(
    "method",
    Column(
        "current_method",
        "Current method",
        "Which method each user has now.",
        headers=("v312", "current contraceptive method", "contraceptive method"),
    ),
    optional=True,
    recognised=True,
    section=_DETAILS,
)
CALENDAR = Field(
    "calendar",
    Column(
        "contraceptive_calendar",
        "Contraceptive calendar",
        "Text with a character for each month, from the interview back, as in DHS's vcal_1. It gives discontinuation.",
        headers=("vcal_1", "vcal_01"),
    ),
    optional=True,
    recognised=True,
    section=_DETAILS,
)
INTERVIEW = replace(fields.INTERVIEW, optional=True, recognised=True, section=_DETAILS)
SURVEY_YEAR = NumberOption(
    "survey_year",
    "Year of the survey",
    "The forecast starts from this year. Give it if the survey has no dates, or they are in another calendar.",
    Range(least=1000, most=3000),
    blank="from dates",
)
CONDITIONS = (MARRIED, USING, MODERN, UNMET)
