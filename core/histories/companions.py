"""Columns that have no role, but are read when a women's survey has them."""

from typing import NamedTuple

from core.columns import Column
from core.roles.headers import named
from core.survey.survey import Survey
from core.survey.variable import Variable

# MICS asks for it in a question whose number changes between rounds, so that one is known by its label.
_EVER_BORN = Column(
    "children_ever_born",
    "Children ever born",
    "How many live births she has had.",
    headers=("v201", "ceb", "total children ever born"),
)


class Breakdown(NamedTuple):
    """A way to split the women for which DHS gives an all-women factor."""

    subject: str
    variables: tuple[str, ...]


COUNTRY = "v000"  # DHS's code for the country and the phase, such as NP7
WHOLE_SAMPLE_FACTOR = "awfactt"
BREAKDOWNS = {
    "awfactu": Breakdown("residence", ("v025", "v102")),
    "awfactr": Breakdown("region", ("v024", "v101")),
    "awfacte": Breakdown("education", ("v106",)),
    "awfactw": Breakdown("wealth", ("v190",)),
}


def children_ever_born(survey: Survey) -> list[Variable]:
    return named(survey.variables, _EVER_BORN)


def dhs_factors(survey: Survey) -> dict[str, Variable]:
    """By their names in lower case."""
    known = {WHOLE_SAMPLE_FACTOR, *BREAKDOWNS}
    return {each.name.lower(): each for each in survey.variables if each.name.lower() in known}


def companions(survey: Survey) -> list[str]:
    """The names of all of them. A preview will do."""
    return [each.name for each in (*children_ever_born(survey), *dhs_factors(survey).values())]
