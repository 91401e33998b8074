"""Campaign on a women's survey."""

import json
from dataclasses import replace

import numpy as np
import pytest

from core.campaign.analysis import ANALYSIS
from core.export.method import method
from core.formulas.computing import with_computed
from core.links.making import linked as link
from core.offers import OptionsOffer, RowOffer
from core.problems import InputError
from core.project.following import match_of
from core.project.offered import series_of, with_options, with_row
from core.project.project import Project
from core.project.results import analyse
from core.project.state import TabState
from core.project.surveys import renaming_variable, uses_of, without_variable
from core.tables.reader import read
from tests.core.campaign.reading import assert_presentable
from tests.core.campaign.test_calendar import made_up as made_up_calendars
from tests.core.histories.surveys import NAN, linked, made_up, notes, row, survey_of


def dhs_columns():
    columns = {name: cells for name, cells in made_up().items() if name[0] == "v"}
    woman = np.arange(600)
    method_code = np.where(woman * 7 % 11 < 3 + np.array(columns["v025"]), np.array([1, 3, 3, 6, 9])[woman % 5], 0)
    return columns | {
        "v502": np.where(woman % 7 < 5, 1, woman % 2 * 2),
        "v312": method_code,
        "v313": np.select([method_code == 9, method_code > 0], [2, 3]),
        "v626a": np.where(woman % 50 == 0, NAN, np.where(method_code > 0, 3, np.array([1, 2, 7, 7, 9])[woman % 5])),
        "vcal_1": [text.strip() for text in made_up_calendars(600, 1, (66, 70))],
    }


COLUMNS = dhs_columns()
SURVEY = survey_of(COLUMNS)
# By svymean and svyratio of R's survey package, on subset(design, v502 == 1).
R_VALUES = {
    "prevalence": 0.401118854,
    "prevalence_se": 0.0125799875,
    "modern_prevalence": 0.32373221,
    "modern_prevalence_se": 0.0125290797,
    "unmet_need": 0.217958206,
    "unmet_need_se": 0.0112339627,
    "demand_satisfied": 0.647930411,
    "demand_satisfied_se": 0.0161971198,
}
R_CELLS = [0.465016622, 0.0233450541, 0.204146182, 0.0185863772]


def as_csv(columns):
    lines = (",".join(map(str, line)).replace("nan", "") for line in zip(*columns.values(), strict=True))
    return "\n".join([",".join(columns), *lines])


def test_a_dhs_file_needs_no_settings_and_agrees_with_r():
    result = ANALYSIS(read(as_csv(COLUMNS), ANALYSIS.data, {"group": "v025"}))
    assert {name: result.value(name) for name in R_VALUES} == pytest.approx(R_VALUES, rel=1e-6)
    rural, pill = row(result, "use_by_group", group="v025 = 2"), row(result, "method_mix", method="1")
    assert [rural["prevalence"], rural["se"], pill["share"], pill["se"]] == pytest.approx(R_CELLS, rel=1e-6)
    assert "“Has unmet need” for 10" in notes(result)["unknown_condition"]
    assert result.value("survey_year") == 2016.7
    assert result.value("discontinuation") == ANALYSIS(linked(SURVEY)).value("discontinuation") > 0
    assert_presentable(result)


def test_the_forecast_starts_from_the_survey_and_its_error():
    result = ANALYSIS(linked(SURVEY))
    text = f"year,share,se\n2016.7,{result.value('prevalence')},{result.value('prevalence_se')}"
    typed = ANALYSIS(read(text, ANALYSIS.data))
    for name in ("forecast_share", "forecast_low", "forecast_high"):
        assert result.value(name) == pytest.approx(typed.value(name), rel=1e-4)


def test_a_woman_whose_answer_is_unknown_is_counted_and_does_not_meet_the_condition():
    columns = {"wed": [1, 1, 1, 1, 2, NAN], "uses": [1, 2, NAN, 1, NAN, 1], "kind": ["Pill", "", "", "", "", "IUD"]}
    result = ANALYSIS(linked(columns, married="wed = 1", using="uses = 1", method="kind"))
    assert (result.value("prevalence"), result.value("n_women"), result.value("unmet_need")) == (0.5, 4, None)
    assert {each["method"]: each["share"] for each in result.table("method_mix").records()} == {
        "Pill": 0.5,
        "Not stated": 0.5,
    }
    assert {"unknown_condition", "unknown_marriage", "no_year"} <= notes(result).keys()
    assert_presentable(result)


