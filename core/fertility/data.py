"""The tables that the analysis takes, and how files become them."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from core.columns import Column, Layout
from core.dataformat import DataFormat, Field, Found, RowValues, Shape, dataset_of
from core.dataset import DataSet
from core.fertility.age_table import AGES, AGES_SHAPE
from core.fertility.birth_list import BIRTH_LIST, LONGEST_INTERVAL_YEARS, closed_intervals
from core.histories.fields import LAST_BIRTH, window_option, women_shape
from core.histories.sample import read_histories
from core.notation.numbers import Range
from core.notation.values import class_midpoint
from core.notation.words import words
from core.problems import InputError, question
from core.progress import Progress
from core.reading.settings import choice
from core.records import Records
from core.roles.background import BY
from core.roles.design import DESIGN, GROUP, SECTION
from core.roles.settings import KEEP
from core.roles.units import months_factor, years_factor

INTERVAL_YEARS = Column(
    "interval",
    "Interval, years",
    "Time from one birth to the same woman's next. For a class, give its midpoint, or 5+ for a last one.",
    Range(least=0, above_least=True, most=LONGEST_INTERVAL_YEARS),
    open_class=True,
    headers=(
        *(
            f"{name}{unit}"
            for name in ("interval", "birth interval", "closed birth interval", "interval length")
            for unit in ("", " years", " months", " weeks", " days")
        ),
        *(
            "intervals",
            "midpoint",
            "mid point",
            "months since * birth",
            "years since * birth",
            "* between births",
            "preceding birth interval*",
        ),
    ),
    hints=("years", "months", "gap", "length", "value", "x"),
    foils=("age", "share", "proportion", "prevalence", "rate", "^(?:year|parity|birth order|children)$"),
)
INTERVAL_MONTHS = replace(
    INTERVAL_YEARS, label="Interval, months", range=Range(least=0, above_least=True, most=12 * LONGEST_INTERVAL_YEARS)
)
BIRTHS = Column(
    "births",
    "Births",
    "How many closed birth intervals have that length.",
    Range(least=0, most=1e12, whole=True),
    totalled=True,
    headers=("frequency", "freq"),
    hints=("count", "observed", "women", "mothers", "number", "n", "f"),
)

YEARS = Layout("years", "Intervals in years", (INTERVAL_YEARS, BIRTHS))
MONTHS = Layout("months", "Intervals in months", (INTERVAL_MONTHS, BIRTHS))


def _class_middle(text: str) -> float | None:
    """No interval is under about seven months, so a first class such as "<24" is put at three quarters of its end."""
    first = re.fullmatch(r"(?:<|under|less than|below) ?(\d+(?:\.\d+)?)(?: ?[a-z]+)?", text, re.IGNORECASE)
    return 0.75 * float(first[1]) if first else class_midpoint(text)


_INTERVAL = Field(
    "column", replace(INTERVAL_MONTHS, label="Interval"), coded=True, stands_for=_class_middle, duration=True
)
_WOMAN = Column(
    "woman",
    "Woman",
    "What tells one woman from another.",
    headers=(
        *("caseid", "case id", "woman id", "mother id", "mother", "respondent id", "parent index", "submission id"),
        "ln",  # in MICS, where it counts within the household
    ),
    hints=("id",),
)
# Some surveys number women only within a household, and households only within a cluster.
_HOUSEHOLD = Field("household", Column("household", "Household", "The woman's household."), optional=True)
_HER_INTERVALS = Field(
    "woman",
    replace(_WOMAN, help=f"{_WOMAN.help} Her several intervals then count as a cluster."),
    optional=True,
    section=SECTION,
)
_BIRTH_DATE = Column(
    "birth_date",
    "Birth date",
    "A century-month code or a calendar date.",
    headers=(
        *("b3", "bh4c", "dob", "born", "birth", "birthdate", "date birth", "cmc", "birth cmc", "date birth cmc"),
        *("child dob", "dob child", "child birth date", "date birth child", "child s date birth", "child date birth"),
    ),
    hints=("date",),
)
_UNIT = choice("unit", "Unit", "What the file's intervals are measured in.", {"years": "Years", "months": "Months"})
_LONGEST_USUAL_YEARS = 8

WINDOW = window_option(36)


def _from_frequencies(found: Found) -> DataSet:
    records = list(found.records)
    return dataset_of(_layout(found, records), records)


def _from_intervals(found: Found) -> DataSet:
    tally: Counter[float] = Counter()
    first_rows: dict[float, int] = {}
    for (interval, *_), times, row in found.records:
        tally[interval] += times
        first_rows.setdefault(interval, row)
    records = [RowValues((interval, tally[interval]), 1, first_rows[interval]) for interval in sorted(tally)]
    return dataset_of(_layout(found, records), records)


def _from_histories(found: Found) -> DataSet:
    assert found.rows is not None
    intervals = closed_intervals(found.rows)
    if not len(intervals.lengths) and found.settings.get(KEEP.name):
        text = "No birth that meets the condition follows an earlier birth, so there are no intervals. Change it."
        raise question(KEEP.name, text)
    if not len(intervals.lengths):
        raise InputError(
            "No woman has two birth dates, so there are no intervals. "
            "Check the chosen columns, and that each birth has a row of its own."
        )
    return _tabulated(intervals.lengths, MONTHS if intervals.in_months else YEARS)


def _from_women(records: Records, progress: Progress) -> DataSet:
    gaps = read_histories(records, WINDOW).women.confinements.gaps
    progress(1)
    return _tabulated(gaps[gaps <= 12 * LONGEST_INTERVAL_YEARS], MONTHS)


def _tabulated(intervals: NDArray[np.float64], layout: Layout) -> DataSet:
    lengths, births = np.unique(intervals, return_counts=True)
    pairs = zip(lengths.tolist(), births.tolist(), strict=True)
    return dataset_of(layout, (RowValues(pair, 1, row) for row, pair in enumerate(pairs, 1)))


def _layout(found: Found, records: list[RowValues]) -> Layout:
    """Years or months, by the setting, the header, intervals too short to be months, or the title."""
    said = found.settings.get("unit") or words(found.headers["column"])
    if re.search(r"\b(?:months?|mths?|mois|b11)\b", said) or months_factor(found.headers["column"]) < 1:
        return MONTHS
    short = sum(births for (interval, births), _, _ in records if interval <= _LONGEST_USUAL_YEARS)
    if re.search(r"\b(?:years?|yrs?|ans)\b", said) or short * 2 >= sum(record.values[1] for record in records):
        return YEARS
    if found.rows and years_factor(found.rows.survey.origin.title) == years_factor("months"):
        return MONTHS
    raise question("unit", f"Most intervals are above {_LONGEST_USUAL_YEARS}. Choose their unit: months or years.")


DATA = DataFormat(
    layouts=(YEARS, MONTHS, AGES),
    shapes=(
        Shape(
            "frequencies",
            "A frequency table of intervals",
            (_INTERVAL, Field("frequency", BIRTHS)),
            _from_frequencies,
            frequencies=True,
            options=(_UNIT,),
        ),
        Shape(
            "records",
            "One row per interval",
            (_INTERVAL, GROUP, *DESIGN, _HER_INTERVALS),
            _from_intervals,
            tallied=True,
            options=(_UNIT,),
        ),
        Shape(
            BIRTH_LIST,
            "Birth histories: one row per birth",
            (Field("woman", _WOMAN), Field("birth_date", _BIRTH_DATE, dated=True), _HOUSEHOLD, GROUP, *DESIGN),
            _from_histories,
            tallied=True,
        ),
        AGES_SHAPE,
        women_shape(_from_women, WINDOW, LAST_BIRTH, BY),
    ),
    prompt="Optional: import a women's survey, or choose the columns and type births by age or birth intervals.",
    optional=True,
)
