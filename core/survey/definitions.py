"""What a survey defines without storing any value: its computed variables, and its links to other surveys."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, eq=False)
class Formula:
    """A computed variable. `core.formulas.scope.with_computed` gives its values."""

    name: str
    text: str
    label: str = ""
    value_labels: Mapping[str, str] = field(default_factory=dict)  # each in place of the one that the formula gives
    missing: str = ""
    shared: bool = False  # a made household takes it from its first member, since all its members should agree


@dataclass(frozen=True, eq=False)
class Link:
    """Many rows to one, such as members to their household. The survey with the many rows holds it."""

    parent: str  # the id of the survey with the one row
    keys: tuple[tuple[str, str], ...]  # each identifier's name here, and in the parent
    parent_name: str  # how this survey's formulas speak of the parent: home.size
    rows_name: str  # how the parent's formulas speak of these rows: count(members)
    made: bool = False  # the parent was made from these rows, so each of its rows exists only through them
