"""How much keyed work a project holds, and how much of it would be lost if another took its place."""

from typing import NamedTuple

import numpy as np

from core.formats import COUNT
from core.project.project import Project
from core.survey.keys import no_keys


class KeyedWork(NamedTuple):
    records: int
    corrections: int
    unfinished: int  # questionnaires

    def __bool__(self) -> bool:
        return any(self)

    def __str__(self) -> str:
        """A line for each kind, to stand under a sentence."""
        names = ("Keyed records", "Corrections", "Unfinished questionnaires")
        return "\n".join(f"    {name}: {COUNT(count)}" for name, count in zip(names, self, strict=True) if count)


def keyed_work(project: Project, not_in: Project | None = None) -> KeyedWork:
    """Imported rows do not count, since their file still has them."""
    other = Project() if not_in is None else not_in
    keyed = np.concatenate([no_keys(), *(survey.register.stored for survey in project.surveys)])
    registers = [survey.register for survey in other.surveys]
    held = [keys for each in registers for keys in (each.stored, each.twins, each.twins_of)]
    return KeyedWork(
        len(np.setdiff1d(keyed, np.concatenate([no_keys(), *held]))),
        len(_corrections(project) - _corrections(other)),
        len(project.open_record.items() - other.open_record.items()),
    )


def _corrections(project: Project) -> set[tuple[object, ...]]:
    return {each for survey in project.surveys for each in survey.fieldwork.corrections}
