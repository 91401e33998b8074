"""Changes to a survey that the data sets which use it have to follow."""

from collections.abc import Iterable
from dataclasses import replace

from core.progress import Progress, unwatched
from core.project.project import Project
from core.survey.survey import Survey
from core.survey.trail import renaming, without_question


def leaving_out(
    project: Project, surveys: Iterable[Survey], progress: Progress = unwatched
) -> tuple[Project, list[str]]:
    """The project without these surveys, and the names of their data sets that are left with no table."""
    emptied = []
    for survey in surveys:
        emptied += [dataset.name for _, dataset in project.users(survey.id) if not dataset.table.rows]
        project = project.without_survey(survey.id)
    return replace(project, open_record={}), emptied


def renaming_variable(project: Project, survey: Survey, old: str, new: str) -> Project:
    return project.with_survey(renaming(survey, old, new))


def uses_of(project: Project, survey: Survey, name: str) -> list[str]:
    return []


def without_variable(project: Project, survey: Survey, name: str) -> Project:
    variables = tuple(each for each in survey.variables if each.name != name)
    return project.with_survey(replace(without_question(survey, name), variables=variables, edited=True))
