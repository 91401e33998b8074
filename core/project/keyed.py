"""How much keyed work a project holds, and how much of it would be lost if another took its place."""

from typing import NamedTuple

import numpy as np

from core.notation.formats import COUNT
from core.project.project import Project
from core.survey.fieldwork import Correction
from core.survey.keys import Keys, no_keys


class KeyedWork(NamedTuple):
    records: int
    corrections: int
    verifications: int
    unfinished: int  # questionnaires

    def __bool__(self) -> bool:
        return any(self)

    def __str__(self) -> str:
        """A line for each kind, to stand under a sentence."""
        names = ("Keyed records", "Corrections", "Verifications", "Unfinished questionnaires")
        return "\n".join(f"    {name}: {COUNT(count)}" for name, count in zip(names, self, strict=True) if count)


def keyed_work(project: Project, not_in: Project | None = None) -> KeyedWork:
    """Imported rows do not count, since their file still has them."""
    other = Project() if not_in is None else not_in
    return KeyedWork(
        len(np.setdiff1d(_keyed(project), _keyed(other))),
        len(_corrections(project) - _corrections(other)),
        len(np.setdiff1d(_verified(project), _verified(other))),
        len(project.open_record.items() - other.open_record.items()),
    )


def _keyed(project: Project) -> Keys:
    return np.concatenate([no_keys(), *(survey.register.stored for survey in project.surveys)])


def _verified(project: Project) -> Keys:
    marked = (survey for survey in project.surveys if len(survey.fieldwork.packed_marks))
    return np.concatenate([no_keys(), *(survey.record_keys[survey.marks["verified"]] for survey in marked)])


def _corrections(project: Project) -> set[Correction]:
    return {each for survey in project.surveys for each in survey.fieldwork.corrections}
