"""A form's wording: its languages, and its labels as plain text."""

import html
import re
from collections.abc import Iterable

from core.notation.formats import listed
from core.problems import question, quoted
from core.xlsform.sheets import SheetRow

LANGUAGE = "language"
UNNAMED = "default"
"""The language of a `label` column that names none."""

_TAG = re.compile(r"</?(?:span|b|i|u|em|strong|font|sup|sub|a|big|small)\b[^<>]*>", re.IGNORECASE)
_BREAK = re.compile(r"</?(?:br|p|div|h\d|li|ul|ol)\b[^<>]*>|^\s*#+(?=\s|[^\W\d])", re.IGNORECASE | re.MULTILINE)
_LINK = re.compile(r"\[([^\[\]]+)\]\(\w+:[^()]*\)")
_EMPHASIS = re.compile(r"(?<![\w\\])(\*{1,3}|_{1,3})(?=[^\s*_])(.+?)(?<=[^\s*_])\1(?!\w)", re.DOTALL)


def plain(label: str) -> str:
    """Without Markdown or HTML, and on one line. An answer that the tablet would fill in is shown as [name]."""
    text = _LINK.sub(r"\1", _BREAK.sub(" ", _TAG.sub("", label)))
    text = _EMPHASIS.sub(r"\2", text).replace("**", "")
    return " ".join(html.unescape(re.sub(r"\$\{\s*([^{}]*?)\s*\}", r"[\1]", text)).split())


def languages_of(rows: Iterable[SheetRow]) -> list[str]:
    headers = dict.fromkeys(header for row in rows for header in row.cells)
    return [header.partition("::")[2] or UNNAMED for header in headers if header.partition("::")[0] == "label"]


def language_called(wanted: str, languages: list[str]) -> str | None:
    """English (en) is also called English, and en."""
    said = wanted.strip().casefold()
    exact = (each for each in languages if each.casefold() == said)
    partly = (each for each in languages if said in map(str.strip, re.split(r"[()]", each.casefold())))
    return next(exact, None) or next(partly, None) if said else None


def chosen_language(wanted: str, default: str, languages: list[str]) -> str:
    """Raises InputError if the one that is wanted is not there."""
    if wanted and not language_called(wanted, languages):
        choices = listed(list(map(quoted, languages or [UNNAMED])), "or")
        raise question(LANGUAGE, f"The form has no labels in {quoted(wanted)}. Choose {choices}.")
    return language_called(wanted or default or UNNAMED, languages) or next(iter(languages), UNNAMED)


def in_languages(row: SheetRow, header: str, *preferred: str) -> list[str]:
    """The cell as plain text in every language that has it, with the preferred ones first."""
    headers = [header if language == UNNAMED else f"{header}::{language}" for language in preferred]
    headers += [header, *(each for each in row.cells if each.startswith(f"{header}::"))]
    return list(dict.fromkeys(filter(None, (plain(row[each]) for each in dict.fromkeys(headers)))))
