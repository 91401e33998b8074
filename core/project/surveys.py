"""Renaming and deleting variables, links and surveys, which every formula, rule, link, role and filter has to follow.

Each function takes a survey as the project stores it. A link may be given with the survey at either of its ends.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from core.dataset import DataSet
from core.formulas.computing import Family, with_computed
from core.formulas.mentions import Mentions, is_link, is_variable
from core.formulas.renaming import Change, as_deleted, renaming
from core.links.making import checked_name
from core.notation.numbers import readings
from core.notation.table import Table
from core.problems import InputError, quoted
from core.progress import Progress, unwatched
from core.project.following import (
    changed,
    family_of,
    linked_roles_with,
    match_of,
    roles_with,
    texts_with,
    with_roles_following,
)
from core.project.project import Project
from core.registry import ANALYSES
from core.result import Note
from core.roles.deriving import derive
from core.roles.design import DESIGN
from core.survey.definitions import Link
from core.survey.editing import without_rows
from core.survey.family import with_families
from core.survey.fieldwork import Fieldwork
from core.survey.losses import with_deletion_logged
from core.survey.rosters import rosters_of
from core.survey.survey import Survey
from core.survey.trail import corrected, without_question
from core.survey.wholes import following_edit

_DESIGN_NOTES = ("design_offered", "design_recognised", "declared_weight")


def renaming_variable(project: Project, survey: Survey, old: str, new: str) -> Project:
    """Stored or computed. Raises InputError if a formula could not keep its meaning."""

    def rekeyed(holder: Survey, link: Link) -> Link:
        def called(name: str, owner: str) -> str:
            return new if (owner, name) == (survey.id, old) else name

        keys = tuple((called(ours, holder.id), called(theirs, link.parent)) for ours, theirs in link.keys)
        return replace(link, keys=keys)

    before = family_of(project, survey)
    links = {link: rekeyed(holder, link) for holder, link in _links_by(survey, old)}
    after = [_with_links(renaming(each, old, new) if each is survey else each, links) for each in before]
    return changed(with_roles_following(project, survey, old, new), before, after, Change({(survey.id, old): new}))


def uses_of(project: Project, survey: Survey, name: str) -> list[str]:
    """In words, what would be left wanting without this variable."""
    family, links = family_of(project, survey), _links_by(survey, name)
    names = {each.id: quoted(each.name) for each in family}
    uses = [
        *(["the sample design"] if name in survey.design.values() else []),
        *roles_with(project, survey, name),
        *linked_roles_with(project, family, lambda each: (each.child.id, each.variable.name) == (survey.id, name)),
        *texts_with(project, survey, is_variable(survey.id, name), family),
        *(f"the link of {names[holder.id]} to {names[link.parent]}" for holder, link in links),
        *(use for _, link in links for use in uses_of_link(project, survey, link)),
    ]
    own = (f"the rules of {quoted(name)}", f"the formula of {quoted(name)}")
    return [use for use in dict.fromkeys(uses) if use not in own]


def without_variable(project: Project, survey: Survey, name: str) -> Project:
    """And without the links that it identifies. What used it shows an error, and never takes another in its place."""
    project = _out_of_id(project, survey, name)
    survey = project.survey(survey.id) or survey
    left = replace(survey, formulas=tuple(each for each in survey.formulas if each.name != name))
    if name in survey.names:
        left = with_deletion_logged(without_question(left, name), survey[name])
        if len(survey.variables) == 1:
            left = _without_records(left)
        left = replace(left, variables=tuple(each for each in left.variables if each.name != name), edited=True)
    gone = as_deleted(name) if _answers_to(left, name) else name
    left = replace(left, design={setting: gone if text == name else text for setting, text in left.design.items()})
    before, links = family_of(project, survey), dict.fromkeys(link for _, link in _links_by(survey, name))
    after = [_with_links(left if each is survey else each, links) for each in before]
    project = with_roles_following(project, survey, name, gone)
    return changed(project, before, after, Change({(survey.id, name): None}, links))


def _out_of_id(project: Project, survey: Survey, name: str) -> Project:
    """So that its rosters stay with it, if the rest of the ID is enough."""
    if rosters_of(survey) and survey.question(name).identifies:
        questions = {**survey.fieldwork.questions, name: replace(survey.question(name), identifies=False)}
        with suppress(InputError):
            return with_edited(project, survey.with_fieldwork(questions=questions))
    return project


def with_edited(project: Project, survey: Survey) -> Project:
    """With the rest of its questionnaires following the edit. Raises InputError if they cannot."""
    before = project.survey(survey.id)
    return project.with_surveys([survey, *(following_edit(before, survey) if before else ())])


def rearranging(project: Project, survey: Survey, after: Survey) -> Project:
    """With a survey in which variables were added or moved, so that a name or a letter may now find another one.

    Raises InputError if a formula could not keep its meaning.
    """
    before = family_of(project, survey)
    return changed(project, before, [after if each is survey else each for each in before], Change())


def renaming_link(project: Project, survey: Survey, link: Link, name: str) -> Project:
    """`name` is how this survey's formulas will speak of the other side. Raises InputError."""
    before = family_of(project, survey)
    unlinked = with_families(_with_links(each, {link: None}) for each in before)
    name = checked_name(next(each for each in unlinked if each.id == survey.id), name)
    links = {link: replace(link, rows_name=name) if link.parent == survey.id else replace(link, parent_name=name)}
    return changed(project, before, [_with_links(each, links) for each in before], Change(links=links))


def uses_of_link(project: Project, survey: Survey, link: Link) -> list[str]:
    """In words, the roles, filters, formulas and rules that would be left with an error without it."""
    return _uses_of_links(project, survey, [link], family_of(project, survey))


