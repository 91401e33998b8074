"""Groups and survey weights."""

import numpy as np
import pytest
from scipy import stats

from core.migration.analysis import ANALYSIS
from core.migration.comparing import Groups
from core.migration.estimators import by_likelihood
from core.migration.examples import KOSI, NEPAL
from core.migration.models import MODELS
from core.migration.sample import Sample
from core.problems import InputError
from core.tables.reader import read
from tests.core.migration import reference
from tests.core.migration.datasets import codes, rows_by, typed

EAST, WEST = [60, 25, 9, 4, 2], [90, 20, 12, 9, 7]
VILLAGES = " ".join(f"{name}:{x}:{n}" for name, table in (("East", EAST), ("West", WEST)) for x, n in enumerate(table))
WEIGHTED = "0:40:80:200 1:30:30:45 2:20:10:8 3:10:30:100"  # Kish's size is 150² / 353


@pytest.mark.parametrize("name", ["model1", "model3", "poisson", "negbin", "zi_poisson"])
def test_homogeneity_is_the_likelihood_ratio_of_brute_force_fits(name):
    east, west, both = (reference.best_loglik(name, table) for table in (EAST, WEST, np.add(EAST, WEST)))
    statistic, df = 2 * (east + west - both), len(reference.TRUTH[name])
    row = rows_by("model", ANALYSIS(typed(VILLAGES)), "homogeneity")[name]
    assert (row["statistic"], row["df"], row["p"]) == pytest.approx(
        (statistic, df, stats.chi2.sf(statistic, df)), rel=1e-4
    )


def test_homogeneity_rejects_at_about_its_rate_when_groups_are_alike():
    shares = reference.probabilities("model1", reference.TRUTH["model1"], 40)
    surveys = np.random.default_rng(3).multinomial(400, shares, (300, 3))
    tests = [Groups(list(map(Sample.of, tables))).homogeneity(MODELS["model1"], by_likelihood()) for tables in surveys]
    assert stats.kstest([test.p for test in tests], "uniform").pvalue > 0.01


def test_with_a_group_column_the_main_tables_describe_all_groups_together():
    together = typed("0:150 1:45 2:21 3:13 4:9")
    assert ANALYSIS(typed(VILLAGES)).table("models") == ANALYSIS(together).table("models")


def test_each_group_has_the_estimates_and_intervals_that_it_has_alone():
    result = ANALYSIS(KOSI, {"model": "model1"}, compared=[NEPAL])
    alone = rows_by("name", ANALYSIS(NEPAL, {"models": "model1"}), "parameters")["theta"]
    row = rows_by("group", result, "groups")["Nepal"]
    wanted = [alone[name] for name in ("estimate", "low", "high")]
    assert [row["theta"], row["theta_low"], row["theta_high"]] == pytest.approx(wanted)
    (points,) = result.figure("groups_second").series
    assert [points.y[1], points.low[1], points.high[1]] == pytest.approx(wanted)
    assert result.value("n") == 664
    assert result.finding.endswith(
        "The 2 data sets differ in the mean (p < 0.001), from 0.346 for “Nepal” to 0.736 for “Kosi river”."
    )


def test_a_group_with_only_zeros_is_compared_like_any_other():
    result = ANALYSIS(typed("Hill:0:40 Plain:0:30 Plain:1:20 Plain:2:10"), {"model": "poisson"})
    apart = stats.poisson.logpmf(range(3), 40 / 60) @ [30, 20, 10]
    together = stats.poisson.logpmf(range(3), 40 / 100) @ [70, 20, 10]
    tests = rows_by("model", result, "homogeneity")
    assert tests["poisson"]["statistic"] == pytest.approx(2 * (apart - together))
    assert all(row["p"] < 0.001 for row in tests.values())
    assert result.finding.endswith("The groups differ under the Poisson (p < 0.001, in the Homogeneity table).")
    hill = rows_by("group", result, "groups")["Hill"]
    assert (hill["mean"], hill["mean_se"]) == (0, None)


def test_groups_keep_their_own_open_classes():
    result = ANALYSIS(typed("A:0:50 A:1:30 A:2+:20 B:0:40 B:1:30 B:2:20 B:3:6 B:4+:4"), {"models": "geometric"})
    mean = rows_by("name", result, "parameters")["mean"]["estimate"]
    tables = ([50, 30, 20], [40, 30, 20, 6, 4])
    assert mean == pytest.approx(
        (70 + 104) / (80 + 96)
    )  # a censored geometric: migrants counted over households closed
    loglik = sum(reference.loglik("geometric", [mean], table, open_ended=True) for table in tables)
    assert rows_by("model", result, "models")["geometric"]["loglik"] == pytest.approx(loglik)


def test_a_fault_in_a_compared_data_set_names_it():
    with pytest.raises(InputError, match="In “Other”: Row 2"):
        ANALYSIS(KOSI, compared=[typed("1:5 1:6", "Other")])


def test_weights_are_scaled_to_kishs_effective_size():
    result, size = ANALYSIS(typed(WEIGHTED), {"models": "poisson"}), 150**2 / 353
    mean = np.average(range(4), weights=[80, 30, 10, 30])
    row = rows_by("name", result, "parameters")["mean"]
    assert (result.value("n"), result.value("households")) == pytest.approx((size, 100))
    linearised = (100 / 99 * (np.arange(4) - mean) ** 2 @ [200, 45, 8, 100]) ** 0.5 / 150
    assert (row["estimate"], row["se"]) == pytest.approx((mean, linearised), rel=1e-5)
    assert "Clustering is not accounted for" in result.notes[0].text


def test_equal_weights_change_nothing():
    weighted, plain = ANALYSIS(typed("0:40:120:360 1:30:90:270 2:9:27:81")), ANALYSIS(typed("0:40 1:30 2:9"))
    assert weighted.table("models").column("aic") == pytest.approx(plain.table("models").column("aic"))


def test_weights_in_a_compared_data_set_are_noted_too():
    assert "weights" in codes(ANALYSIS(KOSI, compared=[typed(WEIGHTED)]))
    assert "weights" not in codes(ANALYSIS(KOSI, compared=[NEPAL]))


def test_a_weighted_groups_errors_use_its_own_effective_size():
    result = ANALYSIS(typed("A:0:60:600:6000 A:1:40:400:4000 B:0:70:70:70 B:1:30:30:30"), {"model": "model1"})
    groups = rows_by("group", result, "groups")
    assert [groups[name]["alpha_se"] for name in "AB"] == pytest.approx(np.sqrt(np.array([0.24, 0.21]) / 99.5))


def test_each_group_is_plotted_as_shares_of_its_own_households():
    kosi, nepal = ANALYSIS(KOSI, compared=[NEPAL]).figure("shares").series
    assert (kosi.label, kosi.y[:2]) == ("Kosi river", pytest.approx((401 / 664, 147 / 664)))
    assert (nepal.y[0], sum(nepal.y)) == pytest.approx((623 / 811, 1))


def test_an_imported_list_names_coded_groups_and_takes_the_users_words():
    text = "ceb,urban\n" + "0,1\n1,1\n3,0\n2,0\n" * 10
    settings = {"column": "ceb", "group": "urban", "migrants_label": "children", "households_label": "women"}
    result = ANALYSIS(read(text, ANALYSIS.data, settings))
    assert result.table("groups").column("group") == ["urban = 0", "urban = 1"]
    assert result.finding.startswith("75% of women have one or more children.")
