"""Forms with no roster, as the templates of 2.0.0 made them. Projects that began so must still work."""

from dataclasses import replace

from core.entry.templates import _YES_NO, _form, _item
from core.survey.definitions import Link
from core.survey.family import with_families
from core.survey.survey import Survey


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
