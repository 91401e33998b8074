"""How the number of a woman's surviving children rose and fell, from her birth history."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.histories.ledger import Ledger
from core.histories.women import END_AGE, FIRST_AGE, Months, Women, ends_of_runs, in_order
from core.stats.design import Indices
from core.stats.estimates import Array
from core.survey.variable import Mask

_EVER = 10**9  # months


@dataclass(frozen=True, eq=False)
class Families:
    """Spells in which a woman began each month with the same number of surviving children, in order."""

    women: Women
    who: Indices
    states: Indices
    first: Months
    last: Months  # the month in which it changes
    following: Indices  # the next state, or the same one if the spell lasts until the interview

    @classmethod
    @lru_cache(maxsize=1)  # they are wanted for the small table, and again whenever an option changes
    def of(cls, women: Women) -> "Families":
        dead = women.deaths < women.interview[women.mothers]
        everyone = np.arange(len(women))
        # A step of 0 at the end of time closes each woman's last spell.
        who = np.concatenate([women.mothers, women.mothers[dead], everyone])
        months = np.concatenate([women.births, women.deaths[dead].astype(np.int64), np.full(len(women), _EVER)])
        steps = np.repeat([1, -1, 0], [len(women.mothers), int(dead.sum()), len(women)])
        order = in_order(who, months)
        ends = ends_of_runs(who[order], months[order])
        who, months, running = who[order][ends], months[order][ends], np.cumsum(steps[order])[ends]
        opens = np.roll(months == _EVER, 1)
        before = np.append(0, running[:-1])
        carried = before[opens][who]  # the children of the women above her
        first = np.where(opens, -_EVER, np.roll(months, 1) + 1)
        return cls(women, who, before - carried, first, months, running - carried)

    def steps(self, months: int) -> tuple[Ledger, Ledger]:
        """Steps up, and steps down, over woman-years, in each state."""
        start, end = (bound[self.who] for bound in self._window(months))
        spent = np.minimum(self.last + 1, end) - np.maximum(self.first, start)
        seen = np.flatnonzero(spent > 0)
        who, states = self.who[seen], self.states[seen]
        change = np.where(self.last < end, self.following - self.states, 0)[seen]
        count = int(states.max(initial=0)) + 1
        # The women whom an all-women factor stands for never married, and are taken to be childless.
        unseen = self._years(months) * (self.women.factors - 1)
        unmarried = np.flatnonzero(unseen)
        childless = Ledger.of(count, unmarried, 0, 0, unseen[unmarried])
        up, down = (Ledger.of(count, who, states, moved, spent[seen] / 12) for moved in (change > 0, change < 0))
        return (Ledger.merged((up, childless)), Ledger.merged((down, childless))) if len(unmarried) else (up, down)

    def at_threshold(self, upper: int, counted: Mask | bool = True) -> Ledger:
        """Counted women aged 15–49 with `upper` or more at the start of the interview's month, over all of that age."""
        women = self.women
        who = np.flatnonzero((women.ages >= FIRST_AGE) & (women.ages < END_AGE))
        return Ledger.of(1, who, 0, ((self._states_in(women.interview) >= upper) & counted)[who], women.factors[who])

    def followed(self, start: int, upper: int, months: int) -> Ledger:
        """Of the women with `start` when the window opened, those who first reached `upper` in each of its years."""
        opened, end = self.women.window(months)
        who, years = np.flatnonzero(self._states_in(opened) == start), math.ceil(months / 12)
        when = self._first_months((self.following >= upper) & (self.last >= opened[self.who]))
        year = np.where(when < end, (when - opened) // 12, years)[who]
        cells = np.tile(np.arange(years), len(who))
        # The women whom an all-women factor stands for never married, and are taken to be childless.
        stands_for = 1 if start else self.women.factors[who].repeat(years)
        return Ledger.of(years, who.repeat(years), cells, year.repeat(years) == cells, stands_for)

    def arrivals(self, upper: int, months: int) -> Ledger:
        """Women who reached `upper` or more for the first time in the window, over all woman-years at 15–49."""
        when = self._first_months(self.following >= upper)
        start, end = self._window(months)
        years = self._years(months) * self.women.factors
        return Ledger.of(1, np.arange(len(self.women)), 0, (when >= start) & (when < end), years)

    def _states_in(self, months: Months) -> Indices:
        """Each woman's, at the start of her own month."""
        own = months[self.who]
        return self.states[(self.first <= own) & (own <= self.last)]

    def _first_months(self, chosen: Mask) -> Months:
        """When the first of each woman's chosen spells ended."""
        spells = np.flatnonzero(chosen)
        firsts = spells[np.roll(ends_of_runs(self.who[spells]), 1)]
        when = np.full(len(self.women), _EVER)
        when[self.who[firsts]] = self.last[firsts]
        return when

    def _window(self, months: int) -> tuple[Months, Months]:
        start, end = self.women.window(months)
        return np.maximum(start, self.women.born + 12 * FIRST_AGE), np.minimum(end, self.women.born + 12 * END_AGE)

    def _years(self, months: int) -> Array:
        start, end = self._window(months)
        return np.asarray(np.maximum(end - start, 0) / 12)
