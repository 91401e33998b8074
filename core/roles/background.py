"""The background variables that stand down the side of a survey report's table."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.columns import Column
from core.dataformat import Field
from core.notation.formats import COUNT
from core.presenting.blocks import Block, Level
from core.problems import question, quoted
from core.records import Records
from core.result import Note
from core.roles.assigning import nested_columns
from core.roles.groups import spelt_alike
from core.roles.settings import MISSING
from core.survey.variable import BLANK, Categories, Codes, Mask, Variable, distinct

MOST_LEVELS = 500  # in one block
_FEW_LEVELS = 30  # with no more, a variable is never taken for an identifier

BY = Field(
    "by",
    Column(
        "by",
        "Rows by",
        "Background variables, such as residence and wealth. Each gives a block of rows. "
        "division*rural puts one within the other.",
        required=False,
    ),
    optional=True,
    many=True,
    nests=True,
)


def blocks_of(records: Records) -> list[Block]:
    """Raises InputError for a variable with too many values."""
    if not records.variables.get(BY.setting):
        return []
    chosen = dict.fromkeys(nested_columns(records.survey, BY, records.settings[BY.setting]))
    blocks = [_block(variables, records.kept) for variables in chosen]
    return [replace(block, notes=(*block.notes, *_codes_shown(block, records))) for block in blocks]


def categories_of(variable: Variable, kept: Mask, most: int, setting: str) -> tuple[Categories, list[Note]]:
    """The answers of the kept rows. An identifier is refused before any name is made, since it may have a million."""
    codes = variable.codes[kept]
    counts = np.bincount(codes[codes != BLANK], minlength=len(variable.levels))[~variable.missing_levels]
    values, rows, name = int(np.count_nonzero(counts)), int(counts.sum()), quoted(variable.name)
    if not values:
        raise question(setting, f"{name} has no answers in the rows that are used. Choose another variable.")
    if values > _FEW_LEVELS and 2 * values > rows:
        problem = f"{name} has {COUNT(values)} different values in {COUNT(rows)} rows, as an identifier has."
    elif values > most:
        problem = f"{name} has {COUNT(values)} different values, and a table can show {COUNT(most)}."
    else:
        found = variable.categories(kept)
        return spelt_alike(found) if variable.kind == "text" else (found, [])
    raise question(setting, f"{problem} Choose another variable, or group its values in the Data tab.")


def title_of(variable: Variable) -> str:
    """Its label, which DHS files write with a small first letter, or else its name."""
    return variable.label[:1].upper() + variable.label[1:] or variable.name


def _block(variables: tuple[Variable, ...], kept: Mask) -> Block:
    name = "*".join(variable.name for variable in variables)
    if len(variables) > 2 or len(set(variables)) < len(variables):
        raise question(BY.setting, f"{quoted(name)} cannot be shown. Put one variable within one other, as in a*b.")
    read = [categories_of(variable, kept, MOST_LEVELS, BY.setting) for variable in variables]
    notes = tuple(note for _, own in read for note in own)
    if len(variables) == 1:
        names, codes = read[0][0]
        title, levels = title_of(variables[0]), tuple(map(Level, names))
    else:
        title = f"{title_of(variables[0])} and {variables[1].label or variables[1].name}"
        levels, codes = _nested(name, read[0][0], read[1][0])
    return Block(name, title, levels, codes, variables, int(np.count_nonzero(kept & (codes == BLANK))), notes)


def _codes_shown(block: Block, records: Records) -> Iterator[Note]:
    """The setting's missing codes are the outcome's. Here 99 may be a district, so the user must decide."""
    if not (codes := records.settings.get(MISSING.name)):
        return
    for variable in block.variables:
        rows = variable.also_missing(codes).absent & (block.codes != BLANK)
        for row in np.flatnonzero(rows)[:1].tolist():
            text = (
                f"{quoted(variable.name)} has a row for {quoted(variable.text(row))}, since the missing codes that you "
                "gave are not used for background variables. If it is no answer here too, tick it as missing in the "
                "Data tab, or leave it out with a condition."
            )
            yield Note("warning", "missing_code_shown", text)


def _nested(name: str, outer: Categories, inner: Categories) -> tuple[tuple[Level, ...], Codes]:
    """Only the pairs that some record has."""
    known = (outer.codes != BLANK) & (inner.codes != BLANK)
    pairs, places = distinct(outer.codes[known] * len(inner.names) + inner.codes[known])
    if not len(pairs):
        raise question(BY.setting, f"No row has a value in both variables of {quoted(name)}. Choose others.")
    if len(pairs) > MOST_LEVELS:
        problem = f"{quoted(name)} gives {COUNT(len(pairs))} rows, and a table can show {COUNT(MOST_LEVELS)}."
        raise question(BY.setting, f"{problem} Choose variables with fewer values, or put each in its own block.")
    codes = np.full(len(known), BLANK)
    codes[known] = places
    both = (divmod(pair, len(inner.names)) for pair in pairs.tolist())
    return tuple(Level(inner.names[own], outer.names[within]) for within, own in both), codes
