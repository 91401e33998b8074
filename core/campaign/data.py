"""The tables that the analysis takes, and how files become them."""

from dataclasses import replace

from core.columns import Column, Layout
from core.dataformat import DataFormat, Field, Found, Record, Shape, dataset_of
from core.dataset import DataSet
from core.notation.numbers import Range
from core.notation.values import decimal_year

YEAR = Column(
    "year",
    "Year",
    "When the survey was taken. The years need not be evenly spaced.",
    Range(least=0, most=3000),
    headers=("year", "years", "yr", "time", "t", "annee", "ano", "jahr", "date"),
)
POPULATION = Column(
    "population",
    "Population",
    "People of reproductive age, adopters and non-adopters together.",
    Range(least=0, above_least=True, most=1e11),
    headers=("population", "pop", "women", "femmes", "mujeres", "couples", "total", "people", "size", "n"),
)
SHARE = Column(
    "share",
    "Share adopting",
    "The share of them who use contraception, as 0.07 or 7%.",
    Range(least=0, above_least=True, most=1, below_most=True, share=True),
    headers=("share", "proportion", "prevalence", "percent", "%", "cpr", "adopters", "adopting", "using", "rate"),
)

SERIES = Layout("series", "Surveys", (YEAR, POPULATION, SHARE))

_ADOPTERS = replace(POPULATION, name="adopters", label="Adopters", headers=("adopters", "users", "acceptors"))
_SURVEY = (Field("year_column", YEAR, stands_for=decimal_year), Field("population_column", POPULATION, coded=True))


def _from_adopters(found: Found) -> DataSet:
    shares = (Record((year, people, adopters / people), 1, row) for (year, people, adopters), _, row in found.records)
    return dataset_of(SERIES, shares)


DATA = DataFormat(
    layouts=(SERIES,),
    shapes=(
        Shape(
            "series",
            "One row per survey",
            (*_SURVEY, Field("column", SHARE, coded=True)),
            lambda found: dataset_of(SERIES, found.records),
        ),
        Shape(
            "adopters",
            "One row per survey, with the number of adopters",
            (*_SURVEY, Field("adopters_column", _ADOPTERS, coded=True)),
            _from_adopters,
        ),
    ),
    prompt="Type, paste or import each survey's year, population and share of adopters.",
)
