"""Which column of an export holds which row of its form. A header is a name, perhaps after its groups', or a label."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from core.survey.survey import Survey
from core.survey.variable import Variable
from core.xlsform.form import Row
from core.xlsform.labels import plain

_SEPARATORS = "/.-:_"


class Columns(NamedTuple):
    own: dict[Row, str]
    flags: dict[Row, dict[str, str]]  # for a question with several answers: by code, its column of 0 and 1
    labelled: set[Row]  # those that were found by their labels

    @property
    def rows(self) -> set[Row]:
        return {*self.own, *self.flags}

    @property
    def names(self) -> set[str]:
        return {*self.own.values(), *(name for each in self.flags.values() for name in each.values())}


def columns_of(rows: Sequence[Row], survey: Survey) -> Columns:
    """Rows that share a header are taken in order, but only if there are as many columns as rows."""
    found = Columns({}, {}, set())
    of_rows = {path for row in rows for path in _paths(row)}  # why_other is a question, and not a choice of why
    by_text = {_folded(name): name for name in survey.names if name not in of_rows}
    for spellings, readings in _WAYS:
        columns, wanting = defaultdict(list), defaultdict(list)
        taken = found.names
        for variable in survey.variables:
            for text in readings(variable) if variable.name not in taken else ():
                columns[text].append(variable.name)
        for row in rows:
            if row not in found.own and (said := next((x for x in spellings(row) if x in columns), None)):
                wanting[said].append(row)
        for text, rivals in wanting.items():
            free = [name for name in columns[text] if name not in taken]
            for row, name in zip(rivals, free, strict=True) if len(free) == len(rivals) else ():
                found.own[row] = name
                if flags := _flags(row, [name], by_text, taken):
                    found.flags[row] = flags
                if spellings in (_labels, _labelled_paths):
                    found.labelled.add(row)
                taken |= {name, *flags.values()}
    for row in rows:  # Kobo can also export only the columns of 0 and 1
        if row not in found.own and (flags := _flags(row, [*_paths(row), *_labels(row)], by_text, found.names)):
            found.flags[row] = flags
    return found


def _flags(row: Row, headers: Iterable[str], by_text: dict[str, str], taken: set[str]) -> dict[str, str]:
    starts = [_folded(header) + separator for header in headers for separator in _SEPARATORS]
    flags: dict[str, str] = {}
    for code, labels in row.choices.items() if row.type == "select_multiple" else ():
        names = (by_text.get(start + _folded(end)) for end in (code, *labels) for start in starts)
        if name := next((each for each in names if each and each not in taken and each not in flags.values()), None):
            flags[code] = name
    return flags


def _folded(text: str) -> str:
    return plain(text).casefold().strip("'")


def _paths(row: Row) -> list[str]:
    """An export of a repeat may start from the repeat, or from inside it."""
    names = [each.name for each in (*row.within, row)]
    return [separator.join(names[start:]) for start in range(len(names)) for separator in "/.-:"]


def _labels(row: Row) -> list[str]:
    return list(map(_folded, row.labels))


def _labelled_paths(row: Row) -> list[str]:
    """Two questions may have one label, such as Age, in groups with different ones."""
    paths = []
    for language in range(len(row.labels) if row.groups else 0):
        parts = [next(iter(each.labels[language:] or each.labels), each.name) for each in (*row.groups, row)]
        paths.append(_folded("/".join(parts)))
    return paths


def _header(variable: Variable) -> str:
    """The reader adds the column's letter to a header that is not the only one, and keeps it as the label."""
    return variable.label if variable.label and variable.name.startswith(f"{variable.label} [") else variable.name


def _endings(text: str, separators: str) -> list[str]:
    return [text, *(text[found.end() :].strip() for found in re.finditer(f"[{separators}]", text))]


# From the surest to the least sure: how a row may be written, and what a column's header may say.
_WAYS: tuple[tuple[Callable[[Row], list[str]], Callable[[Variable], list[str]]], ...] = (
    (_paths, lambda variable: list({variable.name, variable.label})),
    (_labelled_paths, lambda variable: [_folded(_header(variable))]),
    (_labels, lambda variable: [_folded(_header(variable))]),
    (lambda row: [row.name], lambda variable: _endings(_header(variable), "/.:-")),
    (_labels, lambda variable: _endings(_folded(_header(variable)), "/")),
    (lambda row: [row.name.casefold()], lambda variable: _endings(_header(variable).casefold(), "/.:-")),
)
