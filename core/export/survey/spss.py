"""SPSS syntax that reads the CSV file, and applies its labels and missing codes."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby

import numpy as np

from core.export.survey.columns import GUARD, ExportedColumn, one_line
from core.notation.numbers import written

_DATE_FORMATS = {"date": "SDATE10", "month": "MOYR7"}
_FIRST_DAY = date(1582, 10, 14)
_PIECE = 40  # characters of a string on one line, which may have 256 bytes
_LONGEST_LABEL, _LONGEST_VALUE_LABEL, _LONGEST_MISSING_TEXT = 255, 120, 8  # bytes
_MOST_MISSING = 3


def spss_syntax(columns: Sequence[ExportedColumn], file: str, links: Sequence[str] = ()) -> str:
    lines = [
        "* Encoding: UTF-8.",
        "* Run this in the folder of the CSV file, or put the file's whole path after FILE=.",
        "SET DECIMAL=DOT.",
        f"GET DATA /TYPE=TXT /FILE={_string(file)} /ENCODING='UTF8'",
        "  /ARRANGEMENT=DELIMITED /DELCASE=LINE /FIRSTCASE=2 /DELIMITERS=',' /QUALIFIER='\"'",
        "  /VARIABLES=" + "".join(f"\n    {column.name} {_format(column)}" for column in columns) + ".",
        *(line for column in columns for line in _describe(column)),
        *(f"DATAFILE ATTRIBUTE ATTRIBUTE=Link{at}({_string(one_line(text))})." for at, text in enumerate(links, 1)),
        "EXECUTE.",
    ]
    return "\n".join(lines) + "\n"


def _format(column: ExportedColumn) -> str:
    kind, width = column.variable.kind, max((len(cell.encode(errors="replace")) for cell in column.cells), default=1)
    if kind == "text":
        return f"A{min(width, 32767)}"
    if kind in _DATE_FORMATS:
        return _DATE_FORMATS[kind]
    decimals = min(max((len(cell.partition(".")[2]) for cell in column.cells), default=0), 16)
    return f"F{min(max(width + decimals, 8), 40)}.{decimals}"


def _describe(column: ExportedColumn) -> Iterator[str]:
    name = column.name
    if column.guarded:
        yield f"IF (SUBSTR({name}, 1, 1) = {_string(GUARD)}) {name} = SUBSTR({name}, 2)."
    if column.label:
        yield f"VARIABLE LABELS {name} {_string(_cut(column.label, _LONGEST_LABEL))}."
    if formula := one_line(column.variable.formula):
        yield f"VARIABLE ATTRIBUTE VARIABLES={name} ATTRIBUTE=Formula({_string(formula)})."
    if labels := column.labels:
        pairs = (f"{_value(column, at)} {_string(_cut(text, _LONGEST_VALUE_LABEL))}" for at, text in labels.items())
        yield "\n  ".join([f"VALUE LABELS {name}", *pairs]) + "."
    declared, rest = _missing(column)
    if rest:
        values = "\n  ".join(_value(column, level) for level in rest)
        yield "* These codes for no answer are more than SPSS can declare, so they become blanks."
        yield f"RECODE {name} ({values} = {_string('') if column.variable.kind == 'text' else 'SYSMIS'})."
    if declared:
        yield f"MISSING VALUES {name} ({', '.join(declared)})."


def _missing(column: ExportedColumn) -> tuple[list[str], list[int]]:
    """What can be declared, which is three values or a range and one value; and the levels that are left."""
    levels = column.missing
    if column.variable.kind == "text":
        short = [at for at in levels if len(column.variable.level_text(at).encode()) <= _LONGEST_MISSING_TEXT]
        short = short[: _MOST_MISSING - 1]
        return [_string(""), *(_value(column, at) for at in short)], [at for at in levels if at not in short]
    if len(levels) <= _MOST_MISSING:
        return [_value(column, at) for at in levels], []
    run = max(([at for _, at in run] for _, run in groupby(enumerate(levels), lambda pair: pair[1] - pair[0])), key=len)
    rest = sorted(set(levels) - set(run))
    span = f"{_value(column, run[0])} THRU {_value(column, run[-1])}"
    return [span, *(_value(column, at) for at in rest[:1])], rest[1:]


def _value(column: ExportedColumn, level: int) -> str:
    text = column.variable.level_text(level)
    if column.variable.kind in _DATE_FORMATS:
        return written((np.datetime64(text, "D") - np.datetime64(_FIRST_DAY)) / np.timedelta64(1, "s"))
    return _string(one_line(text)) if column.variable.kind == "text" else text


def _string(text: str) -> str:
    pieces = [text[start : start + _PIECE] for start in range(0, len(text), _PIECE)] or [""]
    return " +\n    ".join("'" + piece.replace("'", "''") + "'" for piece in pieces)


def _cut(text: str, most_bytes: int) -> str:
    return text.encode(errors="replace")[:most_bytes].decode(errors="ignore")
