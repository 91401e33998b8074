"""The settings' texts that a choice from a list stands for."""

import contextlib
from collections.abc import Iterable, Mapping

from core.dataformat import DataFormat, Shape
from core.formulas.conditions import clauses
from core.formulas.cursor import as_name, as_text
from core.notation.lists import terms_of
from core.options import NONE
from core.problems import InputError
from core.roles.settings import role_options
from core.survey.survey import Survey
from core.survey.variable import Variable

CATEGORIES = "categories"  # the role that says which numbers of another role are categories
USES = {"number": "As a number", "log": "As its logarithm", CATEGORIES: "As categories"}


def with_layout(settings: Mapping[str, str], data: DataFormat, shape: Shape) -> dict[str, str]:
    """Without the settings that only other layouts take."""
    foreign = role_options(data).keys() - role_options(data, shape).keys()
    return {name: text for name, text in settings.items() if name not in foreign} | {"layout": shape.name}


def with_answer(text: str, survey: Survey, variable: Variable, answer: str) -> str:
    """The conditions, with this answer in place of any that was asked of the variable alone."""
    kept = []
    with contextlib.suppress(InputError):  # half a condition gives way
        kept = [each.text for each in clauses(text, survey) if [one.name for one in each.variables] != [variable.name]]
    return ", ".join([*kept, f"{as_name(variable.name)} = {as_answer(variable, answer)}"])


def as_answer(variable: Variable, code: str) -> str:
    """For a formula. A label reads better, if it cannot be taken for another code."""
    label = variable.value_labels.get(code, "")
    is_clear = label.replace(" ", "").isalpha() and list(variable.value_labels.values()).count(label) == 1
    if is_clear and label not in variable.value_labels:
        return label if label.isalpha() else as_text(label)
    return code if variable.kind != "text" or code.isalpha() else as_text(code)


def with_names(text: str, names: Iterable[str]) -> str:
    """A list of these variables. One that stood in a logarithm still does."""
    return ", ".join(_logged(name) if _logged(name) in _terms(text, name) else name for name in names)


def use_of(name: str, settings: Mapping[str, str], setting: str) -> str:
    """How a number in this role is taken: one of USES."""
    if _logged(name) in _terms(settings.get(setting, ""), name):
        return "log"
    return CATEGORIES if name in _terms(settings.get(CATEGORIES, ""), name) else "number"


def with_uses(settings: Mapping[str, str], setting: str, uses: Mapping[str, str]) -> dict[str, str]:
    """With this role given to the variables that `uses` names, each taken as it says."""
    terms = (_logged(name) if use == "log" else name for name, use in uses.items())
    categories = (name for name, use in uses.items() if use == CATEGORIES)
    return {**settings, setting: ", ".join(terms), CATEGORIES: ", ".join(categories)}


def without_spare_categories(settings: Mapping[str, str], setting: str) -> dict[str, str]:
    """Only a variable that is still in this role is taken as categories."""
    kept = (name for name in _terms(settings.get(CATEGORIES, "")) if name in _terms(settings.get(setting, "")))
    return {**settings, CATEGORIES: ", ".join(kept)}


def _logged(name: str) -> str:
    return f"log({name})"


def _terms(text: str, *names: str) -> list[str]:
    return [term for term in terms_of(text, names) if term != NONE]