def test_with_no_condition_for_marriage_it_says_that_all_women_count():
    columns = {"uses": [1, 0, 0, 1, 0]}
    result = ANALYSIS(linked(columns, using="uses"))
    assert result.finding.startswith("Among women, 40.0%")
    assert (result.notes[0].level, result.notes[0].code) == ("warning", "all_women")
    chosen = ANALYSIS(linked(columns, using="uses", married="none"))
    assert [note.level for note in chosen.notes if note.code == "all_women"] == ["info"]


@pytest.mark.parametrize(
    ("roles", "setting", "said"),
    [
        ({"using": "v313"}, "using", "not a condition"),
        ({"using": "nothing = 1"}, "using", "nothing"),
        ({"married": "v502 = 5"}, "married", "No woman"),
        ({"calendar": "v312"}, "calendar", "not text"),
        ({"method": "vcal_1"}, "method", "different values"),
    ],
)
def test_a_wrong_role_is_named(roles, setting, said):
    with pytest.raises(InputError, match=said) as error:
        ANALYSIS(linked(SURVEY, **roles))
    assert error.value.problems[0].option == setting


def test_a_calendar_that_a_spreadsheet_turned_into_a_number_is_refused():
    with pytest.raises(InputError, match="spreadsheet"):
        ANALYSIS(linked(COLUMNS | {"vcal_1": ["3.33333E+65", *COLUMNS["vcal_1"][1:]]}))


def test_conditions_that_contradict_each_other_are_warned_of():
    result = ANALYSIS(linked(SURVEY, unmet="v626a < 4"))
    assert "and also" in notes(result)["contradictory_conditions"]


@pytest.mark.parametrize("roles", [{"using": "v313 > 5"}, {"keep": "v021 = 1"}])
def test_no_users_or_too_few_women_give_no_forecast_and_no_offer(roles):
    result = ANALYSIS(linked(SURVEY, **roles))
    assert "forecast" not in [table.name for table in result.tables]
    assert result.offers == ()
    json.dumps(result.to_json(), allow_nan=False)


@pytest.mark.parametrize("changed", [{"v000": ["ET7"] * 600}, {"v008": [2080] * 600}])
def test_another_calendar_is_warned_of_until_the_year_is_given(changed):
    assert "other_calendar" in notes(ANALYSIS(linked(COLUMNS | changed)))
    result = ANALYSIS(linked(COLUMNS | changed, survey_year=2016))
    assert "other_calendar" not in notes(result)
    assert result.value("end_year") == 2026


def test_a_wide_file_loads_the_columns_of_its_conditions():
    wide = {f"s{at}": [at] * 600 for at in range(210)} | COLUMNS | {"uses": COLUMNS["v313"]}
    dataset = read(as_csv(wide), ANALYSIS.data, {"using": "uses > 0"})
    assert len(dataset.survey.names) < 30
    assert ANALYSIS(dataset).value("demand_satisfied") == pytest.approx(R_VALUES["demand_satisfied"])


def test_a_condition_may_reach_across_a_link_and_the_method_says_so():
    women = survey_of(COLUMNS | {"home": range(600)})
    homes = replace(survey_of({"home": range(600), "wed": COLUMNS["v502"]}), name="Homes", id="homes")
    survey = link(women, homes, (("home", "home"),), "house").side(women)
    chapter = analyse(ANALYSIS, TabState((linked(survey, married="house.wed = 1"),)))
    assert chapter.result.value("prevalence") == pytest.approx(R_VALUES["prevalence"])
    assert "married (house.wed = 1)" in method(chapter)["Data"]
    assert "Linked by home" in method(chapter)["Data"]


