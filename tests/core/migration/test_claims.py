"""A result says whom it is about, and claims only what its data supports."""

from dataclasses import replace

import numpy as np
import pytest

from core.migration.analysis import ANALYSIS
from core.migration.data import DATA
from core.migration.examples import KOSI
from core.notation.formats import p_phrase
from core.result import display
from core.tables.reader import read
from tests.core.migration.datasets import codes, listed, numbers, typed

LARGE = "A:0:60 A:1:25 A:2:15 B:0:18 B:1:12 B:2:10"
TINY = "C:0:1 C:4:8 C:5:3"
RANDOM = np.random.default_rng(6)
ROW = np.arange(600)
COLUMNS = {"migrants": RANDOM.poisson(0.5 + ROW % 2), "rural": ROW % 2, "division": ROW % 3, "cluster": ROW // 20}
RURAL = "“rural” is 1"


def with_filter(dataset, name, keep):
    return replace(dataset, name=name, roles=tuple({**dict(dataset.roles), "keep": keep}.items()))


@pytest.mark.parametrize("name", ["group_means", "groups", "group_plans"])
def test_every_table_of_groups_marks_few_households(name):
    table = ANALYSIS(typed(f"{LARGE} {TINY}"), {"model": "poisson"}).table(name)
    first = 1 if name == "group_plans" else 2
    large, few, tiny = ([display(cell) for cell in row[first:]] for row in table.shown_rows()[:3])
    assert (large[0][0].isdigit(), few[0][0], set(tiny)) == (True, "(", {"*", ""})
    assert [text[0] for text in table.footnotes[:2]] == ["A", "*"]


@pytest.mark.parametrize("weighted", [False, True])
def test_a_starred_group_is_not_tested_drawn_or_quoted(weighted):
    def run(text):
        rows = [f"{row}:{row.split(':')[-1]}:{row.split(':')[-1]}" if weighted else row for row in text.split()]
        return ANALYSIS(typed(" ".join(rows)), {"models": "poisson"})

    result, without = run(f"{LARGE} {TINY}"), run(LARGE)
    assert result.value("means_p") == pytest.approx(without.value("means_p"), rel=0.01)
    assert numbers(result, "homogeneity", "p") == pytest.approx(numbers(without, "homogeneity", "p"), rel=0.01)
    assert "“C”" not in result.finding
    assert {result.figure(name).x.names for name in ("group_shares", "group_means", "groups")} == {("A", "B")}
    assert [line.label for line in result.figure("shares").series] == ["A", "B"]
    assert numbers(result, "group_means", "mean")[2] == pytest.approx(47 / 12)


def test_groups_that_are_all_starred_have_no_test_or_figure():
    result = ANALYSIS(typed(f"{TINY} D:0:9 D:1:2"))
    assert result.finding.endswith("too few households or clusters, or too little variation, to be compared.")
    assert (result.value("means_p"), result.figures[0].name) == (None, "fit")


def test_groups_are_named_only_if_the_test_of_their_means_finds_a_difference():
    # These have the same mean, though a model tells them apart.
    result = ANALYSIS(typed("A:0:100 A:1:200 A:2:101 B:0:300 B:4:100"), {"models": "hurdle_poisson"})
    assert numbers(result, "homogeneity", "p")[0] < 0.001
    p = p_phrase(result.value("means_p"))
    assert result.finding.endswith(f"The 2 groups do not clearly differ in the mean ({p}).")
    assert result.table("group_means").footnotes[0].endswith(f"{p}.")


def test_an_open_class_makes_the_finding_quote_the_shares_and_their_test():
    result = ANALYSIS(typed("A:0:70 A:1:20 A:2+:10 B:0:50 B:1:30 B:2:20"))
    p = p_phrase(result.value("shares_p"))
    assert result.finding.endswith(f"differ in the share ({p}), from 30.0% for “A” to 50.0% for “B”.")


def test_the_finding_the_total_and_the_plans_name_the_filter():
    result = ANALYSIS(listed(COLUMNS, group="division", keep="rural = 1"))
    assert f"% of households where {RURAL} have a migrant." in result.finding
    assert result.table("group_means").column("group")[-1] == f"All households where {RURAL}"
    assert all(RURAL in label for label in result.table("planning").column("quantity")[1:])


def test_compared_data_sets_are_each_one_row_with_their_own_filter():
    other = replace(listed(COLUMNS, group="division", keep="rural = 0"), name="Other")
    result = ANALYSIS(listed(COLUMNS, group="division", keep="rural = 1"), compared=[other, KOSI])
    for name in ("group_means", "groups", "group_plans"):
        table = result.table(name)
        assert table.column("group") == [f"Listed where {RURAL}", "Other where “rural” is 0", "Kosi river"]
        assert "Only rows" not in table.caption
    assert numbers(result, "group_means", "households") == [300, 300, 664]
    assert "groups_not_used" in codes(result)
    assert result.value("means_p") < 0.001


def test_data_sets_from_one_survey_are_not_tested():
    whole = listed(COLUMNS, cluster="cluster")
    result = ANALYSIS(whole, compared=[with_filter(whole, "Rural", "rural = 1")])
    assert numbers(result, "group_means", "households") == [600, 300]
    assert (result.value("means_p"), result.value("shares_p")) == (None, None)
    assert "homogeneity" not in result.to_json()["tables"]
    assert "same_survey" in codes(result)
    assert "are not tested" in result.finding


def test_a_file_that_is_opened_twice_is_one_survey(tmp_path):
    path = tmp_path / "households.csv"
    path.write_text("migrants,rural\n" + "0,1\n1,1\n3,0\n2,0\n0,0\n" * 20)
    first, second = (read(path, DATA, {"column": "migrants", "keep": keep}) for keep in ("rural = 0", "rural >= 0"))
    assert "same_survey" in codes(ANALYSIS(first, compared=[second]))


@pytest.mark.parametrize(
    "roles", [{}, {"cluster": "cluster"}, {"group": "division"}, {"group": "division", "covariates": "rural"}]
)
def test_at_most_five_tables_and_five_figures_are_main(roles):
    result = ANALYSIS(listed(COLUMNS, **roles), {"models": "model1"})
    for pieces in (result.tables, result.figures):
        assert pieces[0].place == "main"
        assert sum(piece.place == "main" for piece in pieces) <= 5
