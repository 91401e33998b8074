"""The parent's row of a questionnaire that is being keyed, so that no formula is worked out on a whole survey."""

from collections.abc import Mapping
from dataclasses import replace

from core.survey.matching import matching
from core.survey.rosters import taken
from core.survey.survey import Survey
from core.survey.variable import BLANK, Variable


class Parents:
    def __init__(self, blank: Survey) -> None:
        """Its related surveys are empty forms."""
        self._empty = {each.id: each for each in blank.related}
        self._identifiers = [ours for link in blank.links for ours, _ in link.keys if ours in blank.names]
        self._asked: object = None
        self._found = blank.related

    def given_to(self, record: Survey, survey: Survey) -> Survey:
        """The record, related to its own parents in the survey's family, to theirs, and to no other row."""
        asked = [record[name].text(0) for name in self._identifiers], [each.variables for each in survey.related]
        if asked != self._asked:
            whole = {each.id: each for each in survey.related}
            rows: dict[str, set[int]] = {id: set() for id in self._empty}
            _add_parents(rows, record, 0, {id: whole[id] for id in rows if id in whole})
            self._asked = asked
            self._found = tuple(
                replace(empty, variables=_only(whole[id], sorted(rows[id]))) if rows[id] else empty
                for id, empty in self._empty.items()
            )
        return record if record.related is self._found else replace(record, related=self._found)


def _add_parents(rows: dict[str, set[int]], child: Survey, row: int, whole: Mapping[str, Survey]) -> None:
    for link in child.links:
        parent = whole.get(link.parent)
        if parent is None or any(ours not in child.names or theirs not in parent.names for ours, theirs in link.keys):
            continue
        (found,) = matching([(taken(child[ours], [row]), parent[theirs]) for ours, theirs in link.keys]).parents
        if found != BLANK and found not in rows[parent.id]:
            rows[parent.id].add(int(found))
            _add_parents(rows, parent, int(found), whole)


def _only(survey: Survey, rows: list[int]) -> tuple[Variable, ...]:
    return tuple(taken(variable, rows) for variable in survey.variables)
