"""What a regression says when its clusters are few or unequal."""

import numpy as np
import pytest

from core.migration.analysis import ANALYSIS
from core.survey.variable import Variable
from tests.core.migration.datasets import codes, listed, rows_by


def with_a_heavy_cluster(seed, ratios, shares):
    """As in a DHS survey, one of 200 clusters has 6% of the weight, and every level is spread over the clusters."""
    random, cluster = np.random.default_rng(seed), np.arange(4000) // 20
    level = random.choice(len(ratios), len(cluster), p=shares)
    means = 2 * np.array(ratios)[level] * random.lognormal(0, 0.2, 200)[cluster]
    columns = {"migrants": random.poisson(means), "level": level, "cluster": cluster}
    columns["weight"] = np.where(cluster == 0, 13, 1)
    roles = {"covariates": "level", "categories": "level", "weight": "weight", "cluster": "cluster"}
    return ANALYSIS(listed(columns, **roles), {"models": "poisson", "plot": "none"})


def test_a_plain_association_is_found_in_spite_of_a_heavy_cluster_and_small_levels():
    results = [
        with_a_heavy_cluster(seed, [1, 0.6, 1, 1, 1, 1, 1, 1], [0.6, 0.2, 0.1, *[0.02] * 5]) for seed in range(20)
    ]
    assert sum("times as many" in result.finding for result in results) >= 18
    assert not any("not clearly associated" in result.finding for result in results)


def test_one_heavy_cluster_among_many_gives_no_warning_of_few_clusters():
    assert "few_clusters" not in codes(with_a_heavy_cluster(1, [1, 1, 1], [0.8, 0.1, 0.1]))


def test_an_association_that_only_few_clusters_keep_from_being_clear_is_called_uncertain():
    village = np.arange(270) // 30
    columns = {"migrants": np.array([4, 5, 6, 7, 8, 10, 4, 5, 6])[village], "village": village, "level": village // 3}
    result = ANALYSIS(listed(columns, covariates="level", categories="level", cluster="village"), {"models": "poisson"})
    assert rows_by("term", result, "ratios")["level=1"]["count_low"] > 1
    assert rows_by("covariate", result, "joint_tests")["level"]["p"] > 0.05
    assert "The association with “level” is uncertain." in result.finding


@pytest.mark.parametrize("means", [(1, 9, 1, 30), (1, 2, 2, 5)])
def test_absurd_limits_are_blank(means):
    village = np.arange(400) // 100
    columns = {"migrants": np.array(means)[village], "village": village, "side": village // 2}
    columns["weight"] = np.where(village % 2, 1, 6)
    result = ANALYSIS(listed(columns, covariates="side", cluster="village", weight="weight"), {"models": "poisson"})
    table = result.table("predictions")
    assert all(row["mean"] > 0 and (row["mean_high"] or 0) < 2 * max(means) for row in table.records())
    assert None in [row["mean_high"] for row in table.records()]
    assert "A blank is a number that the data cannot determine." in table.footnotes
    (ratio,) = result.table("ratios").records()
    assert ratio["count_high"] is None or ratio["count_high"] < 1e4 * ratio["count_low"]
    assert "few_clusters" in codes(result)


def test_notes_name_a_level_in_full_and_in_one_way():
    names = np.repeat(["a method of no kind", "female sterilization", "lactational amenorrhea"], [400, 20, 60])
    columns = {"migrants": np.random.default_rng(1).poisson(2, 480), "village": np.arange(480) // 10}
    columns["current_contraceptive_method"] = Variable.of_texts("current_contraceptive_method", names.tolist())
    roles = {"covariates": "current_contraceptive_method", "cluster": "village"}
    notes = ANALYSIS(listed(columns, **roles), {"models": "poisson"}).notes
    for code, level in (("rare_level", "female sterilization"), ("few_clusters", "lactational amenorrhea")):
        assert any(f"“current_contraceptive_method = {level}”" in note.text for note in notes if note.code == code)
