"""Adding and changing computed variables."""

from dataclasses import replace

from core.formulas.computing import Family
from core.formulas.conditions import FormulaInputError
from core.survey.definitions import Formula
from core.survey.recoding import new_name
from core.survey.survey import Survey

SETTING = "compute"


def with_new_formula(survey: Survey, formula: Formula) -> Survey:
    """Raises InputError for its name, and FormulaInputError for its text."""
    return with_formula(survey, replace(formula, name=new_name(survey, formula.name)))


def with_formula(survey: Survey, formula: Formula) -> Survey:
    """In place of the one of its name, or else added. Raises FormulaInputError if it is wrong or makes a circle."""
    formulas = {each.name: each for each in (*survey.formulas, formula)}
    changed = replace(survey, formulas=tuple(formulas.values()))
    if error := Family(changed).computed(changed, formula).error:
        raise FormulaInputError(error, SETTING)
    return changed
