"""The links of a form that a merge adds, whose other ends may have other ids here than in their file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from core.formulas.computing import Family
from core.links.making import link_names
from core.problems import quoted
from core.survey.definitions import Link
from core.survey.family import with_families
from core.survey.survey import Survey


def relinked(
    theirs: Sequence[Survey], here: Mapping[str, Survey], added: Sequence[Survey]
) -> tuple[list[Survey], list[str]]:
    """The surveys that are added or gain a link, and a remark on each link or formula that could not come whole.

    `here` has what each of their forms now is in this project, by its id in their file.
    """
    new = {survey.id for survey in added}
    ours = {other.id: other for survey in here.values() for other in survey.related if survey.id not in new}
    ours |= {survey.id: survey for id, survey in here.items() if id not in new}
    ours |= {survey.id: replace(survey, links=()) for survey in added}
    ours = {survey.id: survey for survey in with_families(ours.values())}
    changed, remarks, names = dict.fromkeys(survey.id for survey in added), [], {each.id: each.name for each in theirs}
    for holder, link in ((each, link) for each in theirs for link in each.links if {each.id, link.parent} & new):
        child, parent = (ours[here[id].id] if id in here else None for id in (holder.id, link.parent))
        if child and parent and _fits(link, child, parent):
            linked = replace(child, links=(*child.links, replace(link, parent=parent.id)))
            ours = {survey.id: survey for survey in with_families((ours | {child.id: linked}).values())}
            changed[child.id] = None
        else:
            ends = f"{quoted(holder.name)} to {quoted(names.get(link.parent, link.parent_name))}"
            remarks.append(f"Their link of {ends} does not fit the forms here, and was left out.")
    for survey in (ours[each.id] for each in added):
        family = Family(survey)
        remarks += [
            f"The formula of {quoted(formula.name)} in {quoted(survey.name)} has an error here. {error}"
            for formula in survey.formulas
            if (error := family.computed(survey, formula).error)
        ]
    return [ours[id] for id in changed], remarks


def _fits(link: Link, child: Survey, parent: Survey) -> bool:
    has_keys = all(ours in child.names and theirs in parent.names for ours, theirs in link.keys)
    ends = ((child, link.parent_name), (parent, link.rows_name))
    return has_keys and not any(name.casefold() in map(str.casefold, link_names(each)) for each, name in ends)
