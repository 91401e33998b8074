"""Forms to start from. Their variables have the names that the analyses recognise."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from core.entry.rostering import with_new_roster, with_roster_rules
from core.survey.definitions import Formula
from core.survey.fieldwork import Fieldwork, Question
from core.survey.rosters import rosters_of, with_parts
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


def _with_roster(survey: Survey, name: str, parent_name: str, items: list[_Item], **rules: str) -> Survey:
    survey, roster = with_new_roster(survey, name, parent_name=parent_name)
    lines = replace(roster.survey, variables=(*roster.survey.variables, *(variable for variable, _ in items)))
    questions = {**lines.fieldwork.questions, **{variable.name: question for variable, question in items}}
    survey = with_parts(survey, [lines.with_fieldwork(questions=questions)])
    return with_roster_rules(survey, rosters_of(survey)[-1], **rules)


def households() -> Survey:
    castes = ("Scheduled Caste", "Scheduled Tribe", "Other Backward Class", "Other")
    relations = (
        "Head",
        "Wife or husband",
        "Son or daughter",
        "Child's wife or husband",
        "Grandchild",
        "Parent",
        "Other",
    )
    form = _form(
        "Households",
        _item("village", "Village", "whole", least="1", identifies=True, carried=True),
        _item("serial", "Household's number in the village", "whole", least="1", identifies=True),
        _item("caste", "Caste", "category", _coded(castes) | {"9": "Not stated"}, missing="9"),
        _item("size", "Household size, with its migrants", "whole", missing="99", least="1", most="60", required=True),
    )
    members = [
        _item("relation", "Relation to the head", "category", _coded(relations), required=True),
        _item("sex", "Sex", "category", _coded(("Male", "Female")), required=True),
        _item("age", "Age, in years", "whole", missing="999", least="0", most="120", required=True),
        _item("away", "Away for work?", "category", _YES_NO, required=True),
    ]
    one_head = {"should": "count(members, relation = 1) = 1", "explanation": "A household has one head."}
    form = _with_roster(form, "members", "household", members, lines="size", **one_head)
    # Where nobody is listed, the number of migrants is not known to be 0.
    migrants = "if(count(members) > 0, count(members, away = 1 and age >= 15))"
    return replace(form, formulas=(Formula("migrants", migrants, "Adult migrants"),))


def birth_history() -> Survey:
    form = _form(
        "Women",
        _item("woman", "Woman's number in the survey", "whole", least="1", identifies=True),
        _item("village", "Village", "whole", least="1", required=True, carried=True),
        _item("interview", "Month of the interview", "month", required=True, carried=True),
        _item("woman_born", "Month of her birth", "month", required=True, must="woman_born < interview"),
        _item("husband", "Husband's residence", "category", _coded(("Lives with her", "Away", "No husband"))),
        _item("children", "Children ever born", "whole", missing="99", least="0", most="30", required=True),
    )
    dated = "birth > mother.woman_born, birth <= mother.interview"
    if_dead: dict[str, Any] = {"least": "0", "most": "600", "required": True, "only_if": "alive = 2"}
    births = [
        _item("birth", "Month of the child's birth", "month", required=True, must=dated),
        _item("alive", "Is the child alive?", "category", _YES_NO, required=True),
        _item("age_at_death", "Age at death, in months", "whole", missing="999", **if_dead),
    ]
    # It ends at an empty line, so that a birth which the count leaves out is still keyed.
    counted = {"should": "count(births) = children", "explanation": "Each child ever born has one line."}
    return _with_roster(form, "births", "mother", births, **counted)


def _coded(labels: tuple[str, ...]) -> dict[str, str]:
    return {str(code): label for code, label in enumerate(labels, 1)}


TEMPLATES: dict[str, Callable[[], Survey]] = {
    "&Household's Migrants": households,
    "Woman's &Birth History": birth_history,
    "From &Nothing": blank,
}
