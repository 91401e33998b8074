import numpy as np
import pytest

from core.histories.ledger import Ledger
from core.stats.design import Design
from core.survey.variable import Categories

SIZE, FACTORS = 600, (5, 0, 2)


def made_up(count, size=SIZE):
    random = np.random.default_rng(1)
    records = np.repeat(np.arange(size), 3)
    ledger = Ledger.of(
        3, records, np.tile([0, 1, 2], size), random.poisson(1, 3 * size), random.uniform(1, 3, 3 * size)
    )
    return ledger, Categories(tuple(map(str, range(count))), random.integers(-1, count, size).astype(np.int16))


def clustered():
    """A domain of a design that has a lonely stratum."""
    clusters = np.arange(SIZE + 50) // 10
    weights = np.random.default_rng(2).uniform(1, 4, SIZE + 50)
    return Design.of(SIZE + 50, weights, clusters, (clusters + 7) // 8).within(np.arange(SIZE))


def test_the_groups_covariance_is_that_of_their_ratios_estimated_together():
    (ledger, groups), design = made_up(2), clustered()
    first, second = ledger.split(groups)
    together = first.beside(second).estimates(design).combined(np.kron(np.eye(2), FACTORS))
    found = ledger.by_group(groups, design, FACTORS)
    assert found.values == pytest.approx(together.values)
    assert found.covariance == pytest.approx(together.covariance)
    assert found.supports[1] == second.estimates(design).support.for_group_of(np.sum(groups.codes == 1))


def test_the_jackknife_gives_each_group_the_error_that_it_has_alone():
    (ledger, groups), design = made_up(9), clustered()
    found = ledger.by_group(groups, design, FACTORS, by_jackknife=True).intervals()
    for part, estimate in zip(ledger.split(groups), found, strict=True):
        (alone,) = part.estimates(design, by_jackknife=True).combined(FACTORS).intervals()
        assert (estimate.value, estimate.se, estimate.low) == pytest.approx((alone.value, alone.se, alone.low))


@pytest.mark.parametrize("by_jackknife", [False, True])
def test_an_empty_group_has_no_value_and_spoils_no_other(by_jackknife):
    ledger, groups = made_up(2)
    found = ledger.by_group(Categories(("a", "b", "c"), groups.codes), clustered(), FACTORS, by_jackknife=by_jackknife)
    assert np.isnan(found.values[2])
    assert found.tested == [0, 1]
    assert found.test.p == pytest.approx(found.difference(1).p)


def test_a_thousand_groups_with_no_clusters_need_no_table_of_records_by_groups():
    ledger, groups = made_up(1000, 100_000)
    found = ledger.by_group(groups, Design.of(100_000), FACTORS)
    assert found.difference(999).se == pytest.approx(np.hypot(*(found.intervals()[at].se for at in (0, 999))))
