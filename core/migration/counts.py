"""Frequency tables, held side by side so that many are fitted at the cost of a few."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


class CountCells(NamedTuple):
    """Classes of tables that stand side by side."""

    tables: NDArray[np.intp]
    counts: NDArray[np.intp]
    open: NDArray[np.bool_]

    @property
    def less_one(self) -> "CountCells":
        """Their places in the tables of households that have a migrant. A zero has none, and becomes 0+."""
        return CountCells(self.tables, np.maximum(self.counts - 1, 0), self.open | (self.counts == 0))


@dataclass(frozen=True, eq=False)
class Counts:
    """Each column is a table. Frequencies need not be whole."""

    exact: Array  # row x: households with exactly x migrants
    open_classes: Mapping[int, Array] = field(default_factory=dict)  # c: households with c or more, for c ≥ 1

    @classmethod
    def of(cls, frequencies: ArrayLike, open_ended: bool = False) -> "Counts":
        """One table, from the households with 0, 1, 2, … migrants. If `open_ended`, the last is "or more"."""
        column = np.asarray(frequencies, dtype=float).reshape(-1, 1)
        return cls(column[:-1], {len(column) - 1: column[-1]}) if open_ended else cls(column)

    @classmethod
    def side_by_side(cls, tables: Sequence["Counts"]) -> "Counts":
        """Single tables as the columns of one."""
        exact = np.zeros((max(len(table.exact) for table in tables), len(tables)))
        open_classes: dict[int, Array] = {}
        for column, table in enumerate(tables):
            exact[: len(table.exact), column] = table.exact[:, 0]
            for least, households in table.open_classes.items():
                open_classes.setdefault(least, np.zeros(len(tables)))[column] = households[0]
        return cls(exact, open_classes)

    def __len__(self) -> int:
        return int(self.exact.shape[1])

    def take(self, columns: NDArray[np.intp]) -> "Counts":
        return Counts(self.exact[:, columns], {least: n[columns] for least, n in self.open_classes.items()})

    @cached_property
    def censored(self) -> Array:
        """Households in an open class."""
        return sum(self.open_classes.values(), np.zeros(len(self)))

    @cached_property
    def size(self) -> Array:
        return np.asarray(self.exact.sum(axis=0) + self.censored)

    @cached_property
    def positive(self) -> "Counts":
        """The households that have a migrant, by their number of migrants less one."""
        exact = self.exact[1:] if len(self.exact) > 1 else np.zeros_like(self.exact)
        return Counts(exact, {least - 1: n for least, n in self.open_classes.items() if least > 1})

    @cached_property
    def senders(self) -> Array:
        """Households with at least one migrant."""
        return np.asarray(self.exact[1:].sum(axis=0) + self.censored)

    @cached_property
    def highest(self) -> int:
        """The highest class of any table."""
        return max([len(self.exact) - 1, *self.open_classes])

    def classes(self, count: int) -> Array:
        """Households in classes 0 … count − 1, the last taking all above. An open class stands at its lower end."""
        table = np.zeros((count, len(self)))
        table[: len(self.exact)] = self.exact[:count]
        table[-1] += self.exact[count:].sum(axis=0)
        for least, households in self.open_classes.items():
            table[min(least, count - 1)] += households
        return table

    @cached_property
    def mean_and_variance(self) -> tuple[Array, Array]:
        """With divisor n, and with an open class at its lower end."""
        shares = self.classes(self.highest + 1) / np.where(self.size > 0, self.size, 1)
        values = np.arange(len(shares), dtype=float)
        mean = values @ shares
        return mean, np.einsum("xt,xt->t", (values[:, None] - mean) ** 2, shares)
