"""What a cell or a row looks like, whatever the table is about."""

import re
from collections import Counter
from collections.abc import Sequence

from core.notation.missing import means_no_answer
from core.notation.values import class_midpoint, is_value
from core.notation.words import is_missing, words
from core.reading.grid import Row, filled

_LOOK_ROWS = 200
_RULE = re.compile(r"[-=_|:+`~*─-╿ ]*")
_COMMENT = re.compile(r"#+ |```|sep ?=.?$")
_SPREADSHEET_ERROR = re.compile(r"#[#A-Z0/!?]+")
_SLIP = re.compile(r"[OoIl]*\d[\dOoIlS.,]*[*†a-e]?|[<≤] ?\d+|\(\d+\.\d+\)")
_SPELT = frozenset("o none nil zero one two three four five six seven eight nine ten".split())  # noqa: SIM905
_COLUMN_NUMBER = re.compile(r"(?i)(?:col\.? ?)?[(\[-]?(\d{1,3})[)\]]?")
_TAG = re.compile(r"<[a-z]+>|#[a-z][a-z_\d]+(?: ?\+\w+)*|\{.*\}")
_YEAR = re.compile(r"((?:19|20|21)\d\d)(?: ?[-/–] ?\d{2,4}| \[YR\d{4}\])?")


def is_figure(text: str) -> bool:
    """Whether the cell is a value, or was meant for one, as 2O and "two" were."""
    return is_value(text) or bool(_SLIP.fullmatch(text)) or text.lower() in _SPELT


def is_void(text: str) -> bool:
    """Whether the cell stands where a value is lacking."""
    return is_missing(text) or bool(_SPREADSHEET_ERROR.fullmatch(text)) or (len(text) < 30 and means_no_answer(text))


def is_year(text: str) -> bool:
    return bool(_YEAR.fullmatch(text))


def is_period(text: str) -> bool:
    """Whether the cell is a year, or a span such as 15-19, either of which may name a column."""
    return is_year(text) or class_midpoint(text) is not None


def is_rule(row: Row) -> bool:
    """Whether the row is a line drawn in characters."""
    return bool(_RULE.fullmatch("".join(row))) and max(map(len, map(str.strip, row)), default=0) > 2


def is_comment(row: Row) -> bool:
    return bool(_COMMENT.match("".join(row))) and not any(map(is_value, row))


def is_numbering(row: Row) -> bool:
    """Whether the cells count the columns off, in figures, or in brackets with letters."""
    texts = list(filled(row).values())
    found = [_COLUMN_NUMBER.fullmatch(text) for text in texts]
    counted = all(each and int(each[1]) == number for number, each in enumerate(found, 1))
    return len(texts) > 1 and (counted or [text.lower() for text in texts[:2]] in (["(a)", "(b)"], ["(i)", "(ii)"]))


def is_tags(row: Row) -> bool:
    """Whether the row is for programs to read, as R's <dbl>, HXL's #affected and Qualtrics's {"ImportId"} are."""
    return bool(filled(row)) and all(map(_TAG.fullmatch, filled(row).values()))


def said(row: Row) -> list[str]:
    """The row's cells as they are compared with another's."""
    return [words(text) for text in filled(row).values()]


def value_columns(rows: Sequence[Row]) -> frozenset[int]:
    """The columns that mostly hold numbers or dates, judged by the rows that hold any."""
    values: Counter[int] = Counter()
    others: Counter[int] = Counter()
    for row in rows[:_LOOK_ROWS]:
        cells = filled(row)
        if found := {at for at, text in cells.items() if is_value(text)}:
            values.update(found)
            others.update(at for at, text in cells.items() if at not in found and not is_void(text))
    return frozenset(at for at, count in values.items() if count >= others[at])
