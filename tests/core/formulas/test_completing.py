from dataclasses import replace

import pytest

from core.formulas.completing import completion
from core.survey.definitions import Formula, Link
from core.survey.family import with_families
from core.survey.survey import Survey
from core.survey.variable import Variable

_homes = Survey("Homes", (Variable.of_numbers("id", [1, 2]), Variable.of_texts("region", ["Far East", "North"])))
_members = Survey(
    "Members",
    (
        Variable.of_numbers("id", [1, 1, 2]),
        Variable.of_numbers("age_months", [400, 30, 600]),
        Variable.of_numbers("age", [33, 2, 50]),
        Variable.of_numbers("HL4", [1, 2, 1], label="Sex", value_labels={"1": "Male", "2": "Female", "9": "Missing"}),
        Variable.of_numbers("years away", [0, 0, 1]),
    ),
    formulas=(Formula("adult", "age >= 15"),),
)
HOMES, MEMBERS = with_families(
    [_homes, replace(_members, links=(Link(_homes.id, (("id", "id"),), "home", "members"),))]
)


@pytest.mark.parametrize(
    ("survey", "before", "start", "offered"),
    [
        (MEMBERS, "1 + AGE", 4, ["age", "age_months"]),
        (MEMBERS, "a", 0, ["age_months", "age", "adult", "abs(", "answered("]),
        (MEMBERS, "sex", 0, ["HL4"]),
        (MEMBERS, "[years a", 0, ["[years away]"]),
        (MEMBERS, "home.", 0, ["home.id", "home.region"]),
        (MEMBERS, "hl4 = ", 6, ['"Male"', '"Female"']),
        (MEMBERS, 'HL4 not in ("Male", "f', 20, ['"Female"']),
        (MEMBERS, "adult=", 6, ['"No"', '"Yes"']),
        (MEMBERS, 'home.region != "Far E', 15, ['"Far East"']),
        (MEMBERS, "HL4 = 1", 6, []),
        (MEMBERS, "HL4", 0, []),
        (MEMBERS, "age > 5 and", 8, []),
        (MEMBERS, "cou", 0, ["count_selected("]),
        (MEMBERS, "", 0, []),
        (HOMES, "cou", 0, ["count(", "count_selected("]),
        (HOMES, "count(", 6, ["members"]),
        (HOMES, "count(members, adu", 15, ["adult"]),
        (HOMES, "count(members, (HL4 = ", 22, ['"Male"', '"Female"']),
        (HOMES, "count(members) + adu", 17, []),
    ],
)
def test_what_is_offered(survey, before, start, offered):
    found = completion(before, survey)
    assert (found.start, [offer.text for offer in found.offers]) == (start, offered)
