"""A link as one of its two surveys sees it: what it is called, which rows it leads to, and how well it matches."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.notation.formats import COUNT, counted, listed
from core.problems import quoted
from core.survey.definitions import Link
from core.survey.family import relative
from core.survey.matching import Matches, Rows, identifier_of, matches_of
from core.survey.survey import Survey
from core.survey.variable import BLANK

_MOST_NAMED = 5
_LARGEST_HOUSEHOLD = 50  # a larger one is more likely to be several with one identifier


class Strays(NamedTuple):
    """Rows that a link leaves on their own."""

    survey: Survey
    rows: Rows
    sentence: str
    is_fault: bool  # a woman with no births is none


@dataclass(frozen=True, eq=False)
class Linked:
    """Two surveys with a link. Each has the other among its `related`. What needs `matches` may raise InputError."""

    child: Survey
    parent: Survey
    link: Link

    @property
    def matches(self) -> Matches:
        return matches_of(self.link, self.child, self.parent)

    def side(self, survey: Survey) -> Survey:
        return self.parent if self.is_parent(survey) else self.child

    def other(self, survey: Survey) -> Survey:
        return self.child if self.is_parent(survey) else self.parent

    def is_parent(self, survey: Survey) -> bool:
        return survey.id == self.parent.id

    def name_in(self, survey: Survey) -> str:
        """How this survey's formulas speak of the other."""
        return self.link.rows_name if self.is_parent(survey) else self.link.parent_name

    def rows_across(self, survey: Survey, rows: Rows) -> Rows:
        """The rows of the other survey that these rows of this one are linked with."""
        parents = self.matches.parents
        if self.is_parent(survey):
            return np.flatnonzero(np.isin(parents, rows))
        return np.setdiff1d(parents[rows], [BLANK])

    @property
    def summary(self) -> str:
        matched, child, parent = int(self.matches.sizes.sum()), quoted(self.child.name), quoted(self.parent.name)
        return f"Rows of {child} that match a row of {parent}: {COUNT(matched)} of {COUNT(self.child.size)}."

    @property
    def making(self) -> str:
        """For households that are made from a roster."""
        made = f"{counted(int(self.matches.sizes.sum()), 'row', 'rows')} of {quoted(self.child.name)}"
        text = f"A new survey of {counted(self.parent.size, 'household', 'households')} is made from {made}."
        if names := [formula.name for formula in self.parent.formulas]:
            shown = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"] if names[_MOST_NAMED:] else names
            text += f" It takes each variable that is the same within every household: {listed(shown)}."
        return text

    @property
    def missing_households(self) -> int:
        """How many the roster has that are not among those made from it."""
        return len(self.matches.lacking) if self.link.made else 0

    @property
    def too_large(self) -> str:
        """A warning if a made household has more members than is likely. Otherwise blank."""
        sizes = self.matches.sizes
        if not self.link.made or not (large := np.count_nonzero(sizes > _LARGEST_HOUSEHOLD)):
            return ""
        largest = identifier_of(self.parent, [name for _, name in self.link.keys], int(sizes.argmax()))
        return (
            f"Households that have more than {_LARGEST_HOUSEHOLD} members: {COUNT(int(large))}. The largest has "
            f"{COUNT(int(sizes.max()))}, with {largest}. Check whether several households have the same identifiers."
        )

    @property
    def strays(self) -> list[Strays]:
        """Each kind that there is, with the faults first."""
        matches, child, parent = self.matches, quoted(self.child.name), quoted(self.parent.name)
        kinds = (
            (self.child, matches.unmatched, f"Rows of {child} that match nothing", True),
            (self.parent, np.flatnonzero(matches.unidentified), f"Rows of {parent} with a blank or repeated ID", True),
            (self.parent, np.flatnonzero(matches.emptied), "Households that have no members left", True),
            (self.parent, matches.childless, f"Rows of {parent} that have no row in {child}", False),
        )
        return [
            Strays(survey, rows, f"{said}: {COUNT(len(rows))}.", is_fault)
            for survey, rows, said, is_fault in kinds
            if len(rows)
        ]


def links_of(survey: Survey) -> list[Linked]:
    """First those in which it has the one row, and then those in which it has the many."""
    below = ((other, link) for other in survey.related for link in other.links if link.parent == survey.id)
    present = {other.id for other in survey.related}
    return [
        *(Linked(relative(survey, other.id), survey, link) for other, link in below),
        *(Linked(survey, relative(survey, link.parent), link) for link in survey.links if link.parent in present),
    ]
