"""What a workbook's Codebook and Form sheets say of each table in it. The user may have edited either."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from core.notation.formats import listed
from core.problems import quoted
from core.reading.exported import layout
from core.reading.grid import Row, cell
from core.result import Note
from core.survey.fieldwork import Question
from core.survey.types import TYPES

_TITLE_ROWS = 20  # that may stand above a header
_NEEDED = (layout.QUESTION, layout.TYPE, layout.MISSING, layout.CODE, layout.LABEL)
_TYPES = {text.casefold(): type for type, text in TYPES.items()}

Rules = TypeVar("Rules", bound=Question)


@dataclass
class Entry:
    """Of one variable."""

    label: str = ""
    type: str = ""  # blank if it is not known
    missing: str = ""
    formula: str = ""
    value_labels: dict[str, str] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)


@dataclass
class Description:
    """Of one table."""

    entries: dict[str, Entry] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)


def is_codebook(rows: Sequence[Row]) -> bool:
    """Other people's workbooks have codebooks too, so it must have a title that only ours would have."""
    return any(layout.VARIABLE in row and {layout.QUESTION, layout.RULES} & set(row) for row in rows[:_TITLE_ROWS])


def descriptions(codebook: Sequence[Row], form: Sequence[Row], notes: list[Note]) -> dict[str, Description]:
    """By the name that each sheet was given, with the main one first."""
    tables = {layout.DATA: Description()}
    sheet, name, lines = layout.DATA, "", list(_lines(codebook))
    if lines and (absent := [quoted(title) for title in _NEEDED if title not in lines[0][1]]):
        text = f"The codebook has no column {listed(absent, 'or')}. Check each variable's labels and missing codes."
        notes.append(Note("warning", "codebook", text))
    for number, line in lines:
        # A code that the user adds needs only its own two cells.
        sheet, name = line.get(layout.SHEET) or sheet, line[layout.VARIABLE] or name
        if name:
            entry = tables.setdefault(sheet, Description()).entries.setdefault(name, Entry())
            notes.extend(Note("warning", "codebook", f"Row {number} of the codebook: {x}") for x in _fill(entry, line))
    for _, line in _lines(form):
        table, name = tables.get(line.get(layout.SHEET, "")), line[layout.VARIABLE]
        if owner := table and (table.entries.get(name) if name else table):
            owner.settings[line.get(layout.SETTING, "")] = line.get(layout.VALUE, "")
    return tables


def rules_in(settings: dict[str, str], kind: type[Rules]) -> Rules:
    usual = {name: value for name, value in vars(kind()).items() if name in settings}
    texts = {name: settings[name] for name, value in usual.items() if isinstance(value, str)}
    switches = {name: is_on(settings, name) for name, value in usual.items() if isinstance(value, bool)}
    return kind(**texts, **switches)  # type: ignore[arg-type]


def is_on(settings: dict[str, str], name: str) -> bool:
    return settings.get(name, "").casefold() in (layout.YES, "true", "1")


def _lines(rows: Sequence[Row]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row under the header, with its number, and its cells by their titles."""
    top = next((at for at, row in enumerate(rows[:_TITLE_ROWS]) if layout.VARIABLE in row), len(rows))
    for number, row in enumerate(rows[top + 1 :], top + 2):
        yield number, {title: cell(row, at) for at, title in enumerate(rows[top])}


def _fill(entry: Entry, line: dict[str, str]) -> Iterator[str]:
    """Yields what is wrong with the line."""
    entry.label = line.get(layout.QUESTION) or entry.label
    entry.missing = line.get(layout.MISSING) or entry.missing
    if (rules := line.get(layout.RULES, "")).startswith(layout.COMPUTED):
        entry.formula = rules.removeprefix(layout.COMPUTED)
    if type := line.get(layout.TYPE, ""):
        entry.type = _TYPES.get(type.casefold(), "")
        if not entry.type:
            yield f"{quoted(type)} is not a type, so the type was taken from the values."
    code, label = line.get(layout.CODE), line.get(layout.LABEL)
    if code and label and entry.value_labels.setdefault(code, label) != label:
        yield f"the code {quoted(code)} has a label already, so {quoted(label)} was not used."
