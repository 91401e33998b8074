"""Contraception in the simulated women's survey. It is drawn to fit the births, and does not cause them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.stats.estimates import Array
from core.survey.variable import Variable

_MONTHS = 72
_PREGNANCY = 8  # months in the calendar before a birth
_STERILIZED = 6
# By DHS's codes, which its calendar uses too: the name, the share of those who start, and the monthly chance to stop.
_METHODS = {
    1: ("Pill", 0.22, 0.035),
    2: ("IUD", 0.1, 0.01),
    3: ("Injections", 0.3, 0.03),
    5: ("Condom", 0.15, 0.04),
    _STERILIZED: ("Female sterilization", 0.1, 0),
    9: ("Withdrawal", 0.13, 0.04),
}
_NO_AND_YES = {"0": "No", "1": "Yes"}


def use_variables(
    interview: NDArray[Any], married: Array, births: Array, wanted: NDArray[Any], eagerness: Array
) -> list[Variable]:
    """`married` is the month of marriage, and `eagerness` scales each woman's chance of starting a method."""
    random = np.random.default_rng(14)
    calendar = _calendar(random, interview, married, births, wanted, eagerness)
    method = np.where(np.char.isdigit(calendar[:, 0]), calendar[:, 0], "0").astype(int)
    is_married, has_enough = married < interview, np.isfinite(births).sum(axis=1) >= wanted
    unmet = is_married & (method == 0) & (random.random(len(method)) < np.where(has_enough, 0.45, 0.2))
    names = {"0": "Not using"} | {str(code): name for code, (name, _, _) in _METHODS.items()}
    flags = {
        "married": ("Married now", is_married),
        "wants_no_more": ("Wants no more children", has_enough),
        "unmet_need": ("Has an unmet need for contraception", unmet),
    }
    return [
        *(
            Variable.of_numbers(name, met, label=label, value_labels=_NO_AND_YES)
            for name, (label, met) in flags.items()
        ),
        Variable.of_numbers("method", method, label="Current contraceptive method", value_labels=names),
        Variable.of_texts(
            "calendar",
            np.ascontiguousarray(calendar).view(f"U{_MONTHS}").ravel().tolist(),
            label="Contraceptive calendar",
        ),
    ]


def _calendar(
    random: np.random.Generator,
    interview: NDArray[Any],
    married: Array,
    births: Array,
    wanted: NDArray[Any],
    eagerness: Array,
) -> NDArray[np.str_]:
    """A row for each woman, and a character for each month from the interview back."""
    codes, (_, shares, stops) = np.array(list(_METHODS)), zip(*_METHODS.values(), strict=True)
    stopping = np.zeros(codes.max() + 1)
    stopping[codes] = stops
    calendar, method = np.empty((len(interview), _MONTHS), "U1"), np.zeros(len(interview), int)
    for back in reversed(range(2 * _MONTHS)):  # the earlier half only lets use settle
        to_births = births - (interview - back)[:, None]
        to_next = np.where(to_births >= 0, to_births, np.inf).min(axis=1)
        has_enough = (to_births < 0).sum(axis=1) >= wanted
        stops_now = random.random(len(method)) < stopping[method]
        chance = np.where(stops_now, 0.25, (method == 0) * eagerness * np.where(has_enough, 0.025, 0.012))
        new = random.choice(codes, len(method), p=shares)
        allowed = (new != _STERILIZED) | (has_enough & np.isinf(to_next))
        starts = (random.random(len(method)) < chance) & allowed & (married < interview - back)
        method = np.where(starts, new, method * ~stops_now) * (to_next > _PREGNANCY)
        if back < _MONTHS:
            calendar[:, back] = np.select([to_next == 0, to_next <= _PREGNANCY], ["B", "P"], method.astype("U1"))
    return calendar
