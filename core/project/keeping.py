"""Which of a file's columns an import keeps."""

from collections.abc import Iterator

from core.dataformat import Shape
from core.links.identifiers import KNOWN_NAMES
from core.notation.words import words
from core.registry import ANALYSES
from core.roles.matching import in_use, match
from core.roles.settings import LAYOUT
from core.survey.survey import Survey

_FEW = 250  # columns, all of which are kept unless the user says otherwise
_HOUSEHOLD_GROUPS = {"hv024", "hv025", "hv270"}  # region, residence and wealth, in a DHS household file


def suggested(preview: Survey) -> list[str]:
    """All of a narrow file, and of a wide one those that any analysis recognises, since it serves them all."""
    if len(preview.variables) <= _FEW:
        return preview.names
    names = {preview.origin.weight, *_HOUSEHOLD_GROUPS}
    for analysis in ANALYSES.values():
        for shape in (shape for shape in analysis.data.shapes if shape.is_list):
            found = match(preview, analysis.data, {LAYOUT: shape.name})
            names |= {*in_use(preview, found), *found.offered.values(), *_usual_names(shape)}
            names.update(shape.companions(preview))
    return [name for name in preview.names if name in names or name.lower() in names or words(name) in KNOWN_NAMES]


def _usual_names(shape: Shape) -> Iterator[str]:
    """The usual groups, and a repeated column's name in a file that has a row for each repeat and is to be linked."""
    for role in shape.fields:
        if role.grouping:
            yield from role.column.hints
        if role.many:
            yield from (pattern.removesuffix("_*") for pattern in role.column.headers)
