"""The tables that the analysis takes, and how files become them."""

import re
from collections import Counter
from dataclasses import replace

from core.columns import Column, Layout
from core.dataformat import DataFormat, Field, Found, Record, Shape, dataset_of
from core.dataset import DataSet
from core.fertility.histories import LONGEST_INTERVAL_YEARS, birth_gaps, is_birth_date
from core.notation.dates import ORDERS
from core.notation.numbers import Range
from core.notation.values import class_midpoint
from core.notation.words import words
from core.problems import InputError, question
from core.roles.settings import choice

INTERVAL_YEARS = Column(
    "interval",
    "Interval, years",
    "Time from one birth to the same woman's next. For a class of intervals, give its midpoint.",
    Range(least=0, above_least=True, most=LONGEST_INTERVAL_YEARS),
    headers=("interval", "intervals", "midpoint", "years", "months", "gap", "length", "value"),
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
    headers=("births", "frequency", "freq", "count", "observed", "women", "n", "f"),
)

YEARS = Layout("years", "Intervals in years", (INTERVAL_YEARS, BIRTHS))
MONTHS = Layout("months", "Intervals in months", (INTERVAL_MONTHS, BIRTHS))

_INTERVAL = Field("column", replace(INTERVAL_MONTHS, label="Interval"), coded=True, stands_for=class_midpoint)
_WOMAN = Column(
    "woman",
    "Woman",
    "What tells one woman from another.",
    headers=("caseid", "case id", "woman id", "mother id", "mother", "id"),
)
# Some surveys number women only within a household, and households only within a cluster.
_WITHIN = tuple(
    Field(name, Column(name, name.capitalize(), f"The woman's {name}."), optional=True)
    for name in ("household", "cluster")
)
_BIRTH_DATE = Column(
    "birth_date", "Birth date", "A century-month code or a calendar date.", headers=("b3", "dob", "born", "date", "cmc")
)
_UNIT = choice("unit", "Unit", "What the file's intervals are measured in.", {"years": "Years", "months": "Months"})
_DATE_ORDER = choice("date_order", "Date order", "Settles dates such as 03/04/2019.", ORDERS)
_LONGEST_USUAL_YEARS = 8


def _from_frequencies(found: Found) -> DataSet:
    records = list(found.records)
    return dataset_of(_layout(found, records), records)


def _from_intervals(found: Found) -> DataSet:
    tally: Counter[float] = Counter()
    first_rows: dict[float, int] = {}
    for (interval,), times, row in found.records:
        tally[interval] += times
        first_rows.setdefault(interval, row)
    records = [Record((interval, tally[interval]), 1, first_rows[interval]) for interval in sorted(tally)]
    return dataset_of(_layout(found, records), records)


def _from_histories(found: Found) -> DataSet:
    gaps, in_months = birth_gaps(found.records, found.headers["birth_date"], found.settings.get("date_order", ""))
    if not gaps:
        raise InputError(
            "No woman has two birth dates, so there are no intervals. "
            "Check the chosen columns, and that each birth has a row of its own."
        )
    records = (Record(gap, 1, row) for row, gap in enumerate(sorted(gaps.items()), 1))
    return dataset_of(MONTHS if in_months else YEARS, records)


def _layout(found: Found, records: list[Record]) -> Layout:
    """Years or months, by the setting, the header, or intervals too short to be months."""
    said = found.settings.get("unit") or words(found.headers["column"])
    if re.search(r"\b(?:months?|mths?|mois|b11)\b", said):
        return MONTHS
    short = sum(births for (interval, births), _, _ in records if interval <= _LONGEST_USUAL_YEARS)
    if re.search(r"\b(?:years?|yrs?|ans)\b", said) or short * 2 >= sum(record.values[1] for record in records):
        return YEARS
    raise question("unit", f"Most intervals are above {_LONGEST_USUAL_YEARS}. Choose their unit: months or years.")


DATA = DataFormat(
    layouts=(YEARS, MONTHS),
    shapes=(
        Shape(
            "frequencies",
            "A frequency table of intervals",
            (_INTERVAL, Field("frequency", BIRTHS)),
            _from_frequencies,
            frequencies=True,
            options=(_UNIT,),
        ),
        Shape("records", "One row per interval", (_INTERVAL,), _from_intervals, tallied=True, options=(_UNIT,)),
        Shape(
            "histories",
            "Birth histories: one row per birth",
            (Field("woman", _WOMAN), Field("birth_date", _BIRTH_DATE, coded=True, known_by=is_birth_date), *_WITHIN),
            _from_histories,
            tallied=True,
            options=(_DATE_ORDER,),
        ),
    ),
    prompt="Optional: type, paste or import closed birth intervals to estimate from your own data.",
    optional=True,
)