@pytest.mark.parametrize("roles", [{}, {"using": "V313 > 0"}])
def test_a_condition_follows_its_variable_and_never_takes_another(roles):
    project = Project().with_tab("campaign", TabState((linked(SURVEY, **roles),)))
    assert uses_of(project, project.surveys[0], "v313") == ["“Made up” in Campaign"]
    renamed = renaming_variable(project, project.surveys[0], "v313", "kind of use")
    dataset = renamed["campaign"].dataset
    assert match_of("campaign", dataset, dataset.survey).variables["modern"] == (
        with_computed(dataset.survey)["kind of use"],
    )
    assert ANALYSIS(dataset).value("prevalence") == pytest.approx(R_VALUES["prevalence"])
    with pytest.raises(InputError):
        ANALYSIS(without_variable(project, project.surveys[0], "v313")["campaign"].dataset)


def offer_of(state, kind, word=""):
    offers = analyse(ANALYSIS, state).result.offers
    return next((each for each in offers if isinstance(each, kind) and word in each.label), None)


def test_a_measured_dropout_is_said_to_be_so_only_while_the_plan_has_it():
    state = TabState((linked(SURVEY),), options={"target_share": "60%"})
    measured = ANALYSIS(state.dataset).value("dropout")
    state = with_options(state, ANALYSIS, offer_of(state, OptionsOffer, "dropout"))
    result = analyse(ANALYSIS, state).result
    assert f"{measured:.1%} a year was measured, in Made up" in notes(result)["dropout_measured"]
    assert row(result, "assumptions", name="dropout")["label"].endswith("(measured)")
    assert offer_of(state, OptionsOffer, "dropout") is None
    assert "dropout_measured" not in notes(analyse(ANALYSIS, state.with_option("dropout", "33%")).result)
    other = state.adding(read("year,share\n2005,0.3", ANALYSIS.data))
    assert other.options_in_force == {"target_share": "60%"}
    added = with_row(other, ANALYSIS, offer_of(state, RowOffer), 1)
    assert "dropout_measured" in notes(analyse(ANALYSIS, added).result)


def test_the_survey_is_added_to_a_series_once():
    own = read("year,share\n2005,0.3\n2010,0.35", ANALYSIS.data)
    state = TabState(ANALYSIS.examples).adding(replace(own, name="Own")).adding(linked(SURVEY))
    offer = offer_of(state, RowOffer)
    assert series_of(state, ANALYSIS) == {2: "Own"}
    added = with_row(state, ANALYSIS, offer, 2)
    assert added.dataset.table.column("year") == ["2005", "2010", "2016.7"]
    assert float(added.dataset.table.cell(2, "se")) == pytest.approx(R_VALUES["prevalence_se"], rel=1e-5)
    assert "Made up, married women" in added.dataset.source
    assert with_row(added, ANALYSIS, offer, 2) == added
    alone = analyse(ANALYSIS, with_row(state, ANALYSIS, offer, None)).result
    assert alone.value("forecast_share") == analyse(ANALYSIS, state).result.value("forecast_share")


def test_the_simulated_survey_has_all_the_results():
    (make,) = ANALYSIS.survey_examples.values()
    result = ANALYSIS(make())
    assert [note.code for note in result.notes if note.level == "warning"] == []
    assert 0.1 < result.value("switching") + 0.1 < result.value("discontinuation") < 0.5
    assert row(result, "use_by_group", group="Husband away")["difference"] < 0
    assert len(result.offers) == 3


def test_dhs_codes_are_not_looked_for_among_labels():
    labelled = COLUMNS | {"v313": ["modern method" if each else "no method" for each in COLUMNS["v313"]]}
    result = ANALYSIS(linked(labelled, using='v313 != "no method"'))
    assert result.value("prevalence") == pytest.approx(R_VALUES["prevalence"])
    assert result.value("modern_prevalence") is None


def test_a_sample_of_ever_married_women_and_pooled_rounds_are_named():
    result = ANALYSIS(linked(COLUMNS | {"awfactt": [130] * 600, "v008": [1280, 1400] * 300}, married="none"))
    assert result.finding.startswith("Among ever-married women")
    assert "ever-married" in result.table("discontinuation").caption
    assert "several_rounds" in notes(result)
