from dataclasses import replace

import pytest

from core.problems import InputError
from core.registry import ANALYSES
from core.roles.deriving import dataset_from, derive
from core.survey.definitions import Formula
from core.survey.survey import Survey
from core.survey.variable import Variable

DATA = ANALYSES["migration"].data


def homes(*formulas):
    variables = (Variable.of_numbers("men", [0, 1, 2, 0]), Variable.of_numbers("women", [0, 1, 0, 0]))
    return Survey("homes", variables, formulas=tuple(Formula(*each) for each in formulas))


def test_a_role_takes_a_computed_variable_and_follows_a_correction():
    survey = homes(("migrants", "men + women"))
    dataset = dataset_from(survey, DATA, {"layout": "records"})
    assert dataset.survey is survey
    assert derive(dataset, DATA).records.numbers["column"].tolist() == [0, 2, 2, 0]
    corrected = replace(dataset, survey=survey.with_variable(Variable.of_numbers("men", [3, 1, 2, 0])))
    assert derive(corrected, DATA).records.numbers["column"].tolist() == [3, 2, 2, 0]


@pytest.mark.parametrize(("setting", "text"), [("column", "away"), ("group", "away"), ("keep", "away > 0")])
def test_what_rests_on_a_broken_formula_gives_its_error(setting, text):
    dataset = dataset_from(homes(("away", "men + womem")), DATA, {"layout": "records", "column": "men", setting: text})
    with pytest.raises(InputError, match=r"The formula of “away” has an error.*“women”") as raised:
        derive(dataset, DATA)
    assert raised.value.problems[0].option == setting
