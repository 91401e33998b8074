"""Keeping each survey's `related` true, so that its formulas reach the present version of every linked survey."""

from collections.abc import Iterable
from dataclasses import replace

from core.survey.survey import Survey


def with_families(surveys: Iterable[Survey]) -> list[Survey]:
    """In the same order. One whose `related` is true already stays the same object."""
    given = list(surveys)
    if not any(survey.links or survey.related for survey in given):
        return given
    alone = {survey.id: replace(survey, related=()) for survey in given}
    families = {id: {id} for id in alone}
    for survey in given:
        for link in survey.links:
            if link.parent in alone:
                joined = families[survey.id] | families[link.parent]
                families |= dict.fromkeys(joined, joined)

    def updated(survey: Survey) -> Survey:
        related = tuple(other for id, other in alone.items() if id in families[survey.id] and id != survey.id)
        is_true = list(map(_outline, related)) == list(map(_outline, survey.related))
        return survey if is_true else replace(survey, related=related)

    return list(map(updated, given))


def with_relative(survey: Survey, other: Survey) -> Survey:
    """With this survey among its related ones, or in place of its older version. For work outside a project."""
    by_id = {each.id: each for each in (*other.related, *survey.related, other, survey)}
    return next(each for each in with_families(by_id.values()) if each.id == survey.id)


def relative(survey: Survey, id: str) -> Survey:
    """The survey of its family that has this id, with `related` of its own."""
    return next(each for each in with_families((survey, *survey.related)) if each.id == id)


def _outline(survey: Survey) -> tuple[object, ...]:
    """All that another survey can see of it. Variables and its other parts are compared by identity."""
    held = survey.variables, survey.formulas, survey.links, survey.fieldwork, survey.register
    return survey.id, survey.name, survey.design, *held, id(survey.file_rows)
