import numpy as np
import pytest

from core.figure import Points
from core.reading.opening import open_table
from core.registry import ANALYSES
from core.roles.deriving import dataset_from

ANALYSIS = ANALYSES["tables"]


def figures(rows, **roles):
    lines = ["area,answer", *(f"{area},{answer}" for area, answer in rows)]
    survey = open_table("\n".join(lines), {}).load(None, lambda _: None)
    return ANALYSIS(dataset_from(survey, ANALYSIS.data, {"column": "answer", "by": "area", **roles})).figures


def by_name(figure, series):
    values = series.x if isinstance(series, Points) else np.subtract(series.end, series.start)
    return {figure.y.names[int(place)]: value for place, value in zip(series.y, values, strict=True)}


def test_a_rows_label_says_when_it_has_few_records_and_a_starred_row_has_no_bar():
    answers = {"Town": "aaabbc" * 10, "Village": "abc" * 10, "Camp": "abc"}
    (figure,) = figures((area, answer) for area, own in answers.items() for answer in own)
    expected = {"Town": 1 / 3, "Village (few records)": 1 / 3, "Camp (too few records)": np.nan, "All records": 1 / 3}
    assert by_name(figure, figure.series[1]) == pytest.approx(expected, nan_ok=True)
    assert by_name(figure, figure.series[0])["Town"] == pytest.approx(1 / 2)


def test_a_block_too_long_for_one_figure_runs_on_in_the_next():
    drawn = figures((f"Area {area}", area + 0.5 + at % 2) for area in range(70) for at in range(50))
    means = {name: mean for figure in drawn for name, mean in by_name(figure, figure.series[-1]).items()}
    assert len(drawn) == 2
    assert means == pytest.approx({f"Area {area}": area + 1 for area in range(70)} | {"All records": 35.5})


def test_the_smallest_categories_share_the_last_segment():
    (figure,) = figures(("Town", letter) for at, letter in enumerate("abcdefghijklmn") for _ in range(20 - at))
    assert [series.label for series in figure.series] == [*"abcdefghijk", "The 3 smallest categories"]
    assert by_name(figure, figure.series[-1])["Town"] == pytest.approx((9 + 8 + 7) / 189)
