"""Which of a file's columns an import keeps."""

import contextlib

from core.problems import InputError
from core.registry import ANALYSES
from core.roles.matching import Match, match
from core.survey.conditions import variables_in
from core.survey.survey import Survey

_FEW = 100  # columns, all of which are kept unless the user says otherwise


def suggested(preview: Survey) -> list[str]:
    """All of a narrow file, and of a wide one those that any analysis recognises, since it serves them all."""
    if len(preview.variables) <= _FEW:
        return preview.names
    names = {preview.origin.weight}
    for analysis in ANALYSES.values():
        found = match(preview, analysis.data, {})
        if found.shape.tallied:
            names |= in_use(preview, found) | set(found.offered.values())
    return [name for name in preview.names if name in names]


def in_use(survey: Survey, found: Match) -> set[str]:
    """Those that the roles and the condition on rows name."""
    names = {variable.name for variables in found.variables.values() for variable in variables}
    with contextlib.suppress(InputError):  # which is marked where the condition is typed
        names |= {variable.name for variable in variables_in(found.settings.get("keep", ""), survey)}
    return names
