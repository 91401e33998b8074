"""The tables that the analysis takes, and how files become them."""

from core.columns import Column, Layout
from core.dataformat import DataFormat, Field, RowValues, Shape, dataset_of
from core.dataset import DataSet
from core.histories.fields import AGE_AT_DEATH, ALIVE, window_option, women_shape
from core.histories.sample import read_histories
from core.notation.numbers import Range
from core.progress import Progress
from core.records import Records
from core.sterilization.observed.conditions import STERILIZED, WANTS_NO_MORE
from core.sterilization.observed.survey import yearly_rates
from core.sterilization.options import MOST_CHILDREN

WINDOW = window_option(60)

_RATE = Range(least=0, most=100, share=True)
_EVENTS = Range(least=0, most=1e12, whole=True)

CHILDREN = Column(
    "children",
    "Children",
    "A mother's number of surviving children.",
    Range(least=0, most=MOST_CHILDREN, whole=True),
    open_class=True,
    headers=(
        "parity",
        "surviving",
        "surviving children",
        "living children",
        "children alive",
        "enfants",
        "family size",
    ),
    hints=("state", "j"),
)
# Rates and counts may be blank, since only the states between the limits need them.
BIRTH_RATE = Column(
    "birth_rate",
    "Birth rate",
    "Births a year to a mother with that many children.",
    _RATE,
    required=False,
    headers=("birth rates", "birthrate", "fertility rate", "births woman year", "births year", "births woman"),
    hints=("births", "birth", "fertility", "b"),
)
DEATH_RATE = Column(
    "death_rate",
    "Death rate",
    "Child deaths a year to a mother with that many children.",
    _RATE,
    required=False,
    headers=("death rates", "deathrate", "child death rate", "mortality rate", "deaths woman year", "deaths year"),
    hints=("deaths", "death", "mortality", "child deaths", "d"),
)
BIRTHS = Column(
    "births",
    "Births",
    "Births to mothers who had that many children.",
    _EVENTS,
    required=False,
    totalled=True,
    headers=("live births", "naissances"),
)
DEATHS = Column(
    "deaths",
    "Deaths",
    "Deaths of children whose mothers had that many.",
    _EVENTS,
    required=False,
    totalled=True,
    headers=("child deaths", "deces"),
)
WOMAN_YEARS = Column(
    "woman_years",
    "Woman-years",
    "Years that mothers were observed with that many children.",
    Range(least=0, most=1e12),
    required=False,
    totalled=True,
    headers=(
        *(
            f"{who} {time}{what}"
            for who in ("woman", "women", "person")
            for time in ("years", "months")
            for what in ("", " exposure")
        ),
        *("womanyears", "exposure", "years exposure", "months exposure", "exposure years", "exposure months"),
    ),
    hints=("years",),
    foils=("mothers", "sample", r"^(?:\w+ of )?women$"),
)

RATES = Layout("rates", "Yearly rates", (CHILDREN, BIRTH_RATE, DEATH_RATE))
COUNTS = Layout("counts", "Births, deaths and woman-years", (CHILDREN, BIRTHS, DEATHS, WOMAN_YEARS))


def _shape(layout: Layout) -> Shape:
    measured = (Field(f"{column.name}_column", column, coded=True) for column in layout.columns[1:])
    fields = (Field("column", CHILDREN), *measured)
    return Shape(layout.name, layout.label, fields, lambda found: dataset_of(layout, found.records))


def _from_women(records: Records, progress: Progress) -> DataSet:
    histories = read_histories(records, WINDOW)
    progress(1)
    rates = yearly_rates(histories)
    rows = (
        (state, round(birth, 4), round(death, 4)) for state, (birth, death) in rates.items() if state <= MOST_CHILDREN
    )
    return dataset_of(RATES, (RowValues(values, 1, row) for row, values in enumerate(rows, 1)))


DATA = DataFormat(
    layouts=(RATES, COUNTS),
    shapes=(
        _shape(RATES),
        _shape(COUNTS),
        women_shape(_from_women, WINDOW, ALIVE, AGE_AT_DEATH, STERILIZED, WANTS_NO_MORE),
    ),
    prompt="Import a women's survey, or type or paste a row for each number of children, with its rates or counts.",
)
