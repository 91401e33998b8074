"""Another state of a project, kept as its difference from the present one."""

from dataclasses import dataclass, fields, replace

from core.project.project import Project
from core.survey.patch import Patch
from core.survey.survey import Survey

Change = Patch | Survey | None
"""A survey's difference from the present one, or all of it if the present lacks it, or no difference."""


@dataclass(frozen=True)
class Memory:
    outline: Project  # with empty surveys that stand for the real ones
    surveys: tuple[Change, ...]

    @classmethod
    def of(cls, project: Project, present: Project) -> "Memory":
        def kept(survey: Survey) -> Change:
            now = present.survey(survey.id)
            if now is None:
                return replace(survey, related=()) if survey.related else survey
            return None if _is_same_but_for_relatives(now, survey) else Patch.between(now, survey)

        outline = project.holding(Survey(survey.name, (), id=survey.id) for survey in project.surveys)
        return cls(outline, tuple(map(kept, project.surveys)))

    def recalled(self, present: Project) -> Project:
        now = {survey.id: survey for survey in present.surveys}
        return self.outline.holding(
            kept.applied(now[empty.id]) if isinstance(kept, Patch) else kept or now[empty.id]
            for empty, kept in zip(self.outline.surveys, self.surveys, strict=True)
        )


def _is_same_but_for_relatives(one: Survey, other: Survey) -> bool:
    names = (each.name for each in fields(Survey) if each.name != "related")
    return all(getattr(one, name) is getattr(other, name) for name in names)
