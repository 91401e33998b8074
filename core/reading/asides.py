"""The rows of a table that are not its data: totals, rules, comments and footnotes."""

import re
from collections.abc import Collection

from core.notation.values import is_value
from core.notation.words import is_missing, is_total, words
from core.reading.sheet import Row

_RULE = re.compile(r"[-=_|:+`~*─━═┼│ ]*")
_COMMENT = re.compile(r"#+ |```")
_SPREADSHEET_ERROR = re.compile(r"#[#A-Z0/!?]+")
_FOOTER_LABEL = re.compile(r"(?:sources?|notes?|nb|mean|average|variance|median|sd|std|n|chi)\b")
_ALL = re.compile(r"all(?: \w+)?|overall|n|σ|∑")


def first_cell(row: Row) -> tuple[int, str] | None:
    """The place and text of the row's first cell that is not blank."""
    return next(((at, cell.strip()) for at, cell in enumerate(row) if cell.strip(" \t\xa0\x1a\0\ufeff")), None)


def is_rule(row: Row) -> bool:
    """Whether the row is a line drawn in characters."""
    return max(map(len, row), default=0) > 2 and bool(_RULE.fullmatch("".join(row)))


def is_comment(row: Row) -> bool:
    return bool(_COMMENT.match("".join(row))) and not any(map(is_value, row))


def totals_classes(row: Row, class_cell: str) -> bool:
    """Whether this row of a small table is a total."""
    return not is_value(class_cell) and (bool(_ALL.fullmatch(words(class_cell))) or any(map(is_total, row)))


def totals_records(label: str, among_numbers: bool) -> bool:
    """Whether this row of a list is a total. Among names, Suma or Jumla is a person or a district."""
    return is_total(label) and (among_numbers or bool(re.match(r"(?:grand |sub ?)?totals?\b", words(label))))


def is_footnote(row: Row, numeric: Collection[int], width: int, *, set_apart: bool) -> bool:
    """Whether the row reads as a remark, not as data gone wrong. `set_apart` is for a row below a blank one."""
    at, label = first_cell(row) or (0, "")
    if is_value(label) or is_missing(label) or _SPREADSHEET_ERROR.fullmatch(label):
        return False
    if label[0] in "*†#(" or ": " in f"{label} ":
        return True
    alone = sum(bool(cell.strip()) for cell in row) == 1
    if at not in numeric and not (alone and (set_apart or len(row) < width)):
        return False  # words are at home in this column
    if _FOOTER_LABEL.match(words(label)):
        return True
    wordy, worded = len(label.split()) > 2, not label[0].isdigit()
    if any(map(is_value, row)):
        return set_apart and wordy and worded
    return wordy or (worded and (set_apart or (alone and width > 1 and len(label) > 5)))
