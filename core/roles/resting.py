"""The formulas and links that a result rests on, as notes and as sentences for its method."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from core.formulas.doubts import doubts
from core.formulas.evaluating import PassedOver
from core.formulas.grounds import Grounds, UsedFormula, UsedLink
from core.formulas.tree import Name, Over
from core.notation.formats import COUNT, listed
from core.problems import quoted
from core.result import Note
from core.roles.linked_columns import LinkedColumn
from core.roles.settings import KEEP
from core.survey.matching import which_rows
from core.survey.survey import Survey
from core.survey.variable import BLANK, Variable

_LONGEST_NAME = 200


class Resting:
    """Of the roles' variables and the filter. Raises InputError if the filter is wrong."""

    def __init__(
        self, survey: Survey, variables: Mapping[str, tuple[Variable, ...]], settings: Mapping[str, str]
    ) -> None:
        self._survey, self._condition = survey, settings.get(KEEP.name, "")
        used = [variable for role in variables.values() for variable in role]
        self._linked = {each.name: each for each in used if isinstance(each, LinkedColumn)}
        own = Grounds(survey, (each.name for each in used), self._condition)
        self._passed_over_by_condition = own.passed_over_by_condition
        formulas, links = own.formulas, own.links
        for column in self._linked.values():
            link, child, variable = column.source
            theirs = Grounds(child, [variable.name])
            formulas += theirs.formulas
            links += [UsedLink(child, survey, link, column.matches), *theirs.links]
        self._formulas = list({each.formula: each for each in formulas}.values())
        self._links = list({each.link: each for each in links}.values())

    def notes(self) -> Iterator[Note]:
        for doubt in doubts(self._condition, self._survey):
            yield Note("warning", "doubtful_condition", doubt)
        for link in self._links:
            yield from _link_notes(link)
        others = {each.id: each for link in self._links for each in (link.child, link.parent)}
        for other in others.values():
            if other.id != self._survey.id:
                warnings = (note for note in other.origin.notes if note.level == "warning")
                yield from (replace(note, text=f"In {quoted(other.name)}: {note.text}") for note in warnings)
        for used in self._formulas:
            if not _rows_taken_from(used):
                yield from _unknown_rows(used.computed.passed_over, f"the formula of {quoted(used.formula.name)}")
        yield from _unknown_rows(self._passed_over_by_condition, "the condition")

    def sentences(self) -> Iterator[str]:
        for link in self._links:
            other = link.parent if link.child.id == self._survey.id else link.child
            yield _linking(link)
            name = link.link.parent_name if other is link.parent else link.link.rows_name
            origin = f"from {other.origin.source}" if other.origin.source else "entered in Popdesk"
            yield f"The link {quoted(name)} leads to {quoted(other.name, _LONGEST_NAME)}, {origin}."
        taken: dict[str, list[str]] = {}
        for used in self._formulas:
            name = quoted(used.formula.name, _LONGEST_NAME)
            if rows_name := _rows_taken_from(used):
                taken.setdefault(rows_name, []).append(name)
            else:
                where = "" if used.survey.id == self._survey.id else f" in {quoted(used.survey.name, _LONGEST_NAME)}"
                yield f"The variable {name}{where} was computed as {' '.join(used.formula.text.split())}."
        for rows_name, names in taken.items():
            yield f"Each row takes {listed(names)} from the first of its {quoted(rows_name)} that has a value."


def undated_rows(column: Variable) -> Iterator[Note]:
    """A linked row with a blank date looks like no row at all, so it has to be counted here."""
    if isinstance(column, LinkedColumn):
        _, child, variable = column.source
        if len(rows := np.flatnonzero((variable.codes == BLANK) & (column.matches.parents != BLANK))):
            text = f"Rows of {quoted(child.name)} that are left out because {quoted(variable.name)} is blank"
            yield Note("warning", "undated_rows", f"{text}: {which_rows(child, rows)}.")


def _rows_taken_from(used: UsedFormula) -> str:
    """The link's name, if the formula only passes a variable up from its rows, as households take their design."""
    tree = used.computed.tree
    if isinstance(tree, Over) and tree.function == "first" and not tree.test and isinstance(tree.value, Name):
        return tree.link.link.rows_name if tree.value.variable.name == used.formula.name else ""
    return ""


def _unknown_rows(passed_over: Iterable[PassedOver], user: str) -> Iterator[Note]:
    for rows_name, rows in dict.fromkeys(passed_over):
        text = f"Rows of {quoted(rows_name)} that {user} left out because an answer is blank or missing: {COUNT(rows)}."
        yield Note("warning", "unknown_rows", text)


def _linking(used: UsedLink) -> str:
    child, parent, link, matches = used
    by = listed([ours if ours == theirs else f"{ours} = {theirs}" for ours, theirs in link.keys])
    text = (
        f"Linked by {by}: {COUNT(int(matches.sizes.sum()))} of the {COUNT(child.size)} rows of {quoted(child.name)} "
        f"belong to {COUNT(int(np.count_nonzero(matches.sizes)))} of the {COUNT(parent.size)} rows of "
        f"{quoted(parent.name)}."
    )
    if empty := int(np.count_nonzero((matches.sizes == 0) & ~matches.doubtful)):
        text += f" Rows of {quoted(parent.name)} that have no {quoted(link.rows_name)}: {COUNT(empty)}."
    return text


def _link_notes(used: UsedLink) -> Iterator[Note]:
    child, parent, link, matches = used
    yield Note("info", "linked", _linking(used))
    if len(matches.unmatched):
        text = f"Rows of {quoted(child.name)} that match no row of {quoted(parent.name)}"
        yield Note("warning", "unmatched", f"{text}: {which_rows(child, matches.unmatched)}. Check their identifiers.")
    if matches.doubtful.any():
        rows, by = which_rows(parent, np.flatnonzero(matches.doubtful)), listed([name for _, name in link.keys])
        text = (
            f"Rows of {quoted(parent.name)} whose identifier ({by}) is blank or repeated: {rows}. "
            f"Their {quoted(link.rows_name)} are unknown until you fix the identifiers."
        )
        yield Note("warning", "doubtful_id", text)
