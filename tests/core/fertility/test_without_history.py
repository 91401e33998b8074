"""Rates from a table by age and from only the last birth, and the median interval that DHS prints."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from core.dataset import DataSet
from core.fertility.analysis import ANALYSIS
from core.notation.table import Table
from core.problems import InputError
from core.tables.reader import read
from tests.core.campaign.reading import assert_presentable
from tests.core.histories.surveys import NAN, linked, made_up, notes, row

WOMEN, BIRTHS = np.array([900, 800, 700, 600, 500, 400, 300]), np.array([45, 160, 154, 90, 40, 12, 0])
ROWS = [(f"{age}-{age + 4}", women, births) for age, women, births in zip(range(15, 50, 5), WOMEN, BIRTHS, strict=True)]
COLUMNS = made_up()
DATES = np.array([cells for name, cells in COLUMNS.items() if name[:2] == "b3"]).T
LAST_ONLY = {name: cells for name, cells in COLUMNS.items() if name[0] == "v"} | {"WDOBLC": COLUMNS["b3_01"]}


def typed(rows, name="Tally"):
    return DataSet(name, "ages", Table.of(("age", "women", "recent_births"), rows))


def test_a_table_by_age_gives_the_rates_with_poisson_errors():
    result = ANALYSIS(typed(ROWS))
    drawn = 5 * (np.random.default_rng(1).poisson(BIRTHS, (100_000, 7)) / WOMEN).sum(axis=1)
    assert result.value("tfr") == pytest.approx(5 * (0.05 + 0.2 + 0.22 + 0.15 + 0.08 + 0.03))
    assert result.value("tfr_se") == pytest.approx(drawn.std(), rel=0.01)
    assert result.value("gfr") == pytest.approx(1000 * 501 / 3900)
    first, last = row(result, "asfr", age=15), row(result, "asfr", age=45)
    assert (first["low"], first["high"]) == pytest.approx(stats.chi2.ppf([0.025, 0.975], [90, 92]) / 1800)
    assert (last["rate"], last["low"], last["high"]) == pytest.approx((0, 0, -np.log(0.025) / 300))
    assert_presentable(result)


@pytest.mark.parametrize("rows", [ROWS[:6], [*ROWS[:6], ("45-49", "", "")]])
def test_groups_that_end_at_44_are_labelled(rows):
    result = ANALYSIS(typed(rows))
    assert "total fertility rate for ages 15–44 is 3.65" in result.finding
    assert result.value("tfr") == pytest.approx(3.65)


def test_fewer_ages_give_no_total_fertility_rate():
    result = ANALYSIS(typed(ROWS[1:4]))
    assert (result.value("tfr"), result.value("gfr")) == (None, None)
    assert "2.85 births per woman" in result.finding
    assert "ages 20–34" in result.finding


@pytest.mark.parametrize(
    "rows",
    [
        ROWS[::-1],
        [(age[:2], *counts) for age, *counts in ROWS],
        [(age.replace("-", " to ") + " years", *counts) for age, *counts in ROWS],
        [("10-14", 1000, 3), *ROWS, ("50-54", 200, 1)],
        [(int(age[:2]) + year, women, births) for age, women, births in ROWS for year in range(5)],
        [*ROWS[:5], ("40-49", 800, 12)],
    ],
)
def test_ages_may_be_written_in_several_ways(rows):
    assert ANALYSIS(typed(rows)).value("tfr") == pytest.approx(3.65)


@pytest.mark.parametrize(
    ("rows", "place", "said"),
    [
        ([*ROWS[:2], *ROWS[3:]], (2, "age"), "No row has ages 25–29"),
        ([*ROWS, ROWS[0]], (7, "age"), "Row 1 has some of these ages"),
        ([("15-20", 900, 45), ("20-25", 800, 160)], (1, "age"), "some of these ages"),
        ([*ROWS[:6], ("45+", 300, 1)], (6, "age"), "first and last age"),
        ([*ROWS, ("15-49", 4200, 501)], (7, "age"), "remove the row"),
        ([("17", 900, 45), ("22", 800, 160)], (0, "age"), "first and last age"),
        ([ROWS[0], ("20-24", "", ""), ROWS[2]], (1, "women"), "how many women"),
        ([ROWS[0], ("20-24", 800, "")], (1, "recent_births"), "or 0 for none"),
        ([ROWS[0], ("20-24", 160, 800)], (1, "recent_births"), "more births than women"),
        ([("15-19", "", "")], (0, "women"), "Enter the women"),
    ],
)
def test_a_wrong_row_is_marked(rows, place, said):
    with pytest.raises(InputError, match=said) as error:
        ANALYSIS(typed(rows))
    assert (error.value.problems[0].row, error.value.problems[0].column) == place


def as_text(header, rows=ROWS):
    return "\n".join([header, *(",".join(map(str, each)) for each in rows)])


@pytest.mark.parametrize(
    "header",
    ["age,women,births", "Age group,Number of women,Births in the last 12 months", "AGE,Females,Births last year"],
)
def test_a_file_is_known_by_its_headers(header):
    dataset = read(as_text(header, [*ROWS, ("Total", 4200, 501)]), ANALYSIS.data)
    assert ANALYSIS(dataset).value("tfr") == pytest.approx(3.65)


@pytest.mark.parametrize(
    "header",
    [
        "age,women,children ever born",
        "age,women,births in last 36 months",
        "age,married women,births",
        "age,women,deaths",
        "age,women,female births last year",
        "age,women,other",
    ],
)
def test_a_header_that_says_something_else_is_asked_about(header):
    with pytest.raises(InputError, match="Which column holds"):
        read(as_text(header), ANALYSIS.data)


def test_such_a_column_is_warned_of_if_it_is_chosen():
    dataset = read(as_text("age,women,ASFR"), ANALYSIS.data, {"births_column": "ASFR"})
    assert "“ASFR”" in notes(ANALYSIS(dataset))["unlikely_column"]


def test_two_tables_are_compared_only_over_the_same_ages():
    lower = typed([(age, women, births // 2) for age, women, births in ROWS], "Town")
    result = ANALYSIS(typed(ROWS), compared=[lower])
    gap, errors = row(result, "comparison"), [ANALYSIS(each).value("tfr_se") for each in (typed(ROWS), lower)]
    assert gap["high"] - gap["difference"] == pytest.approx(1.96 * np.hypot(*errors), rel=1e-3)
    assert row(ANALYSIS(typed(ROWS[:6]), compared=[lower]), "comparison")["difference"] is None
    with pytest.raises(InputError, match="cannot be compared"):
        ANALYSIS(ANALYSIS.examples[1], compared=[lower])


def test_the_last_birth_gives_the_rates_of_a_history_that_has_only_that_birth():
    result, whole = ANALYSIS(linked(LAST_ONLY)), ANALYSIS(linked(COLUMNS, births="b3_01", window_months=12))
    for name in ("tfr", "tfr_se", "gfr"):
        assert result.value(name) == whole.value(name)
    assert "Twins count once" in notes(result)["last_birth_only"]
    assert (result.value("median_interval"), result.table("spacing").rows) == (None, ())
    assert [each.name for each in (*result.tables, *result.figures)] == ["asfr", "data_checks", "asfr"]


def test_a_longer_period_is_not_used_with_only_the_last_birth():
    result = ANALYSIS(linked(LAST_ONLY, window_months=36))
    assert result.value("tfr") == ANALYSIS(linked(LAST_ONLY)).value("tfr")
    assert "window_shortened" in notes(result)


def test_a_full_history_comes_first_unless_the_last_birth_is_chosen():
    both = COLUMNS | LAST_ONLY
    assert "last_birth_only" not in notes(ANALYSIS(linked(both)))
    assert "last_birth_only" in notes(ANALYSIS(linked(both, last_birth="WDOBLC")))
    with pytest.raises(InputError, match="Choose none for one of them"):
        ANALYSIS(linked(both, last_birth="WDOBLC", births="b3_*"))


def test_only_mothers_with_no_last_birth_fall_short_of_children_ever_born():
    columns = LAST_ONLY | {"CEB": np.isfinite(DATES).sum(axis=1)}
    assert "incomplete_history" not in notes(ANALYSIS(linked(columns)))
    columns["WDOBLC"] = [NAN] * 100 + COLUMNS["b3_01"][100:]
    assert "“CEB”, have no last birth" in notes(ANALYSIS(linked(columns)))["incomplete_history"]


def test_a_last_birth_may_be_a_month_and_a_year():
    years, months = np.divmod(np.array(COLUMNS["b3_01"]) - 1, 12)
    dataset = linked(LAST_ONLY | {"m": months + 1, "y": years + 1900})
    parted = ANALYSIS(replace(dataset, roles=(("last_birth", "m+y"),)))
    assert parted.value("tfr") == ANALYSIS(linked(LAST_ONLY)).value("tfr")


@pytest.mark.parametrize("group", [None, 2])
def test_the_median_interval_is_that_of_a_slow_count(group):
    """As the Guide to DHS Statistics defines it."""
    gaps = []
    for woman, dates in enumerate(DATES):
        for birth in dates[dates >= COLUMNS["v008"][woman] - 59]:
            if (dates < birth).any() and group in (None, COLUMNS["v025"][woman]):
                gaps.append((birth - dates[dates < birth].max(), COLUMNS["v005"][woman]))

    def share(month):
        return sum(weight for gap, weight in gaps if gap <= month) / sum(weight for _, weight in gaps)

    month = next(month for month in range(400) if share(month) >= 0.5)
    expected = month + (0.5 - share(month - 1)) / (share(month) - share(month - 1))
    found = row(ANALYSIS(linked(COLUMNS, group="v025")), "median_interval", group=f"v025 = {group}" if group else "all")
    assert (found["median"], found["births"]) == pytest.approx((expected, len(gaps)))


def test_each_twin_counts_in_the_median_interval():
    columns = {"v008": [1400] * 3, "v011": [1000] * 3, "b3_01": [1380, 1390, NAN], "b3_02": [1380, 1350, NAN]}
    result = ANALYSIS(linked(columns | {"b3_03": [1360, NAN, NAN]}))
    assert result.value("median_interval") == pytest.approx(20.75)
