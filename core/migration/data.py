"""The tables that the analysis takes, and how files become them."""

from collections.abc import Iterable
from dataclasses import replace

from core.columns import Column, Layout
from core.dataformat import DataFormat, Field, Found, RowValues, Shape, dataset_of
from core.dataset import DataSet
from core.notation.numbers import AtLeast, Range
from core.problems import InputError
from core.roles import design, rosters
from core.roles.deriving import MOST_TABLE_ROWS

MOST_MIGRANTS = 10_000

MIGRANTS = Column(
    "migrants",
    "Migrants",
    "Adult migrants in the household. Write 8+ for a last class of 8 or more.",
    Range(least=0, most=MOST_MIGRANTS, whole=True),
    open_class=True,
    renamable=True,
    headers=(
        *("migrant", "emigrants", "emigres", "migrantes", "प्रवासी", "out migrants", "outmigrants", "adult migrants"),
        *("adult out migrants", "migrant members", "hh migrants", "household migrants", "migrants hh"),
        *("migrants household", "adult migrants household", "migrants family", "migrants last *", "migrants past *"),
    ),
    hints=("value", "x", "k", "class"),
    foils=("^(?:year|age)$", "^(?:any|has|whether)"),
)
HOUSEHOLDS = Column(
    "households",
    "Households",
    "How many households have that many migrants.",
    Range(least=0, most=1e12, whole=True),
    totalled=True,
    renamable=True,
    headers=("frequency", "frequencies", "freq", "hhs", "families", "menages", "hogares", "परिवार", "effectif"),
    hints=("count", "n", "f", "o", "number", "observed", "household", "hh", "total"),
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

COUNTED = "column"  # the setting that names the column of counts


def _covariate_role(setting: str, label: str, help: str, range: Range | None = None, many: bool = False) -> Field:
    return Field(setting, Column(setting, label, help, range, False), optional=True, many=many, section="Covariates")


COVARIATES = replace(
    _covariate_role(
        "covariates", "Covariates", "What may go with the count, in a regression. log(name) is a logarithm.", many=True
    ),
    uses=("number", "log", "categories"),
)
CATEGORIES = _covariate_role(
    "categories", "As categories", "Covariates whose numbers are codes. Text and labelled codes always are.", many=True
)
EXPOSURE = _covariate_role(
    "exposure",
    "Exposure",
    "What the count grows in proportion to, such as the household's size.",
    Range(least=0, above_least=True, most=1e15),
)
PREDICT = _covariate_role(
    "predict", "Main covariate", "The one that the finding and the predictions compare. With none, it is the strongest."
)

_COUNT = Field(COUNTED, MIGRANTS, coded=True, counts_members=True)
_GROUP = Field("group", GROUP, optional=True, grouping=True)  # a row with no group is left out


def _from_frequencies(found: Found) -> DataSet:
    if found.subdivided or "weight" in found.headers:
        return _tallied(found, found.records)
    # A count that stands twice is kept, so that the analysis can point to its row.
    layout = GROUPED if "group" in found.headers else COUNTS
    return dataset_of(
        layout,
        (
            RowValues((migrants, households) if layout is COUNTS else (group, migrants, households), 1, row)
            for (migrants, households, group, _), _, row in found.records
        ),
    )


def _from_households(found: Found) -> DataSet:
    rows = (
        RowValues((count, 1, group, weights), times, row) for (count, group, weights, *_), times, row in found.records
    )
    return _tallied(found, rows)


def _tallied(found: Found, records: Iterable[RowValues]) -> DataSet:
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
    places = {name: at for at, name in enumerate(found.rows.groups.names)} if found.rows and found.rows.groups else {}
    rows = []
    for key in sorted(sums, key=lambda key: (places.get(key[0], 0), key[1:])):
        cells = (key[1], *_cells(sums[key], weighted))
        rows.append(RowValues((key[0], *cells) if grouped else cells, 1, first_rows[key]))
    return dataset_of(layout, rows)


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
            (Field(COUNTED, MIGRANTS, coded=True), Field("frequency", HOUSEHOLDS, people=True), _GROUP, design.WEIGHT),
            _from_frequencies,
            frequencies=True,
        ),
        Shape(
            "records",
            "One row per household",
            (_COUNT, _GROUP, *design.DESIGN, COVARIATES, CATEGORIES, PREDICT, EXPOSURE),
            _from_households,
            tallied=True,
            options=(rosters.EACH_ROW,),
            companions=rosters.telling_names,
            households_column=HOUSEHOLDS.name,
        ),
    ),
    tally=(MIGRANTS.name, HOUSEHOLDS.name),
    prompt="Type, paste or import how many households have 0, 1, 2, … migrants.",
)
