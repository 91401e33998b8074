"""Fertility from a survey's rows.

The figures from R are by survey 4.1.1 (svytotal with svycontrast, svyratio, svymean, and JK1 replicates with mse) and
survival 3.5.3 (survfit, with its influence values), on births and years that were counted month by month.
"""

import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.fertility.analysis import ANALYSIS
from core.links.joining import join
from core.problems import InputError
from tests.core.histories.surveys import NAN, linked, made_up, notes, row, survey_of

COLUMNS = made_up()
SURVEY = survey_of(COLUMNS)
DESIGN = {"weight": "v005", "cluster": "v021", "stratum": "v023"}


def close(*figures):
    return pytest.approx(figures, rel=1e-6)


def figures(found, *names):
    return tuple(found[name] if isinstance(found, dict) else found.value(name) for name in names)


def births_file():
    births = [
        (woman, birth)
        for order in range(1, 13)
        for woman, birth in enumerate(COLUMNS[f"b3_{order:02}"])
        if not np.isnan(birth)
    ]
    women, dates = zip(*births, strict=True)
    hers = {name: [COLUMNS[name][woman] for woman in women] for name in ("v005", "v021", "v023", "v025")}
    return {"caseid": women, "b3": dates, **hers}


def test_a_dhs_file_needs_no_settings_and_agrees_with_r():
    result = ANALYSIS(linked(SURVEY))
    assert figures(result, "tfr", "tfr_se", "gfr", "gfr_se") == close(4.357717389, 0.383002804, 146.7189719, 13.5251671)
    assert result.value("tfr_deft") == pytest.approx(1.23472068, rel=1e-3)
    assert figures(row(result, "asfr", age=25), "rate", "se") == close(0.0979301961, 0.0191405041)
    assert figures(row(result, "progression", parity=3), "ratio", "se") == close(0.77041143, 0.0427235861)
    spacing = figures(row(result, "spacing", order=2), "n", "closed", "median", "by_24", "by_36", "by_60", "by_60_se")
    assert spacing == close(136, 46, 79, 0.17674281, 0.225205468, 0.330156763, 0.0555611092)
    assert figures(row(result, "intervals_by_group"), "interval", "se") == close(5.00877314, 0.20603158)
    # On the log scale, with t = 2.0796 on 24 clusters less 3 strata.
    assert result.value("tfr_high") == pytest.approx(4.357717389 * np.exp(2.079614 * 0.383002804 / 4.357717389))
    assert result.finding.startswith("The total fertility rate is 4.36 births per woman (95% interval 3.63 to 5.23)")
    assert "20–24, 35–39" in notes(result)["thin_cells"]


def test_a_group_is_a_domain_and_its_difference_allows_for_shared_clusters():
    result = ANALYSIS(linked(SURVEY, group="v025"))
    second = figures(row(result, "tfr_by_group", group="v025 = 2"), "tfr", "se", "difference", "difference_se")
    assert second == close(4.975265562, 0.584136725, 1.203764242, 0.727264443)
    assert figures(ANALYSIS(linked(SURVEY, keep="v025=2")), "tfr", "tfr_se") == close(*second[:2])
    assert result.finding.endswith("groups by “v025” do not clearly differ in this rate (p = 0.12).")
    assert result.value("tfr_groups_p") == pytest.approx(row(result, "tfr_by_group", group="v025 = 2")["p"])
    assert "not random" in notes(result)["not_random"]


def test_the_jackknife_drops_the_groups_own_clusters():
    result = ANALYSIS(linked(SURVEY, group="v025"), {"variance": "jackknife"})
    assert (result.value("tfr_se"), row(result, "tfr_by_group", group="v025 = 2")["se"]) == close(
        0.375409522, 0.607242679
    )


def test_the_trends_latest_period_is_a_five_year_window():
    latest = ANALYSIS(linked(SURVEY)).table("trend").records()[0]
    rates = ANALYSIS(linked(SURVEY, window_months=60)).table("asfr").records()[:7]
    assert figures(latest, *(f"age_{each['age']}" for each in rates)) == close(*(each["rate"] for each in rates))
    assert latest["total"] == pytest.approx(5 * sum(each["rate"] for each in rates[:4]))


def test_an_all_women_factor_multiplies_exposure_and_another_calendar_changes_nothing():
    dated = {name: np.add(cells, 681) for name, cells in COLUMNS.items() if re.match("v008|v011|b3", name)}
    result = ANALYSIS(linked(COLUMNS | dated | {"awfactt": [200] * SURVEY.size}))
    assert figures(result, "tfr", "gfr") == close(4.357717389 / 2, 146.7189719 / 2)


def test_two_joined_files_give_what_one_gives():
    women = {name: cells for name, cells in COLUMNS.items() if name[0] == "v"} | {"caseid": range(SURVEY.size)}
    joined = ANALYSIS(linked(join(survey_of(women), survey_of(births_file())))).to_json()
    assert joined["tables"] == ANALYSIS(linked(SURVEY)).to_json()["tables"]


def test_mothers_alone_give_spacing_but_no_rates():
    mothers = ~np.isnan(COLUMNS["b3_01"])
    result = ANALYSIS(linked({name: np.array(cells)[mothers] for name, cells in COLUMNS.items()}))
    assert (*figures(result, "tfr", "gfr"), row(result, "asfr", age=25)["rate"]) == (None, None, None)
    assert (row(result, "progression", parity=0)["ratio"], row(result, "spacing", order=2)["median"]) == (None, 79)
    assert "mothers_only" in notes(result)
    assert "mothers_kept" in notes(ANALYSIS(linked(SURVEY, keep="b3_01>0")))


