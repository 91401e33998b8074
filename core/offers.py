"""What a Result offers to do to its tab. The window shows each as a button, and nothing happens unasked."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Offer:
    label: str
    help: str


@dataclass(frozen=True)
class OptionsOffer(Offer):
    texts: Mapping[str, str] = field(hash=False)  # by the options' names


@dataclass(frozen=True)
class RowOffer(Offer):
    """A row for a typed table of this layout, or of another that has only some of its columns."""

    layout: str
    cells: Mapping[str, str] = field(hash=False)  # by the columns' names
    source: str
    texts: Mapping[str, str] = field(hash=False)  # of the options that go with the row
