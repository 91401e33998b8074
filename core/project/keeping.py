"""Which of a file's columns an import keeps."""

import contextlib
from dataclasses import replace

from core.problems import InputError
from core.registry import ANALYSES
from core.roles.matching import Match, match
from core.survey.conditions import variables_in
from core.survey.survey import Survey

_FEW = 250  # columns, all of which are kept unless the user says otherwise
# What DHS and MICS reports compare by: region, residence, education and wealth.
_BACKGROUND = {"v024", "v025", "v106", "v190", "hv024", "hv025", "hv270", "hh6", "hh7", "welevel", "windex5"}


def suggested(preview: Survey) -> list[str]:
    """All of a narrow file, and of a wide one those that any analysis recognises, since it serves them all."""
    if len(preview.variables) <= _FEW:
        return preview.names
    names = {preview.origin.weight}
    for analysis in ANALYSES.values():
        if lists := tuple(shape for shape in analysis.data.shapes if shape.tallied):
            found = match(preview, replace(analysis.data, shapes=lists), {})
            names |= in_use(preview, found) | set(found.offered.values())
    return [name for name in preview.names if name in names or name.lower() in _BACKGROUND]


def in_use(survey: Survey, found: Match) -> set[str]:
    """Those that the roles and the condition on rows name."""
    names = {variable.name for variables in found.variables.values() for variable in variables}
    with contextlib.suppress(InputError):  # which is marked where the condition is typed
        names |= {variable.name for variable in variables_in(found.settings.get("keep", ""), survey)}
    return names
