"""The figures are those of R 4.2 with survey 4.1, which reference.R prints."""

import pytest

from tests.core.crosstabs.sample import cell, run

JOB = {"column": "job", "categories": "job"}


def close(*numbers):
    return pytest.approx(numbers, rel=1e-7)


def picked(row, names):
    return tuple(row[name] for name in names.split())


def only_test(result):
    (row,) = result.table("tests").records()
    return picked(row, "f df1 df2 p")


def test_shares_of_the_row_with_their_errors_and_logit_limits():
    result = run(**JOB, by="school")
    assert picked(cell(result, level="2", category="1"), "estimate se deft") == close(
        0.249951908, 0.0339650976, 1.16879022
    )
    overall = picked(cell(result, by="all", category="1"), "estimate se low high")
    assert overall == close(0.272906627, 0.0198172257, 0.234836215, 0.314611174)


@pytest.mark.parametrize(
    ("statistic", "expected"), [("column_percent", (0.307472182, 0.0364635226)), ("total", (1117.44, 145.669069))]
)
def test_shares_of_the_column_and_weighted_counts(statistic, expected):
    result = run(**JOB, by="school", statistic=statistic)
    assert picked(cell(result, level="2", category="1"), "estimate se") == close(*expected)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"by": "rural"}, (0.877175023, 1.88596035, 82.9822553, 0.414288647)),
        ({"by": "school"}, (9.25764659, 5.07780797, 223.423551, 4.14980126e-08)),
        ({"by": "school", "keep": "rural = 1"}, (7.18825951, 4.5935303, 128.618848)),
        ({"by": "rural", "fpc": "30"}, (1.46195837, 1.88596035, 82.9822553, 0.237980944)),
    ],
    ids=["plain", "an empty cell", "a filter", "a finite population"],
)
def test_rao_and_scotts_f(settings, expected):
    assert only_test(run(**JOB, **settings))[: len(expected)] == close(*expected)


def test_a_mean_a_total_and_a_median():
    mean, total, median = (run(column="income", by="rural", statistic=each) for each in ("mean", "total", "median"))
    assert picked(cell(mean, level="1"), "estimate se deft") == close(26.0997245, 1.14944775, 1.70823439)
    assert picked(cell(total, level="1"), "estimate se") == close(258896.217, 32900.3418)
    assert picked(cell(median, by="all"), "estimate low high") == close(22.9, 21, 24.8)


def test_walds_f_whose_p_is_a_little_more_cautious_than_rs():
    f, df1, _, p = only_test(run(column="income", by="school"))
    assert (f, df1) == close(5.34417879, 2)
    assert 0.00856 < p < 0.01
