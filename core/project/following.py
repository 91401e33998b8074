"""Making the data sets of a project follow a change to its surveys' variables or links."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from core.dataformat import Field
from core.dataset import DataSet
from core.formulas.computing import with_computed
from core.formulas.mentions import Mentions, Wanted
from core.formulas.renaming import Change, Passage, following
from core.notation.lists import terms_of
from core.problems import quoted
from core.project.project import Project
from core.registry import ANALYSES, TITLES
from core.roles import design
from core.roles.assigning import chosen_columns
from core.roles.linked_columns import LinkedColumn, LinkedVariable
from core.roles.matching import Match, match
from core.roles.settings import conditions_among
from core.survey.survey import Survey
from core.survey.variable import Variable


def family_of(project: Project, survey: Survey) -> list[Survey]:
    """It and all that it is linked with, in the project's order."""
    ids = {each.id for each in (survey, *survey.related)}
    return [survey if each.id == survey.id else each for each in project.surveys if each.id in ids]


def changed(project: Project, before: Sequence[Survey], after: Sequence[Survey], change: Change) -> Project:
    """With the surveys `after`, in which each formula, rule, filter and role keeps its meaning. Raises InputError."""
    conditions = [
        Passage(each.id, text)
        for each in after
        for user in project.users(each.id)
        for text in _conditions(*user).values()
    ]
    surveys, texts = following(before, after, change, conditions)

    def reworded(tab: str, dataset: DataSet) -> DataSet:
        assert dataset.survey
        old = _conditions(tab, dataset)
        new = {setting: texts.get(Passage(dataset.survey.id, text), text) for setting, text in old.items()}
        return dataset if new == old else replace(dataset, roles=tuple((dict(dataset.roles) | new).items()))

    def relinked(tab: str, dataset: DataSet) -> DataSet:
        roles = dict(dataset.roles)
        for setting, source in _linked_roles(tab, dataset).items():
            link = change.links.get(source.link, source.link)
            name = change.variables.get((source.child.id, source.variable.name), source.variable.name)
            if (link, name) != (source.link, source.variable.name):
                roles[setting] = f"{link.rows_name}.{name}" if link and name else source.name
        return dataset if roles == dict(dataset.roles) else replace(dataset, roles=tuple(roles.items()))

    for survey in surveys:
        project = project.with_users(survey.id, relinked).with_users(survey.id, reworded)
    return project.with_surveys(surveys)


def with_roles_following(project: Project, survey: Survey, old: str, new: str) -> Project:
    """Roles are spelt out, since the new name might not be recognised, or another variable might be in its place."""
    full = with_computed(survey)

    def followed(tab: str, dataset: DataSet) -> DataSet:
        found = match_of(tab, dataset, survey)
        roles = dict(found.settings)
        for role in _roles_of(old, found) if new != old else ():
            if role.is_condition:  # `changed` rewrites it, as it does a filter
                continue
            if role.many and roles[role.setting] != old:
                parts = terms_of(roles[role.setting], full.names)
                roles[role.setting] = ", ".join(_reworded(part, full, role, old, new) for part in parts)
            else:
                roles[role.setting] = "+".join(_names(found.variables[role.setting], old, new))
        for setting, variables in found.variables.items():
            if not variables and roles[setting] == new:  # a typed number, which must not come to mean this variable
                roles[setting] = f"+{new}"
        inherited = design.of_survey(survey, found.shape).keys() - dict(dataset.roles).keys()
        return replace(dataset, roles=tuple(role for role in roles.items() if role[0] not in inherited))

    return project.with_users(survey.id, followed)


def roles_with(project: Project, survey: Survey, name: str) -> list[str]:
    """In words, the data sets in which this variable has a role."""
    users = project.users(survey.id)
    return [place_of(tab, dataset) for tab, dataset in users if _roles_of(name, match_of(tab, dataset, survey))]


def linked_roles_with(project: Project, among: Iterable[Survey], wanted: Callable[[LinkedVariable], bool]) -> list[str]:
    """In words, the data sets in which a role takes such a variable of linked rows."""
    users = (user for survey in among for user in project.users(survey.id))
    return [place_of(tab, dataset) for tab, dataset in users if any(map(wanted, _linked_roles(tab, dataset).values()))]


def texts_with(project: Project, survey: Survey, wanted: Wanted, among: Iterable[Survey]) -> list[str]:
    """In words, the filters, formulas and rules that mention it. Any but this survey's are said with their survey."""
    mentions, uses = Mentions(survey), []
    for each in among:
        where = "" if each.id == survey.id else f" in {quoted(each.name)}"
        for user in project.users(each.id):
            if any(mentions.has(wanted, text, each.id) for text in _conditions(*user).values()):
                uses.append(place_of(*user))
        uses += [f"the formula of {quoted(name)}{where}" for name in mentions.formulas_with(wanted, each)]
        uses += [f"the rules of {quoted(name)}{where}" for name in mentions.rules_with(wanted, each)]
    return uses


def match_of(tab: str, dataset: DataSet, survey: Survey) -> Match:
    return match(with_computed(survey), ANALYSES[tab].data, dict(dataset.roles))


def _linked_roles(tab: str, dataset: DataSet) -> dict[str, LinkedVariable]:
    """By setting."""
    if not (dataset.survey and dataset.survey.related):
        return {}
    filled = match_of(tab, dataset, dataset.survey).variables.items()
    return {setting: each.source for setting, chosen in filled for each in chosen if isinstance(each, LinkedColumn)}


def _conditions(tab: str, dataset: DataSet) -> dict[str, str]:
    """Its filter, and its roles that are conditions."""
    return conditions_among(dict(dataset.roles), *ANALYSES[tab].data.shapes)


def place_of(tab: str, dataset: DataSet) -> str:
    return f"{quoted(dataset.name)} in {TITLES[tab]}"


def _roles_of(name: str, found: Match) -> list[Field]:
    filled = (role for role in found.shape.fields if role.setting in found.settings)
    return [role for role in filled if any(each.name == name for each in found.variables.get(role.setting, ()))]


def _reworded(part: str, survey: Survey, role: Field, old: str, new: str) -> str:
    """One item of a comma list: a name or a pattern, perhaps in a function such as log, or else a*b."""
    variables = chosen_columns(survey, role, part)
    if survey[old] not in variables:
        return part
    if role.nests:
        return "*".join(_names(variables, old, new))
    function = re.fullmatch(r"(\w+)\(.+\)", part) if part not in survey.names else None
    return ", ".join(f"{function[1]}({name})" if function else name for name in _names(variables, old, new))


def _names(variables: Iterable[Variable], old: str, new: str) -> list[str]:
    return [new if variable.name == old else variable.name for variable in variables]
