import numpy as np
import pytest

from core.registry import ANALYSES
from core.roles.deriving import dataset_from, derive
from core.roles.rosters import RosterError
from core.survey.fieldwork import Question
from core.survey.survey import Survey
from core.survey.variable import Variable

DATA = ANALYSES["migration"].data
ROWS = np.arange(120)
SHUFFLED = np.random.default_rng(1).permutation(ROWS)


def survey(**columns):
    columns = {"migrants": ROWS % 3, **columns}
    return Survey("file", tuple(Variable.of_numbers(name, values) for name, values in columns.items()))


def warning(survey, **settings):
    notes = derive(dataset_from(survey, DATA, {"layout": "records", **settings}), DATA).dataset.notes
    return "".join(note.text for note in notes if note.code == "repeated_household")


@pytest.mark.parametrize(
    ("columns", "keys"),
    [
        ({"interview__id": SHUFFLED // 4}, ("interview__id",)),
        ({"HH1": ROWS // 40, "HH2": ROWS // 4 % 10}, ("HH1", "HH2")),
        ({"Household No.": ROWS // 4}, ("Household No.",)),
        ({"region": ROWS // 80, "village": ROWS // 40, "household": ROWS // 4 % 10}, ("village", "household")),
        ({"hh": SHUFFLED // 4, "person": SHUFFLED % 4}, ("hh",)),
        ({"llave_hog": ROWS * 9 // 10}, ("llave_hog",)),
        ({"_parent_index": ROWS // 4}, ("_parent_index",)),
        ({"hhid": ROWS // 2, "wmweight": ROWS + 1, "migrants": ROWS // 2 % 3}, ("hhid",)),
    ],
)
def test_a_roster_is_asked_about_with_its_identifiers(columns, keys):
    with pytest.raises(RosterError) as raised:
        warning(survey(**columns))
    assert raised.value.keys == keys
    assert not warning(survey(**columns), each_row="unit")
    assert not warning(survey(**columns), households_label="persons")


def test_a_forms_id_says_which_it_is():
    def form(*names):
        made = survey(**dict(zip(names, (ROWS // 4, ROWS % 4), strict=True)))
        return made.with_fieldwork(questions={name: Question(identifies=True) for name in names})

    assert not warning(form("mouza", "household"))
    with pytest.raises(RosterError) as raised:
        warning(form("home", "line"))
    assert raised.value.keys == ("home",)


def test_household_files_are_not_refused():
    assert not warning(survey(village=ROWS // 12, household=ROWS % 12))
    assert not warning(survey(village=ROWS % 10, household_id=ROWS // 10))
    assert not warning(survey(mouza=ROWS // 12, household=ROWS % 12), cluster="mouza")
    assert not warning(survey(hhid=ROWS // 4, line=ROWS % 4), keep="line = 1")
    assert "start again in each village" in warning(survey(mouza=ROWS // 12, household=ROWS % 12))
    assert "2 (rows 1, 2)" in warning(survey(hhid=np.maximum(ROWS, 1)))
    assert "about women" in warning(survey(hhid=ROWS // 2, wmweight=ROWS + 1))


def test_a_filter_does_not_make_persons_look_like_households_that_were_entered_twice():
    columns = {"hhid": ROWS // 2, "age": np.where((ROWS % 2 == 0) | (ROWS == 1), 45, 20)}
    assert "Each row is a woman" in warning(survey(**columns, wmweight=ROWS + 1), keep="age >= 40")
    assert "2 (rows 1, 2). Each was counted as a household" in warning(survey(**columns), keep="age >= 40")
