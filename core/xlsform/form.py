"""An XLSForm as its author wrote it: its rows, each with its choices and the groups that it stands in."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from core.problems import InputError, quoted
from core.survey.types import SEVERAL
from core.xlsform.labels import chosen_language, in_languages, language_called, languages_of
from core.xlsform.sheets import SheetRow, read_sheets

GROUP, REPEAT, END, CALCULATE, NOTE = "group", "repeat", "end_of_group", "calculate", "note"

QUESTION_TYPES = {
    "integer": "whole",
    "decimal": "decimal",
    "range": "decimal",
    "text": "text",
    "barcode": "text",
    "time": "text",
    "rank": "text",
    "date": "date",
    "datetime": "date",
    "select_one": "category",
    "acknowledge": "category",
    "select_multiple": SEVERAL,
}
"""Our type for each of XLSForm's that a person answers."""

_OLDER_TYPES = {"int": "integer", "string": "text", "trigger": "acknowledge", "date_time": "datetime"}
_BRACKET = re.compile(r"(begin|end)[ _](group|repeat)\b.*", re.IGNORECASE)
_SELECT = re.compile(
    r"select(?:[ _]?(?P<one>one|1)|[ _](?:multiple|all[ _]that[ _]apply))(?:[ _]external|[ _]from[ _]file)?"
    r"(?: from)? (?P<list>\S+)(?P<other> or[ _](?:specify[ _])?other)?",
    re.IGNORECASE,
)
_YES = ("yes", "true", "true()", "1")
_NO = ("", "no", "false", "false()", "0")

Choices = Mapping[str, Sequence[str]]
"""By code, its labels in every language. The first is in the language chosen."""


@dataclass(frozen=True, eq=False)
class Row:
    number: int
    type: str
    name: str
    within: tuple["Row", ...] = ()  # groups and repeats, from the outermost
    labels: Sequence[str] = ()  # in every language, with the chosen one first
    choices: Choices = field(default_factory=dict)
    relevant: str = ""
    constraint: str = ""
    explanation: str = ""
    required: bool = False
    calculation: str = ""
    repeat_count: str = ""
    is_implied: bool = False  # by or_other, so that it has no cells of its own
    unused: tuple[tuple[str, str, str], ...] = ()  # the header, text and reason of each cell that is not applied

    @property
    def label(self) -> str:
        return next(iter(self.labels), "")

    @property
    def repeat(self) -> "Row | None":
        """The innermost that it stands in."""
        return next((each for each in reversed(self.within) if each.type == REPEAT), None)

    @property
    def groups(self) -> list["Row"]:
        """Those that it stands in, inside its repeat."""
        return [each for each in self.within if each.type == GROUP and each.repeat is self.repeat]

    @property
    def is_question(self) -> bool:
        return self.type in QUESTION_TYPES

    @property
    def holds_value(self) -> bool:
        return bool(self.name) and self.type not in (GROUP, REPEAT, END, NOTE, "")

    @property
    def value_labels(self) -> dict[str, str]:
        """Formulas and tables take codes with one label as one answer, so such a label gets its code too."""
        labels = {code: next(iter(own), code) for code, own in self.choices.items()}
        uses = Counter(map(str.casefold, labels.values()))
        return {code: label if uses[label.casefold()] == 1 else f"{label} ({code})" for code, label in labels.items()}


@dataclass(frozen=True)
class Form:
    title: str
    source: str  # its file's name
    rows: tuple[Row, ...]
    languages: tuple[str, ...]
    language: str

    @property
    def repeats(self) -> list[Row]:
        return [row for row in self.rows if row.type == REPEAT]

    def rows_in(self, repeat: Row | None) -> list[Row]:
        """Those that hold a value, in this repeat or outside every repeat."""
        return [row for row in self.rows if row.holds_value and row.repeat is repeat]


def read_form(path: Path, language: str = "") -> Form:
    """Without a language, it is the form's default one. Raises InputError."""
    sheets = read_sheets(path)
    settings = next(iter(sheets["settings"]), SheetRow(0, {}))
    languages, default = languages_of(sheets["survey"]), settings["default_language"]
    chosen = chosen_language(language, default, languages)
    preferred = chosen, language_called(default, languages) or chosen
    lists = _lists([*sheets["choices"], *sheets["external_choices"]], preferred)
    rows = tuple(_rows(sheets["survey"], lists, preferred, path))
    if not any(row.is_question for row in rows):
        raise InputError(f"The sheet “survey” of {quoted(path.name)} has no question. Check its column “type”.")
    return Form(" ".join(settings["form_title"].split()) or path.stem, path.name, rows, tuple(languages), chosen)


