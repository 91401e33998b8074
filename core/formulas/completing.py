"""What could stand at the cursor of a formula that is being typed."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from core.formulas.computing import Family
from core.formulas.cursor import KEYWORDS, as_name, as_text
from core.formulas.functions import FUNCTIONS, OVER_ROWS
from core.formulas.tree import FormulaError, variable_of
from core.notation.missing import MissingCodes, means_no_answer
from core.survey.survey import Survey

_MOST_OFFERED = 200
_MOST_TEXTS = 1000  # an identifier has as many as rows

_NAME = r"""(?:\[(?:[^\]]|\]\])*\]?|[^\s+\-−*×/÷()\[,;&|=<>≤≥≠!"“])+"""
_PIECE = re.compile(rf"""(?P<word>"(?:[^"]|"")*"?|“[^”]*”?|{_NAME})|[=<>≤≥≠!]+|\S""")
_EQUALITIES = ("=", "==", "!=", "<>", "≠")


class Offer(NamedTuple):
    text: str  # as the formula has to write it
    help: str


class Completion(NamedTuple):
    start: int  # an offer takes the place of the text from here to the cursor
    offers: list[Offer]


def completion(before: str, survey: Survey) -> Completion:
    """`before` is the text up to the cursor. Offers that start with what is typed come before those that hold it."""
    found = list(_PIECE.finditer(before))
    typed = found.pop()["word"] if found and found[-1]["word"] and found[-1].end() == len(before) else ""
    pieces, start = [each[0] for each in found], len(before) - len(typed)
    if typed[:1].isdigit() or typed.casefold() in KEYWORDS:
        return Completion(start, [])
    opened = _open_brackets(pieces)
    scopes = [*filter(None, (_rows_at(pieces, at, survey) for at in reversed(opened))), survey]
    offers = list(_answers(_subject(pieces, opened), scopes, Family(survey)))
    if pieces[-1:] == ["("] and _before(pieces, len(pieces) - 1) in OVER_ROWS:
        offers += [Offer(as_name(name), each.name) for name, each in _children(survey).items()]
    if typed and typed[0] not in '"“':
        offers += [offer for scope in scopes for offer in _variables(scope)]
        offers += [*_through_links(survey), *_functions(survey)]
    return Completion(start, _matching(typed, offers))


def _matching(typed: str, offers: list[Offer]) -> list[Offer]:
    wanted = _bare(typed)
    whole = [each for each in offers if _bare(each.text) == wanted]
    starting = [each for each in offers if _bare(each.text).startswith(wanted)]
    described = (each for each in offers if len(wanted) > 1 and not each.text.endswith("("))
    holding = [each for each in described if wanted in f"{_bare(each.text)} {each.help.casefold()}"]
    found = list(dict.fromkeys([*whole, *starting, *holding]))[:_MOST_OFFERED]
    return [] if [each.text for each in found] == [typed] else found


def _bare(text: str) -> str:
    return re.sub(r'[\[\]"“”]', "", text).casefold()


def _open_brackets(pieces: list[str]) -> list[int]:
    opened: list[int] = []
    for at, piece in enumerate(pieces):
        if piece == "(":
            opened.append(at)
        elif piece == ")" and opened:
            opened.pop()
    return opened


def _before(pieces: list[str], at: int) -> str:
    return pieces[at - 1].casefold() if at > 0 else ""


def _rows_at(pieces: list[str], bracket: int, survey: Survey) -> Survey | None:
    """The linked rows, if this bracket opens a function over them."""
    if _before(pieces, bracket) not in OVER_ROWS or bracket + 1 == len(pieces):
        return None
    return next((each for name, each in _children(survey).items() if _bare(name) == _bare(pieces[bracket + 1])), None)


def _subject(pieces: list[str], opened: list[int]) -> str:
    """The name whose answer comes next, or blank."""
    if len(pieces) > 1 and pieces[-1] in _EQUALITIES:
        return pieces[-2]
    if opened and pieces[-1] in "(,;" and _before(pieces, opened[-1]) == "in":
        before = [piece for piece in pieces[: opened[-1] - 1] if piece.casefold() != "not"]
        return before[-1] if before else ""
    return ""


def _answers(name: str, scopes: list[Survey], family: Family) -> Iterator[Offer]:
    for scope in scopes if name else ():
        with suppress(FormulaError):
            if variable := variable_of(family.parse(name, scope)):
                labels = variable.value_labels
                answers = (each for each in labels.items() if not _is_missing(*each, variable.missing))
                yield from (Offer(as_text(label), code) for code, label in answers)
                texts = islice(variable.levels, _MOST_TEXTS) if variable.kind == "text" else ()
                yield from (Offer(as_text(text), "") for text in texts if text not in labels)
                return


def _is_missing(code: str, label: str, missing: str) -> bool:
    """No comparison with such a code is ever true."""
    return means_no_answer(label) or code in MissingCodes(missing)


def _variables(survey: Survey, prefix: str = "") -> list[Offer]:
    named = [(each.name, each.label) for each in survey.variables]
    named += [(each.name, each.label) for each in survey.formulas]
    return [Offer(prefix + as_name(name), label) for name, label in named]


def _through_links(survey: Survey) -> Iterator[Offer]:
    for link in survey.links:
        for parent in survey.related:
            if parent.id == link.parent:
                yield from _variables(parent, f"{as_name(link.parent_name)}.")
    for name, child in _children(survey).items():
        yield Offer(as_name(name), child.name)


def _children(survey: Survey) -> dict[str, Survey]:
    return {link.rows_name: each for each in survey.related for link in each.links if link.parent == survey.id}


def _functions(survey: Survey) -> list[Offer]:
    examples = {name: example for name, (example, _) in OVER_ROWS.items()} if _children(survey) else {}
    examples |= {name: function.example for name, function in FUNCTIONS.items()}
    return [Offer(f"{name}(", example) for name, example in examples.items()]
