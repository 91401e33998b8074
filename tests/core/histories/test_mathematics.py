"""The array arithmetic against a count of every month, and its intervals against simulated surveys."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.fertility.observed import age_rates
from core.fertility.observed.spacing import kaplan_meier, spells
from core.histories.women import Women
from core.stats.design import Design
from core.sterilization.observed.families import Families

INTERVIEW = 1400
# A child is the months before the interview at which it was born, and its age at death. Few values, so that they tie.
CHILD = st.tuples(st.sampled_from([0, 1, 2, 3, 36, 37, 60, 61, 120, 121]), st.sampled_from([np.nan, 0, 1, 2, 35, 60]))
WOMAN = st.tuples(st.integers(170, 640), st.sampled_from([1, 2.5]), st.lists(CHILD, max_size=5))
WOMEN = st.lists(WOMAN, min_size=1, max_size=4)
WINDOWS = st.sampled_from([1, 36, 60, 130])


def as_arrays(women):
    children = np.full((len(women), 5, 2), np.nan)
    for at, (_, _, own) in enumerate(women):
        children[at, : len(own)] = np.reshape(own, (-1, 2))
    ages, factors, _ = zip(*women, strict=True)
    return Women.of(INTERVIEW, INTERVIEW - np.array(ages), INTERVIEW - children[..., 0], children[..., 1], factors)


def surviving(children, back):
    """At the start of the month that is so far before the interview's."""
    return sum(born > back and not born - died > back for born, died in children)


def assert_sums(ledger, above, below):
    assert max([*+above, *+below], default=0) < ledger.count
    assert np.allclose(ledger.sums(), [[counts[cell] for cell in range(ledger.count)] for counts in (above, below)])


@given(WOMEN, WINDOWS, st.sampled_from([0, 60]))
def test_births_and_years_by_age_are_those_of_a_count_of_every_month(women, window, before):
    births, years = Counter(), Counter()
    for age, _, children in women:
        for back in range(before + 1, before + window + 1):
            if 0 <= (cell := (age - back) // 60 - 3) < 7:
                births[cell] += sum(born == back for born, _ in children)
                years[cell] += 1 / 12
    assert_sums(age_rates.age_specific(as_arrays(women), window, before), births, years)


@given(WOMEN, WINDOWS, st.integers(1, 3))
def test_steps_and_arrivals_are_those_of_a_count_of_every_month(women, window, upper):
    ups, downs, years, arrivals, all_years, now, everyone = (Counter() for _ in range(7))
    for age, factor, children in women:
        for back in (back for back in range(1, window + 1) if 180 <= age - back < 600):
            state, following = surviving(children, back), surviving(children, back - 1)
            ups[state] += following > state
            downs[state] += following < state
            years[state] += 1 / 12
            years[0] += (factor - 1) / 12
            all_years[0] += factor / 12
            arrivals[0] += following >= upper and all(surviving(children, then) < upper for then in range(back, 122))
        if 180 <= age < 600:
            now[0] += surviving(children, 0) >= upper
            everyone[0] += factor
    families = Families.of(as_arrays(women))
    for ledger, steps in zip(families.steps(window), (ups, downs), strict=True):
        assert_sums(ledger, steps, years)
    assert_sums(families.arrivals(upper, window), arrivals, all_years)
    assert_sums(families.at_threshold(upper), now, everyone)


def test_twins_open_one_interval_and_a_birth_in_the_interviews_month_closes_none():
    found = spells(as_arrays([(400, 1, [(back, np.nan) for back in (121, 120, 120, 30, 0)])]))
    assert [part.tolist() for part in found[1:]] == [[3, 4], [90, 29], [True, False]]


def test_a_curve_stops_where_nobody_is_followed():
    women = as_arrays([(400, 1, [(40, np.nan), (20, np.nan)]), (400, 1, [(30, np.nan)])])
    curve = kaplan_meier(spells(women), Design.of(2))
    assert (curve.median, curve.shares[19], curve.shares[29]) == (20, 0, 0.5)
    assert np.isnan([curve.shares[30], curve.closed_by(60).estimate]).all()


RATES = np.array([0.1, 0.22, 0.24, 0.19, 0.13, 0.06, 0.02])


def simulated(random, rates, months):
    """40 clusters in 4 strata. Clusters differ, and a stratum's fertility and its weight go together."""
    cluster = np.arange(800) // 20
    stratum = cluster // 10
    level = np.array([0.4, 0.8, 1, 1.2])[stratum] * random.gamma(10, 0.1, 40)[cluster]
    ages, back = random.integers(180, 600, 800), np.arange(1, months + 1)
    chance = rates((ages[:, None] - back) // 60 - 3, level[:, None]) / 12
    births = np.where(random.random(chance.shape) < chance, INTERVIEW - back, np.nan)
    weights = np.array([1, 2, 2, 5])[stratum]  # by which the mean level is 1
    return Women.of(INTERVIEW, INTERVIEW - ages, births), Design.of(800, weights, cluster, stratum)


def test_known_rates_are_recovered_with_intervals_that_cover():
    random, totals, covered = np.random.default_rng(1), [], Counter()
    for _ in range(400):
        women, design = simulated(random, lambda cell, level: np.where(cell < 0, 0, RATES[cell]) * level, 36)
        ledger = age_rates.age_specific(women, 36)
        for name, used in (("design", design), ("no clusters", Design.of(800, design.weights))):
            (total,) = ledger.estimates(used).combined(age_rates.TOTAL).intervals()
            covered[name] += total.low < 5 * RATES.sum() < total.high
        totals.append(ledger.values(design.weights))
    assert np.mean(totals, axis=0) == pytest.approx(RATES, abs=0.004)
    assert covered["no clusters"] / 400 < 0.91 < covered["design"] / 400 < 0.98


def test_a_known_hazard_is_recovered_from_open_intervals_and_from_steps_with_intervals_that_cover():
    random, covered = np.random.default_rng(2), Counter()
    for _ in range(200):
        women, design = simulated(random, lambda cell, _: np.full(cell.shape, 0.24), 120)
        spacing = kaplan_meier(spells(women), design).closed_by(60)
        (rate,) = Families.of(women).steps(60)[0].only(range(2, 3)).estimates(design).intervals("log")
        covered.update(spacing=spacing.low < 1 - 0.98**60 < spacing.high, steps=rate.low < 0.24 < rate.high)
    assert all(0.91 < times / 200 < 0.99 for times in covered.values()), covered
