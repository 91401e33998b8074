"""What Tables takes: any survey, or a small table of counts from paper."""

from collections.abc import Iterator
from dataclasses import replace

from core.columns import Column, Layout
from core.dataformat import DataFormat, Field, Found, Shape, dataset_of
from core.dataset import DataSet
from core.notation.numbers import Range
from core.roles.background import BY
from core.roles.design import DESIGN
from core.roles.settings import BLANKS
from core.survey.survey import Survey

ROW = Column("row", "Row", "The row of the table, such as Urban.", required=False, renamable=True)
CATEGORY = Column("category", "Category", "The answer, which is a column of the table.", renamable=True)
COUNT = Column("count", "Count", "How many gave this answer.", Range(least=0, most=1e10, whole=True), totalled=True)
COUNTS = Layout("counts", "Counts", (ROW, CATEGORY, COUNT))

OUTCOME = Field(
    "column",
    Column("column", "Outcome", "Choose what to tabulate. Text and labelled codes give shares, and numbers a mean."),
    coded=True,
    many=True,
    uses=("number", "categories"),
)
CATEGORIES = Field(
    "categories",
    Column("categories", "As categories", "Outcomes whose numbers are codes.", required=False),
    optional=True,
    many=True,
)
SEVERAL = Field(
    "several",
    Column(
        "several",
        "Questions",
        "Outcomes that hold several answers in one cell, such as “radio tv”. Each answer gets its own share.",
        required=False,
    ),
    optional=True,
    many=True,
    section="Several answers",
)


def _choice_columns(survey: Survey) -> Iterator[str]:
    """Beside a question with several answers, Kobo and ODK write a column for each, such as "media/radio"."""
    names = set(survey.names)
    return (name for name in survey.names if any(name.rpartition(mark)[0] in names for mark in "/."))


def _from_counts(found: Found) -> DataSet:
    """The file's headers name the two variables."""
    headers = ((column, found.headers.get(column.name, "")) for column in (ROW, CATEGORY))
    labels = tuple((column.name, header) for column, header in headers if header.lower() not in ("", column.name))
    return replace(dataset_of(COUNTS, found.records), labels=labels)


LIST = Shape(
    "records",
    "One row per record",
    (OUTCOME, CATEGORIES, BY, *DESIGN, SEVERAL),
    lambda _: dataset_of(COUNTS, ()),
    tallied=True,
    options=(BLANKS,),
    recognises_design=True,
    companions=_choice_columns,
    gives_table=False,
)
TABLE = Shape(
    "counts",
    "A line for each cell",
    (
        Field("row", ROW, optional=True, recognised=True),
        Field("category", CATEGORY, coded=True),
        Field("count", COUNT, people=True),
    ),
    _from_counts,
)
DATA = DataFormat(
    layouts=(COUNTS,),
    shapes=(LIST, TABLE),
    prompt="Import a survey, or type a line for each cell of your table: its row, its category and its count.",
)
