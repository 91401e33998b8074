"""Putting surveys that are linked into a project together."""

from core.project.project import Project
from core.survey.survey import Survey


def with_linked(project: Project, *surveys: Survey) -> Project:
    """Each in place of the one with its id, or else added. Related ones that are new to the project come too."""
    given = {survey.id: survey for survey in surveys}
    new = {other.id: other for survey in surveys for other in survey.related if not project.survey(other.id)}
    for survey in (*given.values(), *(other for id, other in new.items() if id not in given)):
        project = project.with_survey(survey)
    return project
