"""The table of women and last year's births by age, as a census or a district's tally gives it."""

import re
from typing import NamedTuple

from core.columns import Column, Layout
from core.dataformat import Field, Shape, dataset_of
from core.notation.numbers import Range, tidy

_AGES = re.compile(r"(?:age[ds]? )?(\d\d)(?: ?(?:-|—|to|à|a) ?(\d\d))?(?: ?(?:years|yrs|ans|años))?", re.IGNORECASE)


class WrittenAges(NamedTuple):
    first: int
    last: int | None  # None if only the first is written


def written_ages(text: str) -> WrittenAges | None:
    found = _AGES.fullmatch(tidy(text))
    return WrittenAges(int(found[1]), int(found[2]) if found[2] else None) if found else None


AGE = Column(
    "age",
    "Age group",
    "The women's age in completed years, such as 15-19.",
    headers=("ages", "age groups", "age mother", "mother s age", "age women", "age woman", "groupe d age", "edad"),
)
# A row may be blank in both, so that the window's row for 45–49 need not be deleted.
WOMEN = Column(
    "women",
    "Women",
    "All women of that age, whether or not they are married or have children.",
    Range(least=0, most=1e12),
    required=False,
    totalled=True,
    headers=("all women", "females", "female population", "woman years", "femmes", "mujeres"),
    foils=("married", "mothers", "with", "pregnant"),
)
RECENT_BIRTHS = Column(
    "recent_births",
    "Births in a year",
    "Their live births in the last 12 months.",
    Range(least=0, most=1e12, whole=True),
    required=False,
    totalled=True,
    headers=("births", "live births", "naissances", "nacimientos", "*births* last year", "*births* 12 months*"),
    foils=(
        *(
            "ever",
            "ceb",
            "surviving",
            "rates?",
            "asfr",
            "per",
            "deaths?",
            r"still\w*",
            "(?:fe)?males?",
            "girls",
            "boys",
        ),
        *(r"(?!12 )\d+ months", r"(?:\d+|two|three|five) years"),
    ),
)
AGES = Layout(
    "ages",
    "Women and births by age",
    (AGE, WOMEN, RECENT_BIRTHS),
    usual_classes=tuple(f"{age}-{age + 4}" for age in range(15, 50, 5)),
)
AGES_SHAPE = Shape(
    AGES.name,
    "Women and last year's births, by age",
    (
        Field("age_column", AGE, known_by=lambda text: written_ages(text) is not None),
        Field("women_column", WOMEN, coded=True, people=True, named_only=True),
        Field("births_column", RECENT_BIRTHS, coded=True, people=True, named_only=True),
    ),
    lambda found: dataset_of(AGES, found.records),
    least_named=2,
)
