"""Tying the names in a formula to variables and links."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from weakref import WeakKeyDictionary

from core.formulas.cursor import Cursor
from core.formulas.tree import Above, FormulaError, LinkName, Name, Node, Over, Span
from core.formulas.values import folded
from core.notation.formats import listed
from core.notation.words import words
from core.problems import InputError, quoted
from core.survey.definitions import Formula, Link
from core.survey.matching import matches_of
from core.survey.survey import Survey, column_letters
from core.survey.variable import Variable

_answers: WeakKeyDictionary[Variable, frozenset[str]] = WeakKeyDictionary()


class UnknownName(FormulaError):
    """Beside a variable of texts, it may be a bare answer."""


@dataclass(frozen=True)
class Names:
    """Those that one survey's formulas can use."""

    survey: Survey
    family: Mapping[str, Survey]  # it and all that it is linked with, by id
    compute: Callable[[Survey, Formula, Span], Variable]
    outer: "tuple[LinkName, Names] | None" = None  # inside a function over these rows, the parent's names serve too

    def spelt_at(self, cursor: Cursor, least: int) -> Node | None:
        """The longest name that stands in full at the cursor, whatever spaces or signs it holds. Not a number."""
        rest, span = cursor.rest.casefold(), None
        for name in self._odd_names:
            end = cursor.at + len(name)
            if len(name) >= least and rest.startswith(name.casefold()) and cursor.ends_word(end):
                span = Span(cursor.at, end)
                break
        return span and self._named(cursor.text[slice(*span)], span)

    def starts_at(self, cursor: Cursor) -> bool:
        word = cursor.word()
        return bool(self.spelt_at(cursor, 1)) or self.is_called(word) or word.casefold() in self._links

    def is_called(self, name: str) -> bool:
        return bool(self._candidates(name)) or bool(self.outer and self.outer[1].is_called(name))

    def take(self, cursor: Cursor) -> Node:
        """A name, perhaps in square brackets or after a link's name and a point. Raises FormulaError."""
        name, span = _take_name(cursor)
        if cursor.text.startswith(".", span.end) and name.casefold() in self._links:
            cursor.take(".")
            link, other = self._reach(name, span)
            if link.downward and link.matches.sizes.max(initial=0) > 1:
                said = f"Each row has several {quoted(name)}. Use count, sum, mean, min, max or first over them."
                raise FormulaError(span, said)
            value = other.spelt_at(cursor, 1) or other.take(cursor)
            cursor.at = value.span.end
            whole = cursor.since(span.start)
            return Over(whole, "first", link, value, None) if link.downward else Above(whole, link, value)
        own_name = self.outer[0].link.rows_name if self.outer else ""
        if name.casefold() == own_name.casefold() != "" and cursor.take(".", "/"):  # count(members, members.age > 5)
            name, span = _take_name(cursor)
        if (node := self._named(name, span)) is None:
            raise UnknownName(span, self._no_such_name(name))
        return node

    def column(self, text: str, span: Span) -> Node | None:
        """By its name in other letters, its label, its column's letter or its column's number."""
        said = text[slice(*span)]
        if not words(said):
            return None
        labelled = [each.name for each in self._entries.values() if words(each.label) == words(said)]
        placed = [
            name for at, name in enumerate(self.survey.names) if said.upper() in (column_letters(at), str(at + 1))
        ]
        found = self._candidates(said) or labelled or ([] if self.outer else placed)
        return self._only(found, said, span) if found else None

    def take_rows(self, cursor: Cursor, *, required: bool) -> "tuple[LinkName, Names] | None":
        """The name of linked rows, and the names that serve inside a function over them."""
        start = cursor.at
        name, span = _take_name(cursor)
        rows = [link.rows_name for link, _, downward in self._links.values() if downward]
        if name.casefold() in map(str.casefold, rows) and cursor.rest[:1] in ",;)":
            link, inner = self._reach(name, span)
            return link, replace(inner, outer=(replace(link, span=Span(start, start), downward=False), self))
        if not required:
            cursor.at = start
            return None
        advice = f"Start with {listed(list(map(quoted, rows)), 'or')}." if rows else "Link the survey that has them."
        raise FormulaError(span, f"No rows are linked under the name {quoted(name)}. {advice}")

    def take_rows_beside(self, cursor: Cursor) -> "tuple[LinkName | None, LinkName, Names]":
        """As `take_rows`, but the rows may be a parent's, such as the other members. The link to it comes first."""
        start = cursor.at
        if own := self.take_rows(cursor, required=False):
            return None, *own
        for name in (name for name, (_, _, downward) in self._links.items() if not downward):
            through, above = self._reach(name, Span(start, start))
            if rows := above.take_rows(cursor, required=False):
                return through, *rows
        name, span = _take_name(cursor)
        raise FormulaError(span, f"No rows are linked under the name {quoted(name)}. Link the survey that has them.")

    @cached_property
    def _entries(self) -> dict[str, Variable | Formula]:
        stored: dict[str, Variable | Formula] = {each.name: each for each in self.survey.variables}
        return stored | {formula.name: formula for formula in self.survey.formulas}

    @cached_property
    def _odd_names(self) -> list[str]:
        """Those that are more than one word, the longest first."""
        odd = (name for name in self._entries if not name.isidentifier() and re.search(r"[^\d\s.+-]", name))
        return sorted(odd, key=len, reverse=True)

    @cached_property
    def _links(self) -> dict[str, tuple[Link, Survey, bool]]:
        """By name: each link, the survey at its other end, and whether that has the many rows."""
        found = {
            link.parent_name.casefold(): (link, self.family[link.parent], False)
            for link in self.survey.links
            if link.parent in self.family
        }
        for other in self.family.values():
            found |= {
                link.rows_name.casefold(): (link, other, True) for link in other.links if link.parent == self.survey.id
            }
        return found

    def _reach(self, name: str, span: Span) -> tuple[LinkName, "Names"]:
        link, other, downward = self._links[name.casefold()]
        try:
            matches = matches_of(link, *((other, self.survey) if downward else (self.survey, other)))
        except InputError as error:
            raise FormulaError(span, str(error)) from None
        return LinkName(span, link, matches, downward), Names(other, self.family, self.compute)

    def _candidates(self, name: str) -> list[str]:
        """Letter case and punctuation do not matter, and the last part of a Kobo or ODK name will do."""
        if name in self._entries:
            return [name]
        said, folded = words(name), name.casefold()
        return (
            [each for each in self._entries if each.casefold() == folded]
            or [each for each in self._entries if words(each) == said != ""]
            or [each for each in self._entries if re.split(r"[/.-]", each)[-1].casefold() == folded != ""]
        )

    def _named(self, name: str, span: Span) -> Node | None:
        if found := self._candidates(name):
            return self._only(found, name, span)
        if self.outer and (value := self.outer[1]._named(name, span)):
            return Above(span, self.outer[0], value)
        return None

    def _only(self, found: list[str], said: str, span: Span) -> Node:
        if len(found) > 1:
            choices = listed([f"[{name}]" for name in found[:6]], "or")
            raise FormulaError(span, f"Several variables are called {quoted(said)}. Write {choices}.")
        entry = self._entries[found[0]]
        variable = self.compute(self.survey, entry, span) if isinstance(entry, Formula) else entry
        return Name(span, variable, self.survey.id)

    def _no_such_name(self, name: str) -> str:
        if name.casefold() in self._links:
            example = f"count({name})" if self._links[name.casefold()][2] else f"{name}.size"
            return f"{quoted(name)} is a link, and not a variable. Use it as in {example}."
        known = [*self._entries, *(self.outer[1]._entries if self.outer else ())]
        advice = nearest(name, known) or "If it is a text, put it in quotes."
        return f"There is no variable {quoted(name)} in {quoted(self.survey.name)}. {advice}"


def _take_name(cursor: Cursor) -> tuple[str, Span]:
    if enclosed := cursor.take_enclosed("["):
        return enclosed.text, enclosed.span
    start, word = cursor.at, cursor.word()
    cursor.at += len(word)
    return word, Span(start, start + len(word))


def nearest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest name, if one is near."""
    by_letters = {each.casefold(): each for each in known}
    found = get_close_matches(name.casefold()[:100], by_letters, 1)
    return f"Did you mean {quoted(by_letters[found[0]])}?" if found else ""


def answers_of(variable: Variable) -> frozenset[str]:
    """Its texts, codes and labels, as they are compared."""
    if (answers := _answers.get(variable)) is None:
        texts = variable.levels.tolist() if variable.kind == "text" else []
        labels = variable.value_labels
        answers = _answers[variable] = frozenset(map(folded, (*texts, *labels, *labels.values())))
    return answers
