"""Forms to start from. Their variables have the names that the analyses recognise."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from core.survey.definitions import Link
from core.survey.family import with_families
from core.survey.fieldwork import Fieldwork, Question
from core.survey.survey import Survey
from core.survey.types import KINDS
from core.survey.variable import Variable

_Item = tuple[Variable, Question]
_YES_NO = {"1": "Yes", "2": "No"}


def _item(
    name: str, wording: str, type: str, codes: dict[str, str] | None = None, missing: str = "", **rules: Any
) -> _Item:
    details: dict[str, Any] = {"label": wording, "value_labels": codes or {}, "missing": missing}
    kind = KINDS.get(type, "number")
    variable = (
        Variable.of_texts(name, [], **details) if kind == "text" else Variable.of_numbers(name, [], kind, **details)
    )
    return variable, Question(type=type, **rules)


def _form(name: str, *items: _Item) -> Survey:
    questions = {variable.name: question for variable, question in items}
    return Survey(name, tuple(variable for variable, _ in items), fieldwork=Fieldwork(questions))


def blank() -> Survey:
    return _form("New form", _item("serial", "Questionnaire number", "whole", least="1", identifies=True))


def households() -> Survey:
    castes = {
        "1": "Scheduled Caste",
        "2": "Scheduled Tribe",
        "3": "Other Backward Class",
        "4": "Other",
        "9": "Not stated",
    }
    return _form(
        "Households",
        _item("village", "Village", "whole", least="1", identifies=True, carried=True),
        _item("serial", "Household's number in the village", "whole", least="1", identifies=True),
        _item(
            "size",
            "Household size, with its migrants",
            "whole",
            missing="99",
            least="1",
            most="60",
            required=True,
            should="size <= 20",
        ),
        _item("caste", "Caste", "category", castes, missing="9"),
        _item("any_away", "Is any adult member away for work?", "category", _YES_NO, required=True),
        _item(
            "migrants",
            "Migrants",
            "whole",
            missing="99",
            least="1",
            most="30",
            required=True,
            only_if="any_away = 1",
            skipped="0",
            must="migrants <= size",
        ),
    )


def women() -> Survey:
    husbands = {"1": "Lives with her", "2": "Away", "3": "No husband"}
    return _form(
        "Women",
        _item("woman", "Woman's number in the survey", "whole", least="1", identifies=True),
        _item("village", "Village", "whole", least="1", required=True, carried=True),
        _item("interview", "Month of the interview", "month", required=True, carried=True),
        _item("woman_born", "Month of her birth", "month", required=True, must="woman_born < interview"),
        _item("husband", "Husband's residence", "category", husbands),
    )


def births() -> Survey:
    return _form(
        "Births",
        _item("woman", "Woman's number in the survey", "whole", least="1", identifies=True, carried=True),
        _item("line", "Line in her birth history", "whole", least="1", most="30", identifies=True),
        _item("birth", "Month of the child's birth", "month", required=True),
        _item("alive", "Is the child alive?", "category", _YES_NO, required=True),
        _item(
            "age_at_death",
            "Age at death, in months",
            "whole",
            missing="999",
            least="0",
            most="600",
            required=True,
            only_if="alive = 2",
        ),
    )


def birth_history() -> list[Survey]:
    """A woman with no child has no row among the births, and rates need her too."""
    mothers, children = women(), births()
    dated = replace(children.question("birth"), must="birth > mother.woman_born, birth <= mother.interview")
    children = children.with_fieldwork(questions={**children.fieldwork.questions, "birth": dated})
    link = Link(mothers.id, (("woman", "woman"),), "mother", "births")
    return with_families([replace(children, links=(link,)), mothers])


TEMPLATES: dict[str, Callable[[], list[Survey]]] = {
    "&Household's Migrants": lambda: [households()],
    "Woman's &Birth History": birth_history,
    "From &Nothing": lambda: [blank()],
}
"""The forms that each makes. The last is the one to begin with."""
