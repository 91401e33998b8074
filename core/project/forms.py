"""Adding a table of questions to a form of the project."""

from collections.abc import Sequence

from core.entry.drafting import Draft, with_rules, with_variables
from core.project.project import Project
from core.project.surveys import rearranging
from core.survey.rosters import parts_of_whole
from core.survey.survey import Survey


def with_drafts(project: Project, survey: Survey, drafts: Sequence[Draft]) -> Project:
    """Raises InputError. The formulas that it has keep their meaning, whatever the new questions are called."""
    longer, added = with_variables(survey, drafts)
    for part in parts_of_whole(longer):
        before = project.survey(part.id)
        project = rearranging(project, before, part) if before else project.with_surveys([part])
    whole = project.survey(survey.id)
    assert whole
    return project.with_surveys(parts_of_whole(with_rules(whole, added)))
