"""A named table with its source."""

import csv
from dataclasses import dataclass

import resources
from core.result import Note
from core.table import Table


@dataclass(frozen=True)
class DataSet:
    name: str
    layout: str
    table: Table
    source: str = ""
    notes: tuple[Note, ...] = ()  # what its import left out or doubted
    labels: tuple[tuple[str, str], ...] = ()  # the user's own headings, each after its column's name


def example(name: str, layout: str, file: str, source: str) -> DataSet:
    """A data set from resources/examples: a CSV file whose header holds the layout's column names."""
    header, *rows = csv.reader(resources.text("examples", file).splitlines())
    return DataSet(name, layout, Table.of(header, rows), source)
