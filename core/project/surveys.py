"""Changes to a survey that the data sets which use it have to follow."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from core.dataformat import Field
from core.dataset import DataSet
from core.formulas.conditions import variables_in
from core.formulas.renaming import naming, renaming, with_variable_renamed
from core.notation.table import Table
from core.problems import InputError, quoted
from core.progress import Progress, unwatched
from core.project.project import Project
from core.registry import ANALYSES, TITLES
from core.result import Note
from core.roles.assigning import chosen_columns
from core.roles.deriving import derive
from core.roles.design import DESIGN
from core.roles.matching import Match, match
from core.roles.settings import KEEP
from core.survey.editing import without_rows
from core.survey.fieldwork import Fieldwork
from core.survey.losses import with_deletion_logged
from core.survey.survey import Survey
from core.survey.trail import corrected, without_question
from core.survey.variable import Variable

_DESIGN_NOTES = ("design_offered", "design_recognised", "declared_weight")


def leaving_out(
    project: Project, surveys: Iterable[Survey], progress: Progress = unwatched
) -> tuple[Project, list[str]]:
    """Without these surveys but with their tables, and the names of the data sets whose roles give none."""
    emptied: dict[str, None] = {}

    def plain(tab: str, dataset: DataSet) -> DataSet:
        try:
            derived = derive(dataset, ANALYSES[tab].data, progress).dataset
        except InputError:
            emptied[dataset.name] = None
            return replace(dataset, survey=None, roles=(), table=Table(dataset.table.columns), notes=())
        return table_alone(tab, derived)

    for survey in surveys:
        project = project.without_survey(survey.id, plain)
    return replace(project, open_record={}), list(emptied)


def table_alone(tab: str, derived: DataSet) -> DataSet:
    """A derived data set, parted from its survey. It says what it has lost."""
    text = "This table has been parted from its survey's rows, so results come from the table alone."
    note = Note("info", "survey_left_out", text)
    if derived.survey and {role.setting for role in DESIGN} & _match(tab, derived, derived.survey).variables.keys():
        note = Note("warning", note.code, f"{text} Its errors and tests do not allow for the sample design.")
    notes = (note, *(each for each in derived.notes if each.code not in _DESIGN_NOTES))
    source = f"{derived.source} (edited in Popdesk)" if derived.edited else derived.source
    table = replace(derived.table, file_rows=())
    return replace(derived, survey=None, roles=(), table=table, notes=notes, source=source).as_original()


def renaming_variable(project: Project, survey: Survey, old: str, new: str) -> Project:
    """Roles that were recognised by name are spelt out, since the new name might not be recognised."""
    variable = survey[old]

    def followed(tab: str, dataset: DataSet) -> DataSet:
        found = _match(tab, dataset, survey)
        roles = dict(found.settings)
        for role in _roles_of(variable, found):
            if role.many and roles[role.setting] != old:
                parts = (part.strip() for part in roles[role.setting].split(","))
                roles[role.setting] = ", ".join(_reworded(part, survey, role, old, new) for part in parts)
            else:
                roles[role.setting] = "+".join(_names(found.variables[role.setting], old, new))
        if _is_kept_by(variable, survey, found):
            roles[KEEP.name] = with_variable_renamed(roles[KEEP.name], survey, survey.id, old, new)
        return dataset if roles == found.settings else replace(dataset, roles=tuple(roles.items()))

    return project.with_users(survey.id, followed).with_survey(renaming(survey, old, new))


def _reworded(part: str, survey: Survey, role: Field, old: str, new: str) -> str:
    """One item of a comma list: a name or a pattern, perhaps in a function such as log."""
    variables = chosen_columns(survey, role, part)
    if survey[old] not in variables:
        return part
    function = re.fullmatch(r"(\w+)\(.+\)", part) if part not in survey.names else None
    return ", ".join(f"{function[1]}({name})" if function else name for name in _names(variables, old, new))


def uses_of(project: Project, survey: Survey, name: str) -> list[str]:
    """In words, what would be left wanting without this variable."""
    variable, uses = survey[name], []
    for tab, dataset in project.users(survey.id):
        found = _match(tab, dataset, survey)
        if _roles_of(variable, found) or _is_kept_by(variable, survey, found):
            uses.append(f"{quoted(dataset.name)} in {TITLES[tab]}")
    return [*dict.fromkeys(uses), *(f"the rules of {quoted(other)}" for other in naming(survey, name))]


def without_variable(project: Project, survey: Survey, name: str) -> Project:
    """Roles are spelt out first, so that one which loses its variable asks for another, and does not guess."""

    def spelt_out(tab: str, dataset: DataSet) -> DataSet:
        return replace(dataset, roles=tuple(_match(tab, dataset, survey).settings.items()))

    left = with_deletion_logged(without_question(survey, name), survey[name])
    if len(survey.variables) == 1:
        left = _without_records(left)
    left = replace(left, variables=tuple(each for each in left.variables if each.name != name))
    return project.with_users(survey.id, spelt_out).with_survey(replace(left, edited=True))


def _without_records(survey: Survey) -> Survey:
    """A survey with no variables has no rows, so nothing may be left that describes them."""
    emptied = corrected(survey, without_rows(survey, range(survey.size)))
    emptied = emptied.with_fieldwork(packed_marks=Fieldwork().packed_marks)
    return replace(emptied, file_rows=None, origin=replace(emptied.origin, totals=()))


def _match(tab: str, dataset: DataSet, survey: Survey) -> Match:
    return match(survey, ANALYSES[tab].data, dict(dataset.roles))


def _roles_of(variable: Variable, found: Match) -> list[Field]:
    filled = (role for role in found.shape.fields if role.setting in found.settings)
    return [role for role in filled if variable in found.variables.get(role.setting, ())]


def _is_kept_by(variable: Variable, survey: Survey, found: Match) -> bool:
    with suppress(InputError):  # a broken condition stays as it is, and its tab says so
        return variable in variables_in(found.settings.get(KEEP.name, ""), survey)
    return False


def _names(variables: Iterable[Variable], old: str, new: str) -> list[str]:
    return [new if variable.name == old else variable.name for variable in variables]