def test_a_births_file_is_unweighted_until_asked_and_then_agrees_with_r():
    plain, designed = (ANALYSIS(linked(births_file(), **roles)) for roles in ({}, DESIGN | {"group": "v025"}))
    assert plain.value("interval") == pytest.approx(ANALYSIS(linked(SURVEY, weight="none")).value("interval"))
    assert (plain.value("tfr"), "mothers_only" in notes(plain), "If nobody stopped" in plain.finding) == (
        None,
        True,
        True,
    )
    assert figures(row(designed, "intervals_by_group", group="all"), "interval", "se") == close(5.00877314, 0.20603158)
    gap = figures(row(designed, "intervals_by_group", group="v025 = 2"), "difference", "difference_se")
    assert gap == close(-0.152165515, 0.306360647)


def test_a_womans_intervals_count_as_a_cluster():
    """Each woman repeats her own interval, so four of them say no more than one does."""
    lengths = np.random.default_rng(1).integers(15, 70, 200)
    once, births = linked({"interval_months": lengths}), 1000 + lengths[:, None] * np.arange(5)
    repeated = (
        linked({"caseid": np.arange(200).repeat(5), "b3": births.ravel()}),
        linked({"id": np.arange(200).repeat(4), "interval_months": lengths.repeat(4)}, woman="id"),
    )
    wanted = figures(ANALYSIS(once), "interval_low", "interval_high", "exposed_fitted_low", "chi2")
    for data in repeated:
        found = figures(ANALYSIS(data), "interval_low", "interval_high", "exposed_fitted_low", "chi2")
        assert found == pytest.approx(wanted, rel=0.01)


def test_each_data_check_counts_its_faults_and_leads_to_their_rows():
    columns = {
        "v008": [1400] * 6,
        "v011": [1000, 1000, 1000, 1000, 700, 1100],
        "b3_01": [1401, 1119, 1300, 999, NAN, 9999],
        "b3_02": [1402, 1120, 1306, 1300, NAN, 1390],
    }
    result = ANALYSIS(linked(columns, missing="9999"))
    checks = result.table("data_checks")
    found = {
        each["name"]: (each["found"], rows) for each, rows in zip(checks.records(), checks.survey_rows, strict=True)
    }
    assert found["after_interview"] == (2, (0,))
    assert found["before_age_10"] == (1, (1,))
    assert found["short_interval"] == (2, (1, 2))
    assert (found["before_mother"], found["outside_ages"], found["undated_birth"]) == ((1, (3,)), (1, (4,)), (1, (5,)))
    assert "after the interview (2, left out)" in notes(result)["data_checks"]


def test_heaped_ages_are_flagged_and_even_ones_are_not():
    rounded = np.array(COLUMNS["v008"]) - (np.subtract(COLUMNS["v008"], COLUMNS["v011"]) // 60 + 1) * 60
    assert "100.0% end in 0 or 5" in notes(ANALYSIS(linked(COLUMNS | {"v011": rounded})))["heaping"]
    assert "heaping" not in notes(ANALYSIS(linked(SURVEY)))


def test_dates_in_the_wrong_roles_are_refused():
    with pytest.raises(InputError, match="years old") as raised:
        ANALYSIS(linked(SURVEY, interview="v011", woman_born="v008"))
    assert raised.value.problems[0].option == "woman_born"


def test_a_design_with_no_degrees_of_freedom_gives_no_intervals():
    result = ANALYSIS(linked(SURVEY, stratum="v021", group="v025"))
    assert ("interval" in result.finding, "difference" in result.finding) == (False, False)
    assert "lonely_stratum" in notes(result)


def test_two_surveys_are_compared_by_their_observed_rates():
    result = ANALYSIS(linked(SURVEY, keep="v025=2"), compared=[linked(SURVEY, keep="v025=1")])
    assert row(result, "comparison", name="tfr")["difference"] == pytest.approx(1.203764242)
    assert result.finding.startswith("The total fertility rate is 4.98 births per woman in ")


def test_the_simulated_example_says_so_and_shows_what_separation_does():
    (make,) = ANALYSIS.survey_examples.values()
    result = ANALYSIS(make())
    assert "simulated" in make().name
    assert row(result, "intervals_by_group", group="Husband away")["difference_low"] > 0
    assert not [note for note in result.notes if note.level == "warning"]


@settings(max_examples=25)
@given(st.lists(st.integers(0, SURVEY.size - 1), min_size=1, max_size=6), st.sampled_from(["linearised", "jackknife"]))
def test_any_handful_of_women_gives_a_clean_result(rows, variance):
    few = {name: [cells[at] for at in rows] for name, cells in COLUMNS.items()}
    result = ANALYSIS(linked(few, layout="women", births="b3_*", group="v025"), {"variance": variance})
    assert result.finding
    assert not re.search(r"\b(nan|inf)\b|  ", json.dumps(result.to_json(), allow_nan=False))


def test_women_who_are_numbered_within_households_are_not_merged_unasked():
    columns = {"hhid": [1, 1, 2, 2], "mother": [1] * 4, "b3": [1300, 1330, 1310, 1350]}
    with pytest.raises(InputError, match="differ in “hhid”") as raised:
        ANALYSIS(linked(columns))
    assert raised.value.problems[0].option == "household"
    assert [ANALYSIS(linked(columns, household=role)).value("n_intervals") for role in ("hhid", "none")] == [2, 3]
