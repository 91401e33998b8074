"""A named table with its source, and all else that belongs to it."""

import csv
import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import resources
from core.notation.table import Table
from core.result import Note
from core.survey.survey import Survey


class Verification(NamedTuple):
    """The mark of a double entry. It holds only while the table is as it was left."""

    fingerprint: str
    layout: str
    cells: int
    differed: int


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
    compared: tuple[str, ...] = ()  # names of the data sets to set beside this one
    original: str = ""  # the fingerprint of an example or import as it came, or of what the roles gave
    verification: Verification | None = None
    second_entry: Table | None = None  # of a verification that is not finished
    subset: str = ""  # the filter that the table was made with, in words: “Area” is “Rural”

    @cached_property
    def fingerprint(self) -> str:
        """The same for tables whose filled cells are the same."""
        text = "\n".join("\t".join(row).rstrip("\t") for row in self.table.rows if any(row))
        return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]

    @property
    def edited(self) -> bool:
        """Whether it is no longer what its source gave."""
        if self.survey:
            return self.survey.edited and bool(self.survey.origin.source)
        return bool(self.original) and self.original != self.fingerprint

    @property
    def remarks(self) -> str:
        """What must be said beside the source."""
        said = ["Edited since it was taken from this source."] if self.edited else []
        if (mark := self.verification) and (mark.fingerprint, mark.layout) == (self.fingerprint, self.layout):
            rate = f"{mark.differed:,} of {mark.cells:,} cells differed ({mark.differed / max(mark.cells, 1):.1%})"
            said.append(f"Verified by double entry: {rate}.")
        return " ".join(said)

    def as_original(self) -> "DataSet":
        """The table as it stands is what the source gave."""
        return self if self.survey else replace(self, original=self.fingerprint)

    def as_verified(self, cells: int, differed: int) -> "DataSet":
        mark = Verification(self.fingerprint, self.layout, cells, differed)
        return replace(self, verification=mark, second_entry=None)


def example(name: str, layout: str, file: str, source: str) -> DataSet:
    """A data set from resources/examples: a CSV file whose header holds the layout's column names."""
    header, *rows = csv.reader(resources.text("examples", file).splitlines())
    return DataSet(name, layout, Table.of(header, rows), source).as_original()
