"""A named table with its source."""

import csv
from dataclasses import dataclass

import resources
from core.result import Note
from core.survey.survey import Survey
from core.table import Table


@dataclass(frozen=True)
class DataSet:
    name: str
    layout: str
    table: Table
    source: str = ""
    notes: tuple[Note, ...] = ()  # what its import left out or doubted
    labels: tuple[tuple[str, str], ...] = ()  # the user's own headings, each after its column's name
    # With a survey, the table is what these roles give, and it may be left empty until then.
    survey: Survey | None = None
    roles: tuple[tuple[str, str], ...] = ()  # settings and their texts
    options: tuple[tuple[str, str], ...] = ()  # the analysis's options that belong to this data, and their texts


def example(name: str, layout: str, file: str, source: str) -> DataSet:
    """A data set from resources/examples: a CSV file whose header holds the layout's column names."""
    header, *rows = csv.reader(resources.text("examples", file).splitlines())
    return DataSet(name, layout, Table.of(header, rows), source)
