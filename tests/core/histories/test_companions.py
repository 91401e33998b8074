"""Children ever born and the all-women factors. A constant factor divides a rate, which gives the right values."""

from dataclasses import replace

import numpy as np
import pytest

from core.fertility.analysis import ANALYSIS as FERTILITY
from core.problems import InputError
from core.project.keeping import suggested
from core.sterilization.analysis import ANALYSIS as STERILIZATION
from tests.core.histories.surveys import linked, made_up, notes, row, survey_of

COLUMNS = made_up()
SIZE = len(COLUMNS["v021"])
COLUMNS |= dict.fromkeys(("v024", "v106", "v190", "v102", "other"), COLUMNS["v025"]) | {"v012": [20] * SIZE}
PERCENTS = {"awfactt": 200, "awfactu": 300, "awfactr": 400, "awfacte": 500, "awfactw": 600}
FACTORS = {name: [percent] * SIZE for name, percent in PERCENTS.items()}
EVER_BORN = sum(~np.isnan(cells) for name, cells in COLUMNS.items() if name.startswith("b3"))
QUICK = {"simulated": 0}


def rates(result):
    """Of all the women, and of the first group."""
    by_group = {table.name: table for table in result.tables}.get("area_by_group")
    return result.value("reaching_rate"), by_group and by_group.records()[0]["reaching_rate"]


@pytest.mark.parametrize(
    ("roles", "overall", "of_groups", "fits"),
    [
        ({}, 2, None, True),
        ({"group": "v025"}, 2, 3, True),
        ({"group": "v102"}, 2, 3, True),
        ({"group": "v024"}, 2, 4, True),
        ({"group": "v106"}, 2, 5, True),
        ({"group": "v190"}, 2, 6, True),
        ({"group": "other"}, 2, 2, False),
        ({"keep": "v025 = 1"}, 3, None, True),
        ({"keep": "v012 >= 20"}, 2, None, True),
        ({"keep": "other = 1"}, 2, None, False),
        ({"keep": "v025 = 1, v106 = 1"}, 3, None, False),
        ({"keep": "v025 = 1", "group": "v106"}, 3, 5, False),
        ({"all_women_factor": "awfactu"}, 2, None, True),
        ({"all_women_factor": "awfactu", "group": "other"}, 2, 3, True),
        ({"all_women_factor": "awfactu", "keep": "other = 1"}, 3, None, True),
        ({"all_women_factor": "awfactu", "group": "v106"}, 2, 3, False),
        ({"all_women_factor": "mine", "group": "v025"}, 7, 7, True),
        ({"all_women_factor": "none", "group": "v025"}, 1, 1, True),
    ],
)
def test_the_factor_follows_the_group_and_the_filter(roles, overall, of_groups, fits):
    columns = COLUMNS | FACTORS | {"mine": [700] * SIZE}
    result = STERILIZATION(linked(columns, **roles), QUICK)
    plain = rates(STERILIZATION(linked(COLUMNS, **roles | {"all_women_factor": "none"}), QUICK))
    assert rates(result) == pytest.approx((plain[0] / overall, of_groups and plain[1] / of_groups))
    assert ("all_women_factor" not in notes(result)) == fits


def test_fertilitys_groups_take_their_own_factor_and_a_note_names_both():
    plain, result = (FERTILITY(linked(columns, group="v025")) for columns in (COLUMNS, COLUMNS | FACTORS))
    urban = [row(each, "tfr_by_group", group="v025 = 1")["tfr"] for each in (plain, result)]
    assert (result.value("tfr"), urban[1]) == pytest.approx((plain.value("tfr") / 2, urban[0] / 3))
    assert "“awfactt” for the total, and “awfactu” for the groups" in notes(result)["factor_used"]


def test_a_factor_of_0_means_100():
    zeros = COLUMNS | {name: [0] * SIZE for name in FACTORS}
    found, plain = (STERILIZATION(linked(columns, group="v025"), QUICK) for columns in (zeros, COLUMNS))
    assert (rates(found), notes(found)) == (rates(plain), notes(plain))


@pytest.mark.parametrize("name", ["awfactt", "awfactu"])
def test_a_factor_that_is_not_in_percent_is_refused(name):
    with pytest.raises(InputError, match=f"Row 1, column “{name}”: An all-women factor is in percent"):
        STERILIZATION(linked(COLUMNS | FACTORS | {name: [1.2] * SIZE}, group="v025"))


@pytest.mark.parametrize("name", ["v201", "CEB", "Children ever born"])
@pytest.mark.parametrize("analysis", [FERTILITY, STERILIZATION])
def test_births_that_fall_short_get_a_warning_that_names_the_column(analysis, name):
    text = notes(analysis(linked(COLUMNS | {name: EVER_BORN}, births="b3_01, b3_02")))["incomplete_history"]
    assert f"For {np.sum(EVER_BORN > 2)} of {np.sum(EVER_BORN > 0)} mothers" in text
    assert f"“{name}”" in text


def test_children_ever_born_is_known_by_its_label_and_may_be_the_group():
    survey = survey_of(COLUMNS | {"CM11": EVER_BORN})
    labelled = survey.with_variable(replace(survey["CM11"], label="Children ever born"))
    assert "CM11" in notes(STERILIZATION(linked(labelled, births="b3_01, b3_02", group="CM11")))["incomplete_history"]


def test_only_many_short_histories_change_the_finding():
    def run(ever_born, **roles):
        return STERILIZATION(linked(COLUMNS | {"v201": ever_born}, **roles), QUICK)

    whole, one_short = run([99, *EVER_BORN[1:]]), run([20, *EVER_BORN[1:]])
    assert ("incomplete_history" in notes(whole), "incomplete_history" in notes(one_short)) == (False, True)
    assert one_short.finding == whole.finding
    assert run(EVER_BORN, births="b3_01, b3_02").finding.startswith("Do not use these results")


def test_last_births_alone_give_sterilization_no_rates_and_the_message_says_why():
    with pytest.raises(InputError, match="fewer births than children ever born, in “v201”") as raised:
        STERILIZATION(linked(COLUMNS | {"v201": EVER_BORN}, births="b3_01"))
    assert raised.value.problems[0].option == "births"


def test_a_wide_import_keeps_them():
    spare = {f"s{number}": [1] * SIZE for number in range(300)}
    kept = suggested(survey_of(COLUMNS | FACTORS | spare | {"V201": EVER_BORN}))
    assert {"V201", "v102", *FACTORS} <= set(kept)
    assert "s1" not in kept
