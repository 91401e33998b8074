"""Forms without their records: to key a questionnaire on, to hand to a team, or to start another round."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.entry.answers import type_of
from core.formulas.mentions import Mentions, texts_of
from core.formulas.tree import LinkName
from core.survey.family import with_families
from core.survey.fieldwork import Fieldwork
from core.survey.rosters import parts_of_whole, questionnaire_of, with_parts
from core.survey.survey import Survey


def empty_forms(surveys: Sequence[Survey]) -> list[Survey]:
    """These, then any others that their formulas, rules and rosters need, with the links among them all."""
    wanted = {survey.id: survey for survey in surveys}
    known = {other.id: other for survey in surveys for other in survey.related} | wanted
    mentions, forms = Mentions(Survey("", (), related=tuple(known.values()))), list(surveys)
    for survey in forms:  # which grows
        nodes = (node for text in texts_of(survey) for node in mentions.nodes(text, survey.id) or ())
        for link in {node.link: None for node in nodes if isinstance(node, LinkName)}:
            ends = (each for each in known.values() if each.id == link.parent or link in each.links)
            forms += [each for each in ends if each not in forms]
        forms += [known[each.id] for each in _whole(survey, known) if known[each.id] not in forms]
    return _linked_among(forms, {each.id: each.id for each in forms})


def _whole(survey: Survey, known: Mapping[str, Survey]) -> list[Survey]:
    return parts_of_whole(questionnaire_of(with_parts(survey, known.values())))


def forms_like(survey: Survey) -> list[Survey]:
    """New ones, like all that it is linked with and last like itself. They are linked only to each other."""
    family = [*survey.related, survey]
    return _linked_among(family, {each.id: secrets.token_hex(8) for each in family})


def _linked_among(surveys: Sequence[Survey], ids: dict[str, str]) -> list[Survey]:
    """`ids` has the id that each is to have."""

    def relinked(survey: Survey) -> Survey:
        links = tuple(replace(link, parent=ids[link.parent]) for link in survey.links if link.parent in ids)
        rosters = {ids[id]: rules for id, rules in survey.fieldwork.rosters.items() if id in ids}
        return replace(survey, id=ids[survey.id], links=links).with_fieldwork(rosters=rosters)

    return with_families(relinked(_emptied(survey)) for survey in surveys)


def empty_form(survey: Survey) -> Survey:
    """Its variables, formulas, links and rules, with nothing of its records: no value, no log, no word of its file.

    Its related surveys are as empty.
    """
    return replace(_emptied(survey), related=tuple(map(_emptied, survey.related)))


def _emptied(survey: Survey) -> Survey:
    variables = tuple(
        replace(each, codes=np.zeros(0, np.int8), levels=each.levels[:0].copy()) for each in survey.variables
    )
    questions = {
        each.name: replace(survey.question(each.name), type=type_of(survey, each)) for each in survey.variables
    }
    # Copies, since each formula and link remembers only its last result, and the survey's own must not be lost.
    formulas, links = tuple(map(replace, survey.formulas)), tuple(map(replace, survey.links))
    fieldwork = Fieldwork(questions, rosters=survey.fieldwork.rosters)
    return Survey(survey.name, variables, id=survey.id, fieldwork=fieldwork, formulas=formulas, links=links)
