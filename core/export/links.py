"""A survey's links in sentences, for whoever gets its rows or a report without the project."""

from core.notation.formats import listed
from core.problems import quoted
from core.survey.definitions import Link
from core.survey.survey import Survey

_LONGEST_NAME = 200


def links_in_words(survey: Survey) -> list[str]:
    """Those at both of its ends."""
    family = {each.id: each for each in (survey, *survey.related)}
    return [
        link_in_words(link, holder, family[link.parent])
        for holder in family.values()
        for link in holder.links
        if survey.id in (holder.id, link.parent) and link.parent in family
    ]


def link_in_words(link: Link, child: Survey, parent: Survey) -> str:
    keys = listed([ours if ours == theirs else f"{ours} = {theirs}" for ours, theirs in link.keys])
    many, one = (quoted(each.name, _LONGEST_NAME) for each in (child, parent))
    return (
        f"Each row of {many} is linked to a row of {one} by {keys}. "
        f"Formulas call the first {quoted(link.rows_name)} and the second {quoted(link.parent_name)}."
    )
