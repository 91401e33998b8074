"""The tables that the analysis takes, and how files become them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from core.columns import Column, Layout
from core.dataformat import DataFormat, Field, Found, Record, Shape, dataset_of
from core.dataset import DataSet
from core.formats import listed
from core.notation.numbers import AtLeast, Range
from core.problems import InputError
from core.reading.sheet import MOST_TABLE_ROWS
from core.result import Note

MOST_MIGRANTS = 10_000

MIGRANTS = Column(
    "migrants",
    "Migrants",
    "Adult migrants in the household. Write 8+ for a last class of 8 or more.",
    Range(least=0, most=MOST_MIGRANTS, whole=True),
    open_class=True,
    renamable=True,
    headers=("migrants", "migrant", "emigrants", "emigres", "migrantes", "प्रवासी", "value", "x", "k", "class"),
)
HOUSEHOLDS = Column(
    "households",
    "Households",
    "How many households have that many migrants.",
    Range(least=0, most=1e12, whole=True),
    totalled=True,
    renamable=True,
    headers=(
        "frequency",
        "freq",
        "households",
        "observed",
        "families",
        "menages",
        "hogares",
        "परिवार",
        "count",
        "n",
        "n %",
        "f",
    ),
)
GROUP = Column("group", "Group", "The village, district or other group that the row belongs to.")
WEIGHTS = Column("weights", "Σ weight", "Sum of these households' survey weights.", Range(least=0, most=1e30))
SQUARES = Column(
    "squared_weights",
    "Σ weight²",
    "Sum of the squares of these households' survey weights, for Kish's effective sample size.",
    Range(least=0, most=1e60),
)

COUNTS = Layout("counts", "Counts", (MIGRANTS, HOUSEHOLDS))
GROUPED = Layout("grouped", "Counts by group", (GROUP, MIGRANTS, HOUSEHOLDS))
WEIGHTED = Layout("weighted", "Weighted counts", (MIGRANTS, HOUSEHOLDS, WEIGHTS, SQUARES))
GROUPED_WEIGHTED = Layout("grouped_weighted", "Weighted counts by group", (GROUP, *WEIGHTED.columns))

_WEIGHT = Column("weight", "Survey weight", "Each household's weight.", Range(least=0, most=1e15))
_EXTRAS = (Field("group", GROUP, optional=True, grouping=True), Field("weight", _WEIGHT, optional=True, summed=True))
_USUAL_CODES = frozenset({77, 88, 95, 96, 97, 98, 99, 888, 997, 998, 999, 9998, 9999})


def _from_frequencies(found: Found) -> DataSet:
    records = _with_groups_filled(found.records)
    if found.subdivided or "weight" in found.headers:
        return _tallied(found, records)
    # A count that stands twice is kept, so that the analysis can point to its row.
    layout = GROUPED if "group" in found.headers else COUNTS
    return dataset_of(
        layout,
        (
            Record((group, migrants, households)[layout is COUNTS :], 1, row)
            for (migrants, households, group, _), _, row in records
        ),
    )


def _with_groups_filled(records: Iterable[Record]) -> Iterator[Record]:
    """Printed and pivot tables name a group only in its first row."""
    above = None
    for (migrants, households, group, weights), times, row in records:
        above = group or above
        yield Record((migrants, households, above, weights), times, row)


def _from_households(found: Found) -> DataSet:
    rows = (Record((migrants, 1, *extras), times, row) for (migrants, *extras), times, row in found.records)
    dataset = _tallied(found, rows)
    column = dataset.table.columns.index(MIGRANTS.name)
    counts = {int(row[column].rstrip("+")) for row in dataset.table.rows}
    highest = max(counts - _USUAL_CODES, default=0)
    if codes := [str(code) for code in sorted(counts & _USUAL_CODES) if code > 2 * highest]:
        text = (
            f"Counts of {listed(codes)} stand far above the rest. If they mean no answer, give them as missing codes."
        )
        return replace(dataset, notes=(Note("warning", "missing_codes", text),))
    return dataset


def _tallied(found: Found, records: Iterable[Record]) -> DataSet:
    """Add up households, weights and squared weights for each group and count."""
    sums: dict[tuple[str, float, bool], list[float]] = {}
    first_rows = {}
    for (migrants, households, group, weights), times, row in records:
        key = (group or "", migrants, isinstance(migrants, AtLeast))
        if key not in sums:
            sums[key], first_rows[key] = [0.0, 0.0, 0.0], row
            if len(sums) > MOST_TABLE_ROWS:
                raise InputError(f"The groups make more than {MOST_TABLE_ROWS:,} rows. Choose a column with fewer.")
        cell = sums[key]
        cell[0] += households * times
        if weights:
            cell[1] += households * weights.total
            cell[2] += households * weights.squares
    grouped, weighted = "group" in found.headers, "weight" in found.headers
    layout = (GROUPED_WEIGHTED if grouped else WEIGHTED) if weighted else (GROUPED if grouped else COUNTS)
    # Bare codes would mean nothing in a report, so they take their column's name.
    coded = found.headers.get("group") and all(group.isdecimal() for group, _, _ in sums)
    prefix = f"{found.headers['group']} = " if coded else ""
    return dataset_of(
        layout,
        (
            Record((prefix + key[0],) * grouped + (key[1], *_cells(sums[key], weighted)), 1, first_rows[key])
            for key in sorted(sums, key=lambda key: (key[0].zfill(20) if key[0].isdecimal() else key[0], key[1:]))
        ),
    )


def _cells(sums: list[float], weighted: bool) -> list[float]:
    """Sums of weights keep ten digits, since any more would only widen the table."""
    households, *weights = sums
    return [households, *(float(f"{total:.10g}") for total in weights if weighted)]


DATA = DataFormat(
    layouts=(COUNTS, GROUPED, WEIGHTED, GROUPED_WEIGHTED),
    shapes=(
        Shape(
            "frequencies",
            "A frequency table",
            (Field("column", MIGRANTS, coded=True), Field("frequency", HOUSEHOLDS), *_EXTRAS),
            _from_frequencies,
            frequencies=True,
        ),
        Shape(
            "records",
            "One row per household",
            (Field("column", MIGRANTS, coded=True), *_EXTRAS),
            _from_households,
            tallied=True,
        ),
    ),
    tally=(MIGRANTS.name, HOUSEHOLDS.name),
    prompt="Type, paste or import how many households have 0, 1, 2, … migrants.",
)
