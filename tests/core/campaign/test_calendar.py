"""Discontinuation, against a slow life table written from the Guide to DHS Statistics."""

import random
from itertools import groupby

import numpy as np
import pytest

from core.campaign.observed.calendar import discontinuation, episodes
from core.stats.design import Design
from core.survey.variable import Variable


def made_up(count, seed, months=(66, 120)):
    draw = random.Random(seed)

    def calendar():
        runs = (draw.choice("000PBT133N5") * draw.choice([1, 2, 3, 5, 8, 12, 13, 30, 80]) for _ in range(120))
        return " " * draw.randrange(9) + "".join(runs)[: draw.randint(*months)]

    return [calendar() if draw.random() < 0.95 else "" for _ in range(count)]


def slowly(calendars, weights):
    """Episodes, discontinuation and switching."""
    at_risk, ended, switched, count = np.zeros(12), np.zeros(12), np.zeros(12), 0
    for text, weight in zip(calendars, weights, strict=True):
        runs = [(code, [month for month, _ in run]) for code, run in groupby(enumerate(text.strip()), lambda x: x[1])]
        for at, (code, months) in enumerate(runs[:-1]):
            if code in "0BPT" or not any(3 <= month <= 62 for month in months):
                continue
            count += months[-1] <= 62
            for duration, month in enumerate(months[::-1][:12]):
                if 3 <= month <= 62:
                    at_risk[duration] += weight
                    ended[duration] += weight * (month == months[0])
                    switched[duration] += weight * (month == months[0] and runs[at - 1][0] not in "0BPT")
    using, switching = 1, 0
    for risk, ends, switches in zip(at_risk, ended, switched, strict=True):
        using, switching = using * (1 - ends / risk), switching + using * switches / risk
    return count, 1 - using, switching


def found_for(calendars, weights=None, clusters=None):
    rows = np.arange(len(calendars))
    return discontinuation(
        episodes(Variable.of_texts("vcal_1", calendars), rows), Design.of(len(rows), weights, clusters)
    )


@pytest.mark.parametrize("seed", range(5))
def test_it_equals_the_slow_life_table(seed):
    calendars, weights = made_up(150, seed) * 2, np.random.default_rng(seed).uniform(0.2, 3, 300)
    found = found_for(calendars, weights)
    assert (found.episodes, found.any_reason.value, found.switching.value) == pytest.approx(slowly(calendars, weights))
    assert found.dropout == pytest.approx(-np.log(1 - found.any_reason.value + found.switching.value))


def test_its_errors_are_those_of_numerical_derivatives():
    calendars, clusters = made_up(200, 9), np.arange(200) % 10
    weights = np.random.default_rng(9).uniform(0.5, 2, 200)
    moved = np.array([slowly(calendars, weights * (1 + 1e-6 * (clusters == each)))[1:] for each in range(10)])
    slopes = (moved - slowly(calendars, weights)[1:]) / 1e-6
    slopes = np.column_stack([slopes, slopes[:, 0] - slopes[:, 1]])
    found = found_for(calendars, weights, clusters)
    expected = np.sqrt(10 / 9 * (slopes**2).sum(axis=0))
    assert [found.any_reason.se, found.switching.se, found.stopping.se] == pytest.approx(expected, rel=1e-4)


def test_when_all_have_stopped_the_later_months_do_not_matter():
    found = found_for(["0000" + "111" + "0" * 60] * 3)
    assert (found.any_reason.value, found.switching.value) == (1, 0)
    assert np.isnan(found.dropout)


@pytest.mark.parametrize("calendar", ["0" * 66, "1" * 66, "11111" + "0" * 60])
def test_with_nobody_at_risk_in_some_month_it_is_blank(calendar):
    assert np.isnan(found_for([calendar] * 3).any_reason.value)