def without_link(project: Project, survey: Survey, link: Link, *, keep_values: bool = False) -> Project:
    """With `keep_values`, the variables that are computed through it become stored ones."""
    return _unlinked(project, survey, [link], family_of(project, survey), keep_values=keep_values)


def uses_of_survey(project: Project, survey: Survey) -> list[str]:
    """In words, the roles, filters, formulas and rules of other surveys that use it."""
    return _uses_of_links(project, survey, _links_of(survey), survey.related)


def leaving_out(
    project: Project, surveys: Iterable[Survey], progress: Progress = unwatched, *, keep_values: bool = True
) -> tuple[Project, list[str]]:
    """Without these surveys and their links but with their tables, and the names of the data sets that give none.

    With `keep_values`, what other surveys compute from them becomes stored. Otherwise those formulas show an error.
    """
    emptied: dict[str, None] = {}

    def plain(tab: str, dataset: DataSet) -> DataSet:
        try:
            derived = derive(dataset, ANALYSES[tab].data, progress).dataset
        except InputError:
            emptied[dataset.name] = None
            return replace(dataset, survey=None, roles=(), table=Table(dataset.table.columns), notes=())
        return table_alone(tab, derived)

    gone = [survey.id for survey in surveys]
    for id in gone:  # every table is made while all the links still hold
        project = project.with_users(id, plain)
    for id in gone:
        if (survey := project.survey(id)) and any(other.id not in gone for other in survey.related):
            staying = [each for each in family_of(project, survey) if each is not survey]
            project = _unlinked(project, survey, _links_of(survey), staying, keep_values=keep_values)
        project = project.holding(each for each in project.surveys if each.id != id)
    open_record = {id: text for id, text in project.open_record.items() if project.survey(id)}
    return replace(project, open_record=open_record), list(emptied)


def table_alone(tab: str, derived: DataSet) -> DataSet:
    """A derived data set, parted from its survey. It says what it has lost."""
    text = "This table has been parted from its survey's rows, so results come from the table alone."
    note = Note("info", "survey_left_out", text)
    if derived.survey and {role.setting for role in DESIGN} & match_of(tab, derived, derived.survey).variables.keys():
        note = Note("warning", note.code, f"{text} Its errors and tests do not allow for the sample design.")
    notes = (note, *(each for each in derived.notes if each.code not in _DESIGN_NOTES))
    source = f"{derived.source} (edited in Popdesk)" if derived.edited else derived.source
    table = replace(derived.table, file_rows=())
    return replace(derived, survey=None, roles=(), table=table, notes=notes, source=source).as_original()


def _uses_of_links(project: Project, survey: Survey, links: list[Link], among: Sequence[Survey]) -> list[str]:
    roles = linked_roles_with(project, among, lambda each: each.link in links)
    return list(dict.fromkeys([*roles, *texts_with(project, survey, is_link(links), among)]))


def _unlinked(
    project: Project, survey: Survey, links: list[Link], staying: list[Survey], *, keep_values: bool
) -> Project:
    if keep_values:
        staying = [_storing(survey, each, _computed_through(survey, each, links)) for each in staying]
    gone = dict.fromkeys(links)
    after = [_with_links(each, gone) for each in staying]
    return changed(project, family_of(project, survey), after, Change(links=gone))


def _computed_through(survey: Survey, other: Survey, links: list[Link]) -> list[str]:
    """One that has an error has no values to keep."""
    family, using = Family(survey), Mentions(survey).formulas_with(is_link(links), other)
    return [each.name for each in other.formulas if each.name in using and not family.computed(other, each).error]


def _storing(survey: Survey, other: Survey, names: list[str]) -> Survey:
    if not names:
        return other
    family = Family(survey)
    computed = (family.computed(other, each).variable for each in other.formulas if each.name in names)
    variables = (*other.variables, *(replace(each, formula="") for each in computed))
    formulas = tuple(each for each in other.formulas if each.name not in names)
    return replace(other, variables=variables, formulas=formulas, edited=True)


def _links_of(survey: Survey) -> list[Link]:
    return [*survey.links, *(link for other in survey.related for link in other.links if link.parent == survey.id)]


def _links_by(survey: Survey, name: str) -> list[tuple[Survey, Link]]:
    """Those in which this variable is an identifier, each after the survey that holds it."""
    return [
        (holder, link)
        for holder in (survey, *survey.related)
        for link in holder.links
        if any((survey.id, name) in ((holder.id, ours), (link.parent, theirs)) for ours, theirs in link.keys)
    ]


def _with_links(survey: Survey, changes: Mapping[Link, Link | None]) -> Survey:
    links = tuple(filter(None, (changes.get(link, link) for link in survey.links)))
    if parted := [roster.survey.id for roster in rosters_of(survey) if changes.get(roster.link, roster.link) is None]:
        survey = survey.with_fieldwork(
            rosters={id: each for id, each in survey.fieldwork.rosters.items() if id not in parted}
        )
    return survey if links == survey.links else replace(survey, links=links)


def _answers_to(survey: Survey, name: str) -> bool:
    """Whether a role would take another variable for this name, by its label or by a like name, or a number."""
    if readings(name):
        return True
    try:
        with_computed(survey).find(name, "")
    except InputError:
        return False
    return True


def _without_records(survey: Survey) -> Survey:
    """A survey with no variables has no rows, so nothing may be left that describes them."""
    emptied = corrected(survey, without_rows(survey, range(survey.size)))
    emptied = emptied.with_fieldwork(packed_marks=Fieldwork().packed_marks)
    return replace(emptied, file_rows=None, origin=replace(emptied.origin, totals=()))
