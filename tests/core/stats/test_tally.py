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
