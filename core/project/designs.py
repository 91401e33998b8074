"""One sample design for each of a project's surveys, which all its data sets follow.

A data set's own roles come before its survey's design. Only pinned scenarios and older projects have any.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from core.dataset import DataSet
from core.options import NONE
from core.project.project import Project
from core.project.state import Scenario, TabState
from core.registry import ANALYSES
from core.roles import design
from core.roles.matching import match, roles_in_force
from core.roles.settings import LAYOUT
from core.survey.survey import Survey

Settings = Mapping[str, str]
User = tuple[str, DataSet]  # after its tab's name


def with_roles_chosen(project: Project, tab: str, roles: Settings) -> Project:
    """With these roles in place of those in force in the tab. A change to the design goes to the survey."""
    state = project[tab]
    dataset = state.dataset
    assert dataset.survey
    shown = roles_in_force(dataset, ANALYSES[tab].data)
    before, after = (_DesignOf(tab, replace(dataset, roles=tuple(each.items()))) for each in (shown, roles))
    changed = [name for name in before.taken if name in after.taken and roles.get(name) != shown.get(name)]
    of_survey = set(shown) - set(dict(dataset.roles))
    if dataset.survey.design and not before.taken:  # a tallied table's own weight gives way in a list
        of_survey.update(after.taken)
    project = project.with_tab(tab, state.with_roles(role for role in roles.items() if role[0] not in of_survey))
    if not changed:
        return project
    chosen = {**dataset.survey.design, **before.settings} | {name: roles.get(name, "") for name in changed}
    return with_design(project, dataset.survey.id, {name: text for name, text in chosen.items() if text})


def sharing_design(project: Project, tab: str) -> Project:
    """With the design of the tab's data set as that of its survey."""
    dataset = project[tab].dataset
    used = _DesignOf(tab, dataset)
    if not (dataset.survey and used.taken):
        return project
    chosen = dict(used.settings) or dict.fromkeys(design.taken_unasked(dataset.survey), NONE)
    return with_design(project, dataset.survey.id, {**dataset.survey.design, **chosen})


def restoring(project: Project, tab: str, scenario: Scenario) -> Project:
    """A scenario's design comes back with its other inputs, and so every tab follows it."""
    project, survey = project.with_tab(tab, project[tab].restoring(scenario)), scenario.dataset.survey
    return sharing_design(project, tab) if survey and survey.design else project


def with_design(project: Project, id: str, chosen: Settings) -> Project:
    """Every data set on the survey follows it. A pinned scenario keeps the design that it had."""
    survey = project.survey(id)
    assert survey

    def following(tab: str, dataset: DataSet) -> DataSet:
        return _following(tab, dataset) if _is_on(survey, dataset) else dataset

    def keeping(tab: str, scenario: Scenario) -> Scenario:
        if not _is_on(survey, scenario.dataset):
            return scenario
        used = _DesignOf(tab, scenario.dataset)
        kept = {name: NONE for name in used.taken if name in chosen} | used.settings
        is_same = used.settings == {name: text for name, text in chosen.items() if name in used.taken}
        return replace(scenario, dataset=used.with_own({} if is_same else kept))

    def changed(tab: str, state: TabState) -> TabState:
        datasets = tuple(following(tab, each) for each in state.datasets)
        return replace(state, datasets=datasets, scenarios=tuple(keeping(tab, each) for each in state.scenarios))

    project = replace(project, tabs={tab: changed(tab, state) for tab, state in project.tabs.items()})
    return project if chosen == survey.design else project.with_survey(replace(survey, design=dict(chosen)))


def with_arrivals_settled(before: Project, project: Project) -> Project:
    """After any edit. A new survey gets its design, and a data set that is new to a survey follows it."""
    for survey in project.surveys:
        old, users = _unpinned(before, survey), _unpinned(project, survey)
        if (earlier := before.survey(survey.id)) and len(users) <= len(old):
            project = _without_new_recognition(project, earlier, survey)
            continue
        if survey.design:
            chosen = survey.design
        elif old:
            chosen = _agreed(old)
        else:
            own = (_DesignOf(*user).settings for user in users)
            chosen = design.taken_unasked(survey) | {name: text for each in own for name, text in each.items()}
        if chosen:
            project = with_design(project, survey.id, chosen)
    return project


def _without_new_recognition(project: Project, earlier: Survey, survey: Survey) -> Project:
    """A variable that is renamed hhweight must not start to weight some tabs."""
    if survey is earlier or survey.design:
        return project
    new = design.taken_unasked(survey).keys() - design.taken_unasked(earlier).keys()

    def as_it_was(tab: str, dataset: DataSet) -> DataSet:
        used = _DesignOf(tab, dataset)
        return used.with_own({name: NONE for name in used.taken if name in new} | design.within(dict(dataset.roles)))

    return project.with_users(survey.id, as_it_was) if new else project


def as_opened(project: Project) -> Project:
    """A survey with no design takes the one that all its data sets use. If they differ, each keeps its own."""
    for survey in (each for each in project.surveys if not each.design):
        users = project.users(survey.id)
        if chosen := _agreed(users) if users else design.taken_unasked(survey):
            project = with_design(project, survey.id, chosen)
    return project


def with_another_design(project: Project, tab: str) -> list[User]:
    """The data sets that are on the same survey as the tab's, and that do not use the same design."""
    dataset = project[tab].dataset
    users = _unpinned(project, dataset.survey) if dataset.survey else []
    has_own = any(design.within(dict(each.roles)) for _, each in users)
    if len(users) < 2 or (dataset.survey and dataset.survey.design and not has_own):
        return []
    ours = _DesignOf(tab, dataset)
    return [user for user in users if not ours.is_like(_DesignOf(*user))]


class _DesignOf:
    """The design that a data set uses, whether it is its own, its survey's, or one that is taken unasked."""

    def __init__(self, tab: str, dataset: DataSet) -> None:
        self._dataset = dataset
        found = dataset.survey and match(dataset.survey, ANALYSES[tab].data, dict(dataset.roles))
        self.taken = design.taken_by(found.shape) if found else []
        self.settings = {name: text for name, text in found.settings.items() if name in self.taken} if found else {}
        self._layout = {LAYOUT: found.settings[LAYOUT]} if found and LAYOUT in found.settings else {}

    def is_like(self, other: "_DesignOf") -> bool:
        shared = (name for name in self.taken if name in other.taken)
        return all(self.settings.get(name, NONE) == other.settings.get(name, NONE) for name in shared)

    def with_own(self, settings: Settings) -> DataSet:
        """The layout is spelt out, since the old roles may have been what chose it."""
        roles = dict(self._dataset.roles)
        if not self.taken or settings == design.within(roles):
            return self._dataset
        return replace(self._dataset, roles=tuple({**self._layout, **design.without(roles), **settings}.items()))


def _following(tab: str, dataset: DataSet) -> DataSet:
    return _DesignOf(tab, dataset).with_own({}) if design.within(dict(dataset.roles)) else dataset


def _agreed(users: Iterable[User]) -> Settings:
    """The design that would leave each of them as it is, or an empty one."""
    designs = [_DesignOf(*user) for user in users]
    joint = {name: text for each in designs for name, text in each.settings.items()}
    agree = all(each.settings.get(name) == joint.get(name) for each in designs for name in each.taken)
    return joint if agree else {}


def _unpinned(project: Project, survey: Survey) -> list[User]:
    return [(tab, each) for tab, state in project.tabs.items() for each in state.datasets if _is_on(survey, each)]


def _is_on(survey: Survey, dataset: DataSet) -> bool:
    return dataset.survey is not None and dataset.survey.id == survey.id
