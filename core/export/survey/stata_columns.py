"""A survey's variables as Stata holds them: numbers with lettered missing values, and texts."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.export.survey.columns import ExportedColumn, one_line, unused_name
from core.notation.numbers import written
from core.problems import InputError, quoted
from core.reading.stata import LARGEST, LETTERS, MISSING_STEPS
from core.reading.stata_notes import Original, as_characteristics
from core.survey.variable import BLANK, Codes, Variable

LONGEST_LABEL = 80  # characters

_DATES = {"date": (3653, "%td"), "month": (-721, "%tm")}  # what to add to a level, to count from 1960
_MOST_LABELS = 65_536
_LONGEST_VALUE_LABEL = 8000  # characters, of up to four bytes each
_LONGEST_NOTE = 16_000


@dataclass(frozen=True, kw_only=True)
class StataColumn:
    name: str
    label: str
    values: NDArray[Any]  # for each level and then for a blank: numbers of the type to write, or bytes objects
    codes: Codes  # each row's place in `values`
    display: str = ""  # of numbers
    value_labels: dict[int, str] = field(default_factory=dict)  # a lettered value is as in a column of longs
    characteristics: dict[str, str] = field(default_factory=dict)


def stata_columns(columns: Sequence[ExportedColumn], identifiers: Collection[str]) -> list[StataColumn]:
    """An identifier is never encoded, since two files might give it different numbers. Raises InputError."""
    taken = {column.name.lower() for column in columns}

    def named(stem: str, ending: str) -> str:
        ending = "_" + re.sub(r"[^A-Za-z0-9]+", "_", ending).strip("_")[:12]
        taken.add((name := unused_name(stem[: 32 - len(ending)] + ending, taken)).lower())
        return name

    made = []
    for column in columns:
        variable = column.variable
        if variable.kind == "text" and (variable.name in identifiers or not _is_category(variable)):
            made.append(_texts(column))
        else:
            made.append(_numbers(column))
            if len(column.missing) > LETTERS:
                made.append(_missing_codes(column, named(column.name, "missing")))
        made += (_whether_chosen(column, code, named(column.name, code)) for code in _choices(variable))
    return made


def _is_category(variable: Variable) -> bool:
    if variable.several or not variable.value_labels or len(variable.levels) > _MOST_LABELS:
        return False
    answers = variable.levels[~variable.missing_levels].tolist()
    return 0 < len(answers) <= 2 * sum(text in variable.value_labels for text in answers)


def _texts(column: ExportedColumn) -> StataColumn:
    texts = [text.replace("\0", " ").encode(errors="replace") for text in column.variable.levels.tolist()]
    return _column(column, np.array([*texts, b""], object), _original(column, is_text=True))


def _numbers(column: ExportedColumn) -> StataColumn:
    variable, missing = column.variable, column.missing
    shift, display = _DATES.get(variable.kind, (0, ""))
    is_encoded = variable.kind == "text"
    numbers = _encoded(variable) if is_encoded else variable.levels + shift
    # With more codes than letters, the last letter stands for all the rest.
    lettered = missing if len(missing) <= LETTERS else missing[: LETTERS - 1]
    letters = np.zeros(len(numbers), int)
    letters[missing] = LETTERS
    letters[lettered] = np.arange(1, len(lettered) + 1)
    labels = _answer_labels(column, numbers, letters) if not display else {}
    for letter, level in enumerate(lettered, 1):
        labels[_lettered(letter)] = f"{variable.level_text(level)} {column.labels.get(level, 'No answer')}"
    if len(lettered) < len(missing):
        labels[_lettered(LETTERS)] = "Another missing code"
    texts = dict(zip(map(written, numbers.tolist()), variable.levels.tolist(), strict=True)) if is_encoded else {}
    original = _original(column, letters=numbers[lettered].tolist(), texts=texts)
    values = _stored(variable.name, numbers, letters)
    labels = {number: text[:_LONGEST_VALUE_LABEL] for number, text in list(labels.items())[-_MOST_LABELS:]}
    return replace(_column(column, values, original), display=display or _display(values), value_labels=labels)


def _encoded(variable: Variable) -> NDArray[np.float64]:
    """A number for each answer: its own if all are numbers, so that 05 never becomes 3, or else its place."""
    answers = variable.levels[~variable.missing_levels].tolist()
    if all(re.fullmatch(r"-?[0-9]{1,9}", text) for text in answers) and len(set(map(int, answers))) == len(answers):
        numbers = {text: int(text) for text in answers}
    else:
        given = set(answers)
        in_order = dict.fromkeys(text for text in (*variable.value_labels, *answers) if text in given)
        numbers = {text: place for place, text in enumerate(in_order, 1)}
    # A missing code's number is never written, and is one that no recoding in Stata would give.
    return np.array([numbers.get(text, -0.5 - level) for level, text in enumerate(variable.levels.tolist())], float)


def _answer_labels(column: ExportedColumn, numbers: NDArray[np.float64], letters: NDArray[Any]) -> dict[int, str]:
    """Stata labels only whole numbers, and pandas refuses two codes with one label."""
    variable, labels = column.variable, column.labels
    if variable.kind == "text":
        labels = dict(enumerate(map(one_line, variable.levels.tolist()))) | labels
    uses = Counter(labels.values())
    return {
        int(numbers[level]): text if uses[text] == 1 else f"{text} ({variable.level_text(level)})"
        for level, text in labels.items()
        if not letters[level] and numbers[level] % 1 == 0 and abs(numbers[level]) <= LARGEST["i4"]
    }


def _lettered(letter: int) -> int:
    return int(LARGEST["i4"]) + 1 + letter


def _stored(name: str, numbers: NDArray[np.float64], letters: NDArray[Any]) -> NDArray[Any]:
    """In the smallest type that holds the answers. `letters` has 0 for an answer, 1 for .a, and so on."""
    answers = numbers[letters == 0]
    largest, is_whole = np.abs(answers).max(initial=0), not (answers % 1).any()
    if largest > LARGEST["f8"]:
        raise InputError(f"{quoted(name)} has a number that is too large for Stata. Correct it first.")
    storage = next((each for each in ("i1", "i2", "i4") if is_whole and largest <= LARGEST[each]), "f8")
    blank, step = MISSING_STEPS[storage]
    return np.append(np.where(letters == 0, numbers, blank + step * letters), blank).astype(f"<{storage}")


def _display(values: NDArray[Any]) -> str:
    """Wide enough that no identifier is shown with an exponent."""
    if values.dtype.kind == "f":
        return "%17.0g" if (values % 1).any() else "%17.0f"
    return "%12.0g" if values.itemsize == 4 else "%8.0g"


def _original(column: ExportedColumn, **parts: Any) -> Original:
    variable = column.variable
    return Original(
        name=variable.name,
        label=variable.label,
        value_labels=dict(variable.value_labels),
        missing=variable.missing,
        unit=variable.unit,
        several=variable.several,
        **parts,
    )


def _column(column: ExportedColumn, values: NDArray[Any], original: Original) -> StataColumn:
    characteristics = as_characteristics(original)
    if formula := one_line(column.variable.formula):
        characteristics["formula"] = formula[:_LONGEST_NOTE]
    if len(column.label) > LONGEST_LABEL:  # Stata's command `notes` shows it
        characteristics |= {"note0": "1", "note1": column.label[:_LONGEST_NOTE]}
    codes = column.variable.codes
    return StataColumn(
        name=column.name, label=column.label, values=values, codes=codes, characteristics=characteristics
    )


def _missing_codes(column: ExportedColumn, name: str) -> StataColumn:
    """As text, since there are more of them than letters."""
    variable = column.variable
    texts = (variable.level_text(at) if missing else "" for at, missing in enumerate(variable.missing_levels.tolist()))
    codes = Variable.of_texts(name, [*texts, ""], label=f"Missing code of {column.name}").taking(variable.codes)
    return _texts(ExportedColumn(name, codes))


def _choices(variable: Variable) -> Iterator[str]:
    """Of a question with several answers: its codes, and then any others that were given."""
    if variable.several:
        texts, absent = variable.levels.tolist(), set(variable.levels[variable.missing_levels].tolist())
        given = (code for text in texts if text not in absent for code in text.split())
        yield from (code for code in dict.fromkeys([*variable.value_labels, *given]) if code not in absent)


def _whether_chosen(column: ExportedColumn, code: str, name: str) -> StataColumn:
    variable = column.variable
    chosen = np.array([code in text.split() for text in variable.levels.tolist()], int)
    label = f"{variable.value_labels.get(code, code)}: {variable.label or variable.name}"
    codes = variable.spread(np.where(variable.missing_levels, BLANK, chosen), np.int8(BLANK))
    answer = Variable(name, "number", codes, np.array([0.0, 1.0]), label, {"0": "No", "1": "Yes"})
    made = _numbers(ExportedColumn(name, answer))
    return replace(made, characteristics=as_characteristics(_original(ExportedColumn(name, answer), repeats=True)))
