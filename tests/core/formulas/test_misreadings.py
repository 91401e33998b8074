"""Formulas whose plain reading is not what a computer would first make of them."""

import pytest

from core.formulas.doubts import doubts
from core.survey.definitions import Formula
from core.survey.survey import Survey
from core.survey.variable import Variable
from tests.core.formulas.test_computing import cells, computed

SURVEY = Survey(
    "Made up",
    (
        Variable.of_numbers("age", [3, 17, 70]),
        Variable.of_numbers("ha", [4.35, 0.29, 1.15]),
        Variable.of_numbers("born", [900, 1100, 1300]),
        Variable.of_numbers("byear", [1975, 1991, 2008]),
        Variable.of_numbers("visit", [18000, 18001, 18002], "date"),
        Variable.of_numbers("kids", [1, 2, 3], value_labels={"1": "0", "2": "1", "3": "2+"}),
        Variable.of_texts("nid", ["19902692512345671", "19902692512345672", "5"]),
        Variable.of_texts("again", ["19902692512345672", "19902692512345672", "5"]),
        Variable.of_texts("code", ["01", "1", "02"]),
        Variable.of_texts("mix", ["20", "DK", "5"]),
        Variable.of_texts("why", ["no work", "work, study", "work permit; study"]),
        Variable.of_texts("region", ["North", "South", "East"]),
    ),
    formulas=(Formula("band", "bands(age, 0, 15, 65)"),),
)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("floor(ha * 100)", "435 29 115"),
        ("band = 15-64", "No Yes No"),
        ('band = "0-14"', "Yes No No"),
        ('kids = "1"', "No Yes No"),
        ("kids = 1", "Yes No No"),
        ('nid = "19902692512345671"', "Yes No No"),
        ("nid = 19902692512345671", "Yes No No"),
        ("nid = again", "No Yes Yes"),
        ('code = "01"', "Yes No No"),
        ("code = 1", "Yes Yes No"),
        ('code = "2"', "No No Yes"),
        ('selected(why, "work")', "No Yes No"),
        ("if(age>5,100,200)", "200 100 100"),
        ("age = (20 - 3)", "No Yes No"),
        ("year(born) < 1990", "Yes No No"),
        ("byear < 1990 and band > 0 and kids in (1, 3)", "Yes No No"),
    ],
)
def test_it_means_what_it_says_and_is_not_doubted(text, values):
    assert (cells(text, SURVEY), doubts(text, SURVEY)) == (values.split(), [])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("age != 15-19", "15 <= age <= 19"),
        ("age in (3-15, 70)", "would be a subtraction"),
        ("if(born > 1,000, 1, 0)", "“1,000” may be one number or two"),
        ("min(born, 1,500)", "“1,500” may be one number or two"),
        ("min(born,1,000)", "“1,000” may be one number or two"),
        ("region = North or South", "region in (North, South)"),
        ("kids = max(agee, 1)", "Did you mean “age”?"),
        ("25/03/2019 < visit", "2019-03-25"),
    ],
)
def test_it_is_refused(text, said):
    assert said in str(computed(text, SURVEY).error)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("region != 1", "No row has the answer “1”"),
        ('not selected(why, "studdy")', "No row has the answer “studdy”"),
        ("band >= 15", "“band” has no code 15"),
        ("if(kids = 0, 1, 2)", "“kids” has no code 0"),
        ("born < 1990", "write year(born)"),
        ("1990 > born", "write year(born)"),
        ("months(byear, visit)", "“byear” seems to hold years"),
        ("visit - 2019", "2019 is taken as days"),
        ("region > North", "by the alphabet"),
        ("if(mix >= 15, 1, 0)", "such as “DK”"),
    ],
)
def test_it_is_warned_of(text, said):
    (doubt,) = doubts(text, SURVEY)
    assert said in doubt
