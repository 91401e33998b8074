"""Who is sterilized already, who wants no more, and the years that were observed, against slow counts."""

import numpy as np
import pytest

from core.sterilization.analysis import ANALYSIS
from tests.core.histories.surveys import NAN, linked, made_up, notes, row

HISTORIES = made_up()
COLUMNS = HISTORIES | {"v312": [0, 6, 3, 7, NAN] * 120, "v605": [5, 5, 2, 5, 1, NAN] * 100}
WEIGHTS = np.array(COLUMNS["v005"])


def surviving(woman, months_before):
    month, count = COLUMNS["v008"][woman] - months_before, 0
    for order in range(1, 13):
        birth, age = COLUMNS[f"b3_{order:02}"][woman], COLUMNS[f"b7_{order:02}"][woman]
        count += birth < month and not birth + age < month
    return count


def test_those_who_are_not_sterilized_lead():
    free = np.array([surviving(woman, 0) >= 3 and COLUMNS["v312"][woman] not in (6, 7) for woman in range(600)])
    share, wanting = (np.average(met, weights=WEIGHTS) for met in (free, free & (np.array(COLUMNS["v605"]) == 5)))
    result = ANALYSIS(linked(COLUMNS, group="v025"), {"area_women": "1 lakh"})
    assert result.value("share_unsterilized") == pytest.approx(share)
    assert result.value("share_wanting_no_more") == pytest.approx(wanting)
    assert f"about {share * 1e5:,.0f} now have 3 or more surviving children and are not sterilized" in result.finding
    assert f"About {wanting * 1e5:,.0f} of them want no more" in result.finding
    assert "voluntary" in result.finding
    assert "“Already sterilized” for 120" in notes(result)["unknown_condition"]
    rural = np.array(COLUMNS["v025"]) == 2
    expected = np.average(free[rural], weights=WEIGHTS[rural])
    assert row(result, "area_by_group", group="v025 = 2")["share_unsterilized"] == pytest.approx(expected)


def test_without_the_condition_a_note_says_that_they_are_counted():
    result = ANALYSIS(linked(HISTORIES))
    assert result.value("share_unsterilized") is None
    assert result.value("share_at_threshold") == ANALYSIS(linked(COLUMNS)).value("share_at_threshold")
    assert "sterilized_counted" in notes(result)


@pytest.mark.parametrize(("start", "upper", "months"), [(2, 3, 60), (0, 2, 60), (1, 2, 30)])
def test_the_observed_years_stand_beside_the_models(start, upper, months):
    women = [woman for woman in range(600) if surviving(woman, months) == start]
    reached = [
        next((past // 12 for past in range(months) if surviving(woman, months - past - 1) >= upper), -1)
        for woman in women
    ]
    result = ANALYSIS(linked(COLUMNS, window_months=months), {"start": start, "upper": upper, "horizon": months / 12})
    followed = result.table("followed").records()
    expected = [np.average(np.equal(reached, year), weights=WEIGHTS[women]) for year in range(-(-months // 12))]
    assert [each["share"] for each in followed] == pytest.approx(expected)
    assert [each["model"] for each in followed] == pytest.approx(
        [x["demand"] for x in result.table("demand").records()]
    )
    assert result.figure("demand").series[-1].y == pytest.approx(1000 * np.array(expected))
