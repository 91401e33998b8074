"""A role whose variable is blank because its formula has an error."""

from collections.abc import Iterable

from core.formulas.computing import Family
from core.problems import InputError, question, quoted
from core.roles.linked_columns import LinkedColumn
from core.survey.survey import Survey
from core.survey.variable import Variable


def broken_formula(survey: Survey, variables: Iterable[Variable], setting: str) -> InputError | None:
    """A question about the setting, if one of its variables is blank because its formula has an error."""
    chosen = list(variables)
    if chosen and isinstance(column := chosen[0], LinkedColumn):
        survey, chosen = column.source.child, [column.source.variable]
    names, family = {variable.name for variable in chosen if variable.formula}, Family(survey)
    for formula in survey.formulas:
        if formula.name in names and (error := family.computed(survey, formula).error):
            return question(setting, f"The formula of {quoted(formula.name)} has an error. {error}")
    return None
