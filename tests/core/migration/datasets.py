"""Small data sets for the tests, written on one line."""

from core.dataset import DataSet
from core.migration.data import DATA
from core.notation.table import Table
from core.roles.deriving import dataset_from
from core.survey.survey import Survey
from core.survey.variable import Variable

KOSI = [401, 147, 57, 29, 16, 8, 5, 1]


def typed(text, name="Typed"):
    """Rows are separated by spaces and cells by colons. The number of cells chooses the layout."""
    rows = [row.split(":") for row in text.split()]
    (layout,) = (layout for layout in DATA.layouts if len(layout.columns) == len(rows[0]))
    return DataSet(name, layout.name, Table.of(layout.names, rows))


def listed(columns, **roles):
    """A row for each household, from Variables or arrays by name."""
    variables = (one if isinstance(one, Variable) else Variable.of_numbers(name, one) for name, one in columns.items())
    return dataset_from(Survey("Listed", tuple(variables)), DATA, {"layout": "records", "column": "migrants", **roles})


def rows_by(key, result, table):
    return {row[key]: row for row in result.table(table).records()}


def numbers(result, table, column):
    return [row[column] for row in result.table(table).records()]


def codes(result):
    return {note.code for note in result.notes}
