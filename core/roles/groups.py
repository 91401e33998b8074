"""A column's cells as groups."""

import re
import unicodedata
from dataclasses import replace

import numpy as np

from core.notation.numbers import tidy
from core.problems import quoted
from core.result import Note
from core.roles import clues
from core.roles.cells import RoleColumn
from core.roles.frequencies import filled_down
from core.survey.variable import BLANK, Categories, Mask


def with_merged_cells_filled(cells: RoleColumn) -> RoleColumn:
    """A blank stands for the name above it in a table, and in a list that names each group just once, at its head."""
    variable = cells.variable
    blanks = variable.codes == BLANK
    if cells.shape.is_list:
        if not (blanks.sum() * 2 >= len(variable) > 0 and not blanks[0] and variable.counts.max() == 1):
            return cells
        cells.note("merged", f"A blank in column {cells.name} was taken for the name above it.")
    return replace(cells, variable=replace(variable, codes=filled_down(variable.codes)))


def groups(cells: RoleColumn, kept: Mask) -> Categories:
    names, codes = cells.variable.categories(kept)
    if cells.variable.kind == "text":
        (names, codes), notes = spelt_alike(Categories(names, codes))
        for note in notes:
            cells.note(note.code, note.text)
    # Bare codes would mean nothing in a report, so they take their column's name.
    header = clues.header_of(cells.survey, cells.variable)
    if header and cells.shape.is_list and all(name.isdecimal() for name in names):
        names = tuple(f"{header} = {name}" for name in names)
    return Categories(names, codes)


def spelling_key(name: str) -> str:
    """The same for names that differ only in case, spacing or a last full stop."""
    return re.sub(r"\.0*$", "", unicodedata.normalize("NFKC", tidy(name)).casefold())


def spelt_alike(found: Categories) -> tuple[Categories, list[Note]]:
    """Such names are one, as it was first spelt."""
    keys = list(map(spelling_key, found.names))
    if len(set(keys)) == len(keys):
        return found, []
    codes, first_rows = np.unique(found.codes[found.codes != BLANK], return_index=True)
    first: dict[str, int] = {}
    notes = []
    for code in codes[np.argsort(first_rows)].tolist():
        if (other := first.setdefault(keys[code], code)) != code:
            alike = f"{quoted(found.names[code])} and {quoted(found.names[other])}"
            notes.append(Note("info", "spellings", f"Names spelt alike, such as {alike}, are one group."))
    places = {code: place for place, code in enumerate(sorted(first.values()))}
    merged = np.array([*(places[first[key]] for key in keys), BLANK])
    return Categories(tuple(found.names[code] for code in places), merged[found.codes]), notes[:1]
