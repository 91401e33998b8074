"""Recoding: a variable's codes put into named groups, which is kept as a formula.

The formula has no "otherwise". So a code that is in no group, now or later, gives a blank.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from core.formulas.computing import Family
from core.formulas.conditions import meeting
from core.formulas.cursor import as_name, as_text
from core.formulas.parsing import LONGEST
from core.formulas.tree import Among, Call, Name, Node, Number, Text
from core.notation.formats import COUNT, counted, listed
from core.notation.numbers import written
from core.problems import InputError, quoted
from core.survey.definitions import Formula
from core.survey.editing import level_of, with_levels
from core.survey.frequencies import Frequencies, Frequency
from core.survey.recoding import value_of
from core.survey.survey import Survey
from core.survey.variable import Variable

MOST_CODES = 1000
_MOST_NAMED = 4
_TOO_MANY = "These are too many codes for one formula. Group fewer codes, or cut a number into bands."


class Group(NamedTuple):
    name: str
    codes: tuple[str, ...]


@dataclass(frozen=True)
class Grouping:
    source: Variable
    groups: Mapping[int, Group]  # by the code of each in the new variable

    @cached_property
    def lines(self) -> list[Frequency]:
        """The codes that can be placed. A missing code is unknown in every formula."""
        return [line for line in Frequencies(self.source) if not line.missing]

    @cached_property
    def places(self) -> dict[str, str]:
        """The name of each placed code's group."""
        return {code: group.name for group in reversed(list(self.groups.values())) for code in group.codes}

    @property
    def unplaced(self) -> list[Frequency]:
        return [line for line in self.lines if line.code not in self.places]

    @property
    def warning(self) -> str:
        """Blank if every code that a row has is in a group."""
        if not (lines := [line for line in self.unplaced if line.rows]):
            return ""
        names = [quoted(line.label or line.code) for line in lines[:_MOST_NAMED]]
        if more := len(lines) - len(names):
            names.append(f"{COUNT(more)} more")
        rows = counted(sum(line.rows for line in lines), "row", "rows")
        return f"No group holds {listed(names)}. This leaves {rows} blank."

    def placing(self, codes: Collection[str], name: str) -> "Grouping":
        """With these codes in the group of this name, or in none if it is blank. Raises InputError.

        A group keeps its number, since a filter may use it.
        """
        name, moved = " ".join(name.split()), self.alike(codes)
        groups = {
            number: group._replace(codes=tuple(code for code in group.codes if code not in moved))
            for number, group in self.groups.items()
        }
        if name and moved:
            named = (number for number, group in groups.items() if group.name.casefold() == name.casefold())
            emptied = (number for number, group in groups.items() if not group.codes)
            number = next(named, 0) or next(emptied, 0) or max(groups, default=0) + 1
            groups[number] = Group(name, (*groups.get(number, Group(name, ())).codes, *moved))
        return replace(self, groups={number: group for number, group in sorted(groups.items()) if group.codes})

    def keeping_the_rest(self) -> "Grouping":
        """Each code that is in no group gets one of its own, named by its label. Raises InputError."""
        grouping = self
        for line in self.unplaced:
            if line.code not in grouping.places:
                name, taken = line.label or line.code, {group.name.casefold() for group in grouping.groups.values()}
                names = (name if number == 1 else f"{name} ({number})" for number in count(1))
                grouping = grouping.placing([line.code], next(each for each in names if each.casefold() not in taken))
                grouping.formula("")  # to stop as soon as there are too many
        return grouping

    def formula(self, name: str) -> Formula:
        """Raises InputError."""
        if not self.groups:
            raise InputError("Put at least one code in a group.")
        pairs = (f"{self._test(group.codes)}, {number}" for number, group in self.groups.items())
        if len(text := f"if({', '.join(pairs)})") > LONGEST:
            raise InputError(_TOO_MANY)
        labels = {str(number): group.name for number, group in self.groups.items()}
        return Formula(name, text, f"{self.source.label or self.source.name}, in groups", labels)

    def alike(self, codes: Collection[str]) -> tuple[str, ...]:
        """These and the codes that a formula cannot tell from them, such as a text in other capitals."""
        if self.source.kind != "text" or not codes:
            return tuple(codes)
        if len(test := self._test(codes)) > LONGEST:
            raise InputError(_TOO_MANY)
        each = with_levels(self.source, {*codes, *self.source.value_labels})
        each = replace(each, codes=np.arange(len(each.levels)), formula="")
        found = each.levels[meeting(test, Survey("", (each,)))]
        return tuple(dict.fromkeys([*codes, *found]))

    def _test(self, codes: Collection[str]) -> str:
        return f"{as_name(self.source.name)} in ({', '.join(map(self._answer, codes))})"

    def _answer(self, code: str) -> str:
        if self.source.kind != "number":
            return as_text(code)
        level = level_of(self.source, value_of(self.source, code))
        exact = float(code if level is None else self.source.levels[level])
        return code if float(code) == exact else repr(exact)  # a code may be shown with fewer digits than it has


def can_be_grouped(variable: Variable) -> bool:
    return int(np.count_nonzero(variable.counts)) <= MOST_CODES


def grouping_of(survey: Survey, formula: Formula) -> Grouping | None:
    """None unless the formula is one that a Grouping could have written."""
    tree = Family(survey).computed(survey, formula).tree
    if not (isinstance(tree, Call) and tree.function == "if" and len(tree.arguments) % 2 == 0):
        return None
    sources, groups = set(), {}
    for test, result in zip(tree.arguments[::2], tree.arguments[1::2], strict=True):
        if not (isinstance(test, Among) and isinstance(test.left, Name) and not test.negated):
            return None
        if not (isinstance(result, Number) and result.value >= 1 and result.value.is_integer()):
            return None
        sources.add(test.left.variable)
        codes = tuple(_code(choice, test.left.variable) for choice in test.choices)
        number = int(result.value)
        groups[number] = Group(formula.value_labels.get(str(number)) or str(number), codes)
    codes = tuple(code for group in groups.values() for code in group.codes)
    if len(sources) > 1 or 2 * len(groups) < len(tree.arguments) or not all(codes) or len(set(codes)) < len(codes):
        return None
    if not can_be_grouped(source := sources.pop()):
        return None
    alike = Grouping(source, {}).alike
    return Grouping(source, {number: Group(name, alike(codes)) for number, (name, codes) in groups.items()})


def _code(choice: Node, source: Variable) -> str:
    """Blank unless it is a plain code."""
    if source.kind == "number":
        return written(choice.value) if isinstance(choice, Number) and choice.kind == "number" else ""
    with suppress(ValueError):
        if isinstance(choice, Text) and (value := value_of(source, choice.text)) is not None:
            return replace(source, levels=np.array([value], source.levels.dtype)).level_text(0)
    return ""
