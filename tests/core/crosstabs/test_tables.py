"""What the tables and the finding say, and what is refused."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.stats

from core.crosstabs.analysis import ANALYSIS
from core.crosstabs.last_run import forget_last_run
from core.crosstabs.panels import AnswerPanels
from core.problems import InputError
from core.result import display
from core.survey.variable import Variable
from core.tables.reader import read
from tests.core.crosstabs.sample import DESIGN, cell, columns, run, survey_of, warnings

JOB = {"column": "job", "categories": "job"}


def down(result, table, name):
    return [row[name] for row in result.table(table).records()]


def typed(lines, **options):
    return ANALYSIS(read(f"row,category,count\n{lines}", ANALYSIS.data, {}), options)


def test_typed_counts_give_what_the_same_records_give():
    counts = {("Town", "no"): 70, ("Town", "yes"): 30, ("Village", "no"): 45, ("Village", "yes"): 55}
    from_counts = typed("\n".join(f"{row},{answer},{count}" for (row, answer), count in counts.items()))
    rows, answers = zip(*(pair for pair, count in counts.items() for _ in range(count)), strict=True)
    from_records = run(survey_of(row=rows, category=answers), column="category", by="row")
    for table, name in (("cells", "estimate"), ("cells", "se"), ("cells", "low"), ("tests", "p")):
        assert down(from_counts, table, name) == pytest.approx(down(from_records, table, name))
    pearson = scipy.stats.chi2_contingency([[70, 30], [45, 55]], correction=False).statistic
    assert down(from_counts, "tests", "f") == pytest.approx([pearson * 199 / 200])
    assert "30.0% for “Town”, against 55.0% for “Village”" in from_counts.finding


def test_a_survey_is_not_taken_for_counts_because_of_its_names():
    with pytest.raises(InputError, match="Outcome"):
        read("category,count,age\ngeneral,1,30\nother,2,41", ANALYSIS.data, {})


def test_counts_under_other_headings_are_warned_of_until_their_layout_is_chosen():
    text = "Area,Job,Count\nTown,no,70\nTown,yes,30"
    assert "counts_as_records" in warnings(ANALYSIS(read(text, ANALYSIS.data, {"column": "Job"})))
    result = ANALYSIS(read(text, ANALYSIS.data, {"layout": "counts", "row": "Area", "category": "Job"}))
    assert cell(result, by="all", category="yes")["estimate"] == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("Town,yes,3\ntown ,Yes,4", "already has this count"),
        ("Lomé,yes,3\nLome\u0301.,yes,4", "already has this count"),
        ("Town,yes,3\n,no,4", "The cell is empty"),
        ("Town,yes,0\nTown,no,0", "Every count is 0"),
        ("Town,yes,3\nAll,yes,3\nCamp,no,2", "is added up for you"),
    ],
)
def test_a_typed_line_that_would_be_counted_wrongly_is_refused(lines, said):
    with pytest.raises(InputError, match=said):
        typed(lines)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"column": "school", "by": "id"}, "“id” has 720 different values in 720 rows, as an identifier has"),
        ({"column": "id", "categories": "id"}, "as an identifier has"),
        ({"column": "wide", "categories": "wide", "by": "tall"}, "has 5,000 cells"),
        ({"column": "word", "statistic": "mean"}, "holds text, so it has no mean"),
        ({"column": "log(income)"}, "is a formula"),
        ({**JOB, "by": "zone*rural*school"}, "Put one variable within one other"),
        ({**JOB, "statistic": "column_percent"}, "needs rows"),
    ],
)
def test_what_cannot_be_a_table_is_refused(settings, said):
    rows = np.arange(720)
    survey = survey_of(**columns(), id=rows, wide=rows % 50, tall=rows % 100, word=["a", "b"] * 360)
    with pytest.raises(InputError, match=said):
        run(survey, **settings)


def test_a_missing_outcome_leaves_every_row_and_a_missing_background_only_its_block():
    given, result = columns(), run(**JOB, by="school, rural")
    answered, schooled = ~np.isnan(given["job"]), ~np.isnan(given["school"])
    counted = dict.fromkeys(("school", "rural", "all"), 0)
    for row in result.table("cells").records():
        counted[row["by"]] += row["n"] * (row["category"] == "0")
    assert counted == {"school": (answered & schooled).sum(), "rural": answered.sum(), "all": answered.sum()}
    left_out, of_block = result.table("table").footnotes
    assert left_out.endswith(f"“job” are left out: {(~answered).sum()}.")
    assert of_block.endswith(f"that block only: {(~schooled).sum()}.")


def test_none_of_a_simple_sample_has_clopper_and_pearsons_limit():
    limit = cell(typed("Town,no,60\nTown,yes,0\nCamp,no,40\nCamp,yes,20"), level="Town", category="yes")
    assert (limit["low"], limit["high"]) == pytest.approx(scipy.stats.binomtest(0, 60).proportion_ci())


def test_a_starred_row_is_neither_tested_nor_quoted():
    lines = "Town,no,50\nTown,yes,50\nVillage,no,52\nVillage,yes,48"
    starred = typed(f"{lines}\nCamp,no,24\nCamp,yes,0")
    assert down(starred, "tests", "p")[0] > 0.7
    assert "Camp" not in starred.finding
    assert "Camp" in typed(f"{lines}\nCamp,no,25\nCamp,yes,0").finding


def test_the_finding_allows_for_the_number_of_tests():
    answers = ["yes"] * 58 + ["no"] * 42 + ["yes"] * 42 + ["no"] * 58
    rows = np.arange(200)
    survey = survey_of(answer=answers, half=rows // 100, odd=rows % 2, third=rows % 3)
    assert "It differs by “half” (p = 0.025)" in run(survey, column="answer", by="half").finding
    assert "No difference is clear when the 3 tests" in run(survey, column="answer", by="half, odd, third").finding


def test_the_tests_say_when_rows_lie_in_few_clusters():
    given = columns()
    survey = survey_of(**given, district=given["village"] // 4)
    footnotes = run(survey, **JOB, **DESIGN, by="rural, district").table("tests").footnotes
    assert [text.split(" lie")[0] for text in footnotes if "few clusters" in text] == ["Some rows for “district”"]


@pytest.mark.parametrize("mark", ["", "/", "."])
def test_each_of_several_answers_has_its_share_of_those_who_were_asked(mark):
    cells = ["radio tv", "radio", "tv", "radio", ""] * 20
    own = {f"media{mark}{each}": [each in text if text else np.nan for text in cells] for each in ("radio", "tv")}
    survey = survey_of(media=cells, **(own if mark else {}))
    result = run(survey, column="media", **({} if mark else {"several": "media"}))
    assert [(row["category"], row["estimate"], row["n"]) for row in result.table("cells").records()] == [
        ("radio", 0.75, 80),
        ("tv", 0.5, 80),
    ]


def test_a_flag_with_a_point_in_its_name_is_not_an_answer():
    survey = survey_of(**{"job": ["farm", "shop", "shop"], "job.imputed": [0, 1, 0]})
    assert down(run(survey, column="job"), "cells", "category") == ["farm", "shop"]


def shares(result):
    return {row["category"]: (row["estimate"], row["n"]) for row in result.table("cells").records()}


def test_an_answer_whose_column_is_partly_blank_drops_nobody():
    own = {"media/radio": [1, 1, 0, np.nan], "media/phone": [np.nan, 0, 1, np.nan]}
    result = run(survey_of(media=["radio", "radio", "phone", "radio"], **own), column="media")
    assert shares(result) == {"radio": (0.75, 4), "phone": (0.25, 4)}
    assert "“media/phone”" in warnings(result)["blank_answers"]


@pytest.mark.parametrize("own", [{}, {"media/tv": [1, 1, 0, 0], "media/radio": [0, 0, 1, 0], "media/99": [0, 1, 0, 1]}])
def test_a_missing_code_is_not_one_of_several_answers(own):
    result = run(survey_of(media=["tv", "tv 99", "radio", "99"], **own), column="media", several="media", missing="99")
    assert shares(result) == {"tv": (pytest.approx(2 / 3), 3), "radio": (pytest.approx(1 / 3), 3)}


def test_codes_that_were_read_as_decimals_are_refused_with_advice_that_works():
    text, roles = 'id,media\n1,"1,2"\n2,1\n3,2\n4,"1,10"', {"column": "media", "several": "media"}
    with pytest.raises(InputError, match="put spaces"):
        ANALYSIS(read(text, ANALYSIS.data, roles))
    result = ANALYSIS(read(text.replace('"1,', '"1 '), ANALYSIS.data, roles))
    assert shares(result) == {"1": (0.75, 4), "2": (0.5, 4), "10": (0.25, 4)}


def test_answers_of_several_words_are_warned_of_and_a_filter_does_not_split_them():
    survey = survey_of(source=["Health worker", "Radio"])
    assert "“Health worker” is 2 answers" in warnings(run(survey, column="source", several="source"))["split_at_spaces"]
    survey = survey_of(source=["Health worker", "Radio, Health worker"], id=[1, 2])
    assert list(shares(run(survey, column="source", several="source", keep="id = 1"))) == ["Health worker"]


def test_a_missing_code_is_left_out_of_imported_counts_which_keep_their_names():
    roles = {"layout": "counts", "row": "area", "category": "job", "missing": "99"}
    result = ANALYSIS(read("area,job,n\nTown,yes,30\nTown,no,70\nTown,99,10", ANALYSIS.data, roles))
    assert shares(result) == {"yes": (0.3, 100), "no": (0.7, 100)}
    assert "by “Job”, according to “Area”" in result.table("table").caption


def test_the_outcomes_missing_code_is_warned_of_in_a_background_variable():
    assert (
        "“school” has a row for “2”" in warnings(run(column="income", by="school", missing="2"))["missing_code_shown"]
    )
    assert "missing_code_shown" not in warnings(run(column="income", by="school", missing="99"))


@pytest.mark.parametrize("settings", [JOB, JOB | {"statistic": "column_percent"}, {"column": "income"}])
def test_a_filter_that_keeps_few_records_is_starred_and_not_quoted(settings):
    result = run(**settings, by="rural", keep="village = 0")
    assert result.finding.endswith("That is too few to give a reliable result.")
    shown = {display(each) for row in result.table("table").shown_rows() for each in row[1:]}
    assert [text for text in shown if "." in text and text != "100.0%"] == []


def test_percentages_of_the_column_are_compared_between_the_outcomes_answers():
    assert "not clearly differ by “job”" in run(**JOB, by="rural", statistic="column_percent").finding
    apart = survey_of(job=["a", "b", "", ""], area=["", "", "x", "y"])
    assert "too few have an answer to both" in run(apart, column="job", by="area", statistic="column_percent").finding


def test_a_name_with_a_comma_can_stand_in_a_list():
    given = columns()
    survey = survey_of(**given, **{"Town, or country?": given["rural"], "Pay, net": given["income"]})
    result = run(survey, column="Pay, net, w", by="Town, or country?, zone*Town, or country?")
    assert list(zip(down(result, "tests", "column"), down(result, "tests", "by"), strict=True)) == [
        (column, by) for column in ("Pay, net", "w") for by in ("Town, or country?", "zone*Town, or country?")
    ]


def test_several_answers_that_were_not_declared_are_warned_of():
    assert "several_answers" in warnings(run(survey_of(media=["radio tv", "radio", "tv"]), column="media"))


def test_dhs_weights_are_divided_by_a_million_and_their_totals_are_not_the_populations():
    result = run(survey_of(v005=[500_000, 1_500_000] * 30, sex=["f", "m"] * 30), column="sex", statistic="total")
    assert down(result, "cells", "estimate") == pytest.approx([15, 45])
    assert "sample_totals" in warnings(result)


def test_only_five_tables_and_five_figures_are_main():
    given = {f"q{at}": ["a", "b"] * 30 for at in range(7)}
    result = run(survey_of(**given, sex=[1, 1, 2] * 20), column=", ".join(given), by="sex")
    assert [len(pieces) for pieces in (result.tables, result.figures)] == [9, 7]
    assert [sum(each.place == "main" for each in pieces) for pieces in (result.tables, result.figures)] == [5, 5]


@pytest.mark.parametrize("seed", range(5))
def test_neither_the_order_of_rows_nor_the_weights_scale_changes_a_share_or_its_test(seed):
    random, given = np.random.default_rng(seed), columns()
    order = random.permutation(720)
    other = {name: values[order] for name, values in (given | {"w": given["w"] * random.uniform(0.01, 99)}).items()}
    first, second = (run(survey_of(**each), **JOB, **DESIGN, by="zone*rural, school") for each in (given, other))
    for table, name in (("cells", "estimate"), ("cells", "low"), ("cells", "high"), ("tests", "p")):
        assert down(first, table, name) == pytest.approx(down(second, table, name), nan_ok=True)
    assert np.reshape(down(first, "cells", "estimate"), (-1, 4)).sum(axis=1) == pytest.approx(1)


def test_one_more_variable_computes_only_its_own_block(monkeypatch):
    run(**JOB, by="rural")
    computed, panel = [], AnswerPanels.panel
    monkeypatch.setattr(AnswerPanels, "panel", lambda self, block: computed.append(block.name) or panel(self, block))
    run(**JOB, by="rural, school")
    assert computed == ["school"]


@pytest.mark.parametrize("outcome", [JOB, {"column": "income"}])
@pytest.mark.parametrize(
    "change",
    [
        *columns(),
        "label",
        {"keep": "zone > 0"},
        {"fpc": "30"},
        {"missing": "2"},
        {"cluster": "none"},
        {"statistic": "total"},
    ],
    ids=str,
)
def test_nothing_of_the_last_run_outlasts_a_change(outcome, change):
    given, settings = columns(), {**outcome, **DESIGN, "by": "school, rural"}
    run(survey_of(**given), **settings)
    if isinstance(change, dict):
        settings |= change
    elif change == "label":
        given["rural"] = replace(Variable.of_numbers("rural", given["rural"]), value_labels={"1": "country"})
    else:
        given[change] = np.roll(given[change], 15)
    after = run(survey_of(**given), **settings).to_json()
    forget_last_run()
    assert after == run(survey_of(**given), **settings).to_json()
