import numpy as np
import pytest

from core.stats import tally
from core.stats.design import Design


@pytest.mark.parametrize("kinds", [3, 400])
@pytest.mark.parametrize("parts", ["w", "ws", "wc", "wcs"])
def test_a_tally_gives_the_covariance_of_its_records(monkeypatch, parts, kinds):
    monkeypatch.setattr(tally, "_PAIRS_AT_ONCE", 50)
    random, size = np.random.default_rng(2), 2000
    clusters = random.integers(150, size=size)
    given = {"w": random.uniform(1, 9, size), "c": clusters, "s": np.where(clusters, 1 + clusters % 60, 0)}
    design = Design.of(size, *(values if part in parts else None for part, values in given.items()))
    groups, kind = random.integers(-1, 3, size), random.integers(kinds, size=size)
    rows, by_kind = np.flatnonzero(groups >= 0), random.normal(size=(2, kinds))
    gathered, examples = tally.gather(design, rows, [kind[rows]], groups)
    wanted = design.covariance(np.hstack([(by_kind[:, kind] * (groups == group)).T for group in range(3)]))
    assert gathered.covariance(by_kind[:, kind[examples]]) == pytest.approx(wanted)
    assert gathered.covariances(by_kind[:, kind[examples]])[..., 1] == pytest.approx(wanted[2:4, 2:4])


def test_joined_tallies_are_independent():
    first = tally.Tally.of_sums(*np.array([[5.0, 7], [10, 9], [30, 14]]), np.zeros(2, int))
    second, _ = tally.gather(Design.of(12, clusters=np.arange(12) // 2), np.arange(12), [np.arange(12) % 5 // 3])
    influence = np.array([[1.0, -2]])
    apart = [one.covariance(influence)[0, 0] for one in (first, second)]
    assert tally.Tally.joined([first, second]).covariance(np.tile(influence, 2)) == pytest.approx(np.diag(apart))


@pytest.mark.parametrize("parts", ["w", "ws", "wc", "wcs"])
def test_each_group_and_the_whole_domain_have_the_support_that_the_design_gives_them(parts):
    random, size = np.random.default_rng(5), 600
    clusters = random.integers(40, size=size)
    given = {"w": random.lognormal(0, 1, 40)[clusters], "c": clusters, "s": clusters % 7}
    design = Design.of(size, *(values if part in parts else None for part, values in given.items()))
    # The first lies in one cluster, the second in three, and the last two share theirs.
    groups = np.select([clusters == 0, clusters < 4, clusters < 30], [0, 1, random.integers(2, 4, size)], -1)
    rows = np.flatnonzero(groups >= 0)
    gathered, _ = tally.gather(design, rows, [rows % 3], groups)
    for group, support in enumerate(gathered.supports):
        assert support == pytest.approx(design.within(np.flatnonzero(groups == group)).support)
    assert gathered.support == pytest.approx(design.within(rows).support)
    assert gathered.pooled.supports == [gathered.support]


def test_a_table_has_the_supports_of_the_records_that_it_stands_for():
    records, weights, groups = np.array([3, 9, 20, 4]), np.array([1.0, 5, 2, 3]), np.array([0, 0, 1, 1])
    tabled = tally.Tally.of_sums(records.astype(float), records * weights, records * weights**2, groups)
    design = Design.of(36, np.repeat(weights, records))
    assert tabled.supports[0] == pytest.approx(design.within(np.arange(12)).support)
    assert tabled.support == pytest.approx(design.support)


def test_a_cluster_with_no_weight_gives_no_degree_of_freedom():
    design = Design.of(8, weights=[1, 1, 2, 2, 1, 1, 0, 0], clusters=np.arange(8) // 2)
    gathered, _ = tally.gather(design, np.arange(8), [np.arange(8) % 2])
    assert (gathered.support.clusters, gathered.freedom) == (3, 2)
