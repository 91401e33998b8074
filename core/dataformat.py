"""The tables that an analysis takes, and the shapes in which files hold them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from core.columns import Column, Layout
from core.dataset import DataSet
from core.notation.numbers import written
from core.notation.table import Table
from core.options import Option
from core.progress import Progress, unwatched
from core.records import Records
from core.survey.survey import Survey


class Sums(NamedTuple):
    """What a summed field holds in RowValues: its numbers over all the record's rows."""

    total: float
    squares: float


class RowValues(NamedTuple):
    """The values of a shape's fields in one row of a file, or in several equal rows."""

    values: tuple[Any, ...]  # None for a field that the file lacks
    times: int
    row: int


Record = RowValues  # its released name


@dataclass(frozen=True)
class Field:
    """A column that a shape needs from a file. `setting` names the file's column for it."""

    setting: str
    column: Column
    optional: bool = False  # used only when the user chooses it
    coded: bool = False  # the user's missing codes apply to it
    grouping: bool = False  # names that are spelt alike are one, and value labels stand for codes
    summed: bool = False  # its value is Sums, so that rows which differ only in it count as equal
    stands_for: Callable[[str], float | None] | None = None  # the number meant by a cell such as 2005-06
    known_by: Callable[[str], bool] | None = None  # for a field of text, a test of whether a cell would do
    # It takes several columns, as a comma list or a pattern such as b3_*, and any of their cells may be blank. In a
    # field of text, the analysis reads the variables itself, and a name may stand in a function, as in log(size).
    many: bool = False
    dated: bool = False  # it takes dates or century-month codes
    recognised: bool = False  # though optional, it is taken when a header is one of its column's names
    people: bool = False  # it counts people, so a fraction means that its unit is not known
    # The heading under which the window folds it away. A row needs no value there, unless it is summed.
    section: str = ""
    duration: bool = False  # days and weeks are turned into months
    counts_members: bool = False  # the window offers to fill it by counting the members of each household
    takes_number: bool = False  # a number may be typed in place of a column. The role then has no variables
    nests: bool = False  # among its many columns, a*b puts one within the other, and is not a pattern
    uses: tuple[str, ...] = ()  # the ways in which the user may take a number among its many columns. See choosing.USES
    unit_of: str = ""  # the setting of a role whose unit it has, unless its own header gives one
    named_only: bool = False  # a column that is left over never takes it, and if it is optional is not asked about
    is_condition: bool = False  # it takes a condition, and not a column
    usual_condition: str = ""  # on one variable, as "v502 = 1" is. It is taken unasked if the survey has that variable
    instead_of: str = ""  # the setting of a role that it stands in for, where the survey cannot fill that one
    implies: tuple[tuple[str, str], ...] = ()  # the settings that go with it, unless the user gives others


@dataclass(frozen=True)
class Found:
    """What a file gave."""

    records: Iterator[RowValues]
    headers: Mapping[str, str]  # of the fields that it has, by setting
    settings: Mapping[str, str]
    subdivided: bool  # a column that is not being used splits the classes, so each class stands several times
    rows: Records | None = None  # the same, as arrays, with the design
    progress: Progress = unwatched


@dataclass(frozen=True)
class Shape:
    name: str
    label: str
    fields: tuple[Field, ...]
    build: Callable[[Found], DataSet]
    tallied: bool = False  # the released name of `is_list`
    frequencies: bool = False  # the first field is a class, and the second is how many fall in it
    options: tuple[Option, ...] = ()
    recognises_design: bool = False  # a DHS or MICS design is taken unasked, and not just offered
    companions: Callable[[Survey], Iterable[str]] = lambda _: ()  # the columns that it reads without a role
    households_column: str = ""  # if each row must be a household, the table's column that counts them
    gives_table: bool = True  # false if the analysis reads the records alone, and no small table could stand for them
    least_named: int = 0  # it is tried unasked only if the file or the user names so many of its roles

    @property
    def is_list(self) -> bool:
        """Whether it has a row for each household or birth, and is not yet tallied. There may be millions."""
        return self.tallied


@dataclass(frozen=True, kw_only=True)
class DataFormat:
    layouts: tuple[Layout, ...]
    shapes: tuple[Shape, ...]  # in the order in which they are tried
    prompt: str  # what to do when the table is empty
    optional: bool = False  # the analysis also runs on an empty table
    tally: tuple[str, str] | None = None  # the class and the frequency columns, if digit keys can tally

    def layout(self, name: str) -> Layout:
        return {layout.name: layout for layout in self.layouts}[name]


def dataset_of(layout: Layout, records: Iterable[RowValues]) -> DataSet:
    """An unnamed data set with a row for each record, whose values are in the layout's order."""
    kept = list(records)
    rows = ([written(value) if isinstance(value, float) else value for value in record.values] for record in kept)
    table = replace(Table.of(layout.names, rows), file_rows=tuple(record.row for record in kept))
    return DataSet("", layout.name, table)