def _lists(rows: list[SheetRow], preferred: Sequence[str]) -> dict[str, Choices]:
    lists: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for row in rows:
        if row["list_name"] and row["name"]:
            choices, labels = lists[row["list_name"]], in_languages(row, "label", *preferred)
            known = choices.setdefault(row["name"], labels)
            if known and labels and labels[0] not in known:  # with a choice_filter, one code may have several meanings
                choices[row["name"]] = [f"{known[0]} / {labels[0]}", *known, *labels]
    return dict(lists)


def _rows(cells: list[SheetRow], lists: Mapping[str, Choices], preferred: Sequence[str], path: Path) -> Iterator[Row]:
    within: tuple[Row, ...] = ()
    for own in cells:
        if own["disabled"].casefold() in _YES or not (own["type"] or own["relevant"] or own["constraint"]):
            continue
        row = _row(own, within, lists, preferred)
        place = f"Row {row.number} of the sheet “survey” in {quoted(path.name)}"
        if not row.name and (row.is_question or row.type in (REPEAT, CALCULATE)):
            raise InputError(f"{place} has no name. Give it one.")
        yield row
        if row.type in (GROUP, REPEAT):
            within += (row,)
        elif row.type == END:
            if not within or within[-1].type not in own["type"].casefold():
                raise InputError(f"{place} has {quoted(own['type'])}, and no such group is open there. Check the rows.")
            within = within[:-1]
        elif _has_other(own):
            relevant = f"selected(${{{row.name}}}, 'other')"
            name = f"{row.name}_other"
            yield Row(row.number, "text", name, within, ["Specify other."], relevant=relevant, is_implied=True)
    if within:
        raise InputError(
            f"Row {within[-1].number} of the sheet “survey” in {quoted(path.name)} begins a {within[-1].type} that "
            f"never ends. Add a row with end_{within[-1].type}."
        )


def _row(own: SheetRow, within: tuple[Row, ...], lists: Mapping[str, Choices], preferred: Sequence[str]) -> Row:
    type, choices, unused = _type(own), dict[str, Sequence[str]](), []
    if type == "acknowledge":
        choices = {"OK": ["OK"]}
    elif select := _select(own):
        choices = dict(lists.get(select["list"], {}))
        if not choices:
            unused.append(("type", own["type"], "Its choices are not in the form, so it takes any text."))
        elif select["other"]:
            choices.setdefault("other", ["Other"])
    if own["choice_filter"] and choices:
        unused.append(("choice_filter", own["choice_filter"], "Every choice of the list is allowed."))
    if own["required"].casefold() not in (*_YES, *_NO):
        unused.append(("required", own["required"], "It is not a plain yes or no, so an answer is not required."))
    # With a trigger or once(), the calculation is only a first value, which the interviewer may change.
    is_first_value = type in QUESTION_TYPES and (own["trigger"] or own["calculation"].startswith("once("))
    return Row(
        own.number,
        type,
        own["name"],
        within,
        in_languages(own, "label", *preferred),
        choices,
        own["relevant"],
        own["constraint"],
        next(iter(in_languages(own, "constraint_message", *preferred)), ""),
        own["required"].casefold() in _YES,
        "" if is_first_value else own["calculation"],
        own["repeat_count"],
        unused=tuple(unused),
    )


def _type(own: SheetRow) -> str:
    text = " ".join(own["type"].casefold().split())
    if bracket := _BRACKET.fullmatch(text):
        return bracket[2] if bracket[1] == "begin" else END
    if select := _select(own):
        return "select_one" if select["one"] else "select_multiple"
    first = text.partition(" ")[0]  # as in "rank list" and "hidden string"
    return first if first in ("rank", "hidden") else _OLDER_TYPES.get(text, text)


def _select(own: SheetRow) -> re.Match[str] | None:
    return _SELECT.fullmatch(" ".join(own["type"].split()))


def _has_other(own: SheetRow) -> bool:
    return bool((select := _select(own)) and select["other"])
