"""Adding and changing computed variables."""

from dataclasses import replace

from core.formulas.computing import Family
from core.formulas.conditions import FormulaInputError
from core.formulas.cursor import as_name
from core.formulas.functions import FUNCTIONS, OVER_ROWS
from core.notation.numbers import written
from core.survey.definitions import Formula
from core.survey.recoding import band_starts, new_name
from core.survey.survey import Survey
from core.survey.variable import Variable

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


def formula_named(survey: Survey, name: str) -> Formula | None:
    return next((formula for formula in survey.formulas if formula.name == name), None)


def all_names(survey: Survey) -> list[str]:
    """Of its stored and its computed variables. No formula is evaluated."""
    return [*survey.names, *(formula.name for formula in survey.formulas)]


def errors_of(survey: Survey) -> dict[str, str]:
    """Why each broken formula is broken, by its name."""
    family = Family(survey)
    found = {formula.name: family.computed(survey, formula).error for formula in survey.formulas}
    return {name: str(error) for name, error in found.items() if error}


def rewritten(survey: Survey, formula: Formula, text: str) -> Formula:
    """With another text. If that labels the codes otherwise, the user's labels and missing codes no longer hold."""
    changed = replace(formula, text=text)
    if not (formula.value_labels or formula.missing) or Family(survey).computed(survey, formula).error:
        return changed
    if _given_labels(survey, changed) == _given_labels(survey, formula):
        return changed
    return replace(changed, value_labels={}, missing="")


def with_description(survey: Survey, variable: Variable) -> Survey:
    """With the labels and missing codes that this variable has been given, whether it is stored or computed.

    Only the labels that the user has changed are kept with a formula, so that the others go on following it.
    """
    if (formula := formula_named(survey, variable.name)) is None:
        return survey.with_variable(variable)
    before, after = Family(survey).computed(survey, formula).variable.value_labels, variable.value_labels
    changed = {code: after.get(code, "") for code in (*before, *after) if before.get(code) != after.get(code)}
    return survey.with_variable(replace(variable, value_labels={**formula.value_labels, **changed}))


def bands_text(name: str, cuts: str) -> str:
    """The formula that cuts a variable into bands. Raises InputError."""
    return f"bands({as_name(name)}, {', '.join(map(written, band_starts(cuts)))})"


def examples(survey: Survey) -> list[tuple[str, str]]:
    """An example and a sentence for each function. If the survey has linked rows, the functions over them lead."""
    within = [(function.example, function.help) for function in FUNCTIONS.values()]
    rows = [link.rows_name for other in survey.related for link in other.links if link.parent == survey.id]
    if not rows:
        return [*within, *OVER_ROWS.values()]
    return [*((example.replace("members", as_name(rows[0])), help) for example, help in OVER_ROWS.values()), *within]


def _given_labels(survey: Survey, formula: Formula) -> dict[str, str]:
    return dict(Family(survey).computed(survey, replace(formula, value_labels={})).variable.value_labels)
