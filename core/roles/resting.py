"""The formulas and links that a result rests on, as notes and as sentences for its method."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from core.formulas.doubts import doubts
from core.formulas.evaluating import PassedOver
from core.formulas.grounds import Grounds, UsedFormula, UsedLink
from core.formulas.tree import LinkName, Name, Over
from core.links.sides import Linked
from core.notation.formats import COUNT, listed
from core.problems import quoted
from core.result import Note
from core.roles.linked_columns import LinkedColumn
from core.survey.definitions import Link
from core.survey.family import relative
from core.survey.matching import Rows, identifier_of, which_rows
from core.survey.survey import Survey
from core.survey.variable import BLANK, Mask, Variable

_LONGEST_NAME = 200


class Resting:
    """Of the roles' variables and the conditions, both by setting. Raises InputError if a condition is wrong."""

    def __init__(
        self, survey: Survey, variables: Mapping[str, tuple[Variable, ...]], conditions: Mapping[str, str]
    ) -> None:
        self._survey, self._conditions = survey, conditions
        used = [variable for role in variables.values() for variable in role]
        self._linked = {each.name: each for each in used if isinstance(each, LinkedColumn)}
        own = Grounds(survey, (each.name for each in used), conditions)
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
        for condition in self._conditions.values():
            yield from (Note("warning", "doubtful_condition", doubt) for doubt in doubts(condition, self._survey))
        for link in self._links:
            yield from _link_notes(link, self._survey)
        others = {each.id: each for link in self._links for each in (link.child, link.parent)}
        for other in others.values():
            if other.id != self._survey.id:
                warnings = (note for note in other.origin.notes if note.level == "warning")
                yield from (replace(note, text=f"In {quoted(other.name)}: {note.text}") for note in warnings)
        for used in self._formulas:
            formula = f"the formula of {quoted(used.formula.name)}"
            for doubt in doubts(used.formula.text, relative(self._survey, used.survey.id)):
                yield Note("warning", "doubtful_condition", f"Check {formula}. {doubt}")
            yield from _disagreements(used)
            if not _rows_taken_from(used):
                yield from _unknown_rows(used.computed.passed_over, formula)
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


def without_known_rows(survey: Survey, variable: Variable) -> Mask:
    """Where it is blank because the linked rows that it rests on are unknown, and not because it was skipped."""
    unknown = np.zeros(survey.size, bool)
    for used in Grounds(survey, [variable.name]).links:
        if used.parent.id == survey.id:
            unknown |= used.matches.doubtful
    return unknown


def _rows_taken_from(used: UsedFormula) -> str:
    """The link's name, if the formula only passes a variable up from its rows, as households take their design."""
    taken = _first_of_rows(used)
    return taken[0].link.rows_name if taken and taken[1].name == used.formula.name else ""


def _first_of_rows(used: UsedFormula) -> tuple[LinkName, Variable] | None:
    """The two names, if the whole formula is first(rows, variable)."""
    tree = used.computed.tree
    if isinstance(tree, Over) and tree.function == "first" and not tree.test and isinstance(tree.value, Name):
        return tree.link, tree.value.variable
    return None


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
    if empty := len(matches.childless):
        text += f" Rows of {quoted(parent.name)} that have no {quoted(link.rows_name)}: {COUNT(empty)}."
    return text


def _link_notes(used: UsedLink, analysed: Survey) -> Iterator[Note]:
    child, parent, link, matches = used
    yield Note("info", "linked", _linking(used))
    if text := _unmatched(used, analysed):
        yield Note("warning", "unmatched", text)
    if matches.unidentified.any():
        rows, by = which_rows(parent, np.flatnonzero(matches.unidentified)), listed([name for _, name in link.keys])
        text = (
            f"Rows of {quoted(parent.name)} whose identifier ({by}) is blank or repeated: {rows}. "
            f"Their {quoted(link.rows_name)} are unknown until you fix the identifiers."
        )
        yield Note("warning", "doubtful_id", text)
    if matches.emptied.any():
        text = (
            f"Households that have no members left in {quoted(child.name)}: "
            f"{_which_households(parent, link, np.flatnonzero(matches.emptied))} What is computed from their members "
            f"is unknown, and not 0. In the Data tab, remove these rows of {quoted(parent.name)}, or enter their "
            "members again."
        )
        yield Note("warning", "emptied_household", text)
    if text := Linked(child, parent, link).too_large:
        yield Note("warning", "large_household", text)


def _unmatched(used: UsedLink, analysed: Survey) -> str:
    """About the rows that the result could be missing, or blank."""
    child, parent, link, matches = used
    lost, survey, other, advice = matches.unmatched, child, parent, "Check their identifiers."
    if link.made and len(matches.lacking):
        advice += " If they are right, click “Add missing households” under the sheet in the Data tab."
    elif matches.is_one_to_one and not link.made:
        advice = "If they should match, check their identifiers."
        # One file may cover only some of the other's rows, as women do members. A row that has its one lacks nothing.
        if parent.id == analysed.id and len(matches.childless) < len(lost):
            lost, survey, other = matches.childless, parent, child
    text = f"Rows of {quoted(survey.name)} that match no row of {quoted(other.name)}"
    return f"{text}: {which_rows(survey, lost)}. {advice}" if len(lost) else ""


def _disagreements(used: UsedFormula) -> Iterator[Note]:
    """The members agreed when their household was made, but a correction or a new member may have ended that."""
    if not used.formula.shared or not (taken := _first_of_rows(used)):
        return
    rows, variable = taken
    known = (rows.matches.parents != BLANK) & ~variable.absent
    homes, codes = rows.matches.parents[known], variable.codes[known]
    one_each = np.zeros(used.survey.size, codes.dtype)
    one_each[homes] = codes
    if len(divided := np.unique(homes[codes != one_each[homes]])):
        text = (
            f"Households whose members have different values of {quoted(variable.name)}: "
            f"{_which_households(used.survey, rows.link, divided)} Each household takes the first value among its "
            "members. Give all its members the same value."
        )
        yield Note("warning", "members_disagree", text)


def _which_households(households: Survey, link: Link, rows: Rows) -> str:
    first = identifier_of(households, [name for _, name in link.keys], int(rows[0]))
    return f"{which_rows(households, rows)}. Row {households.row_number(int(rows[0]))} has {first}."
