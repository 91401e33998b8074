"""Which of an analysis's shapes a survey has, and which of its columns is which."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from core.dataformat import DataFormat, Field, Shape
from core.dataset import DataSet
from core.formulas.computing import with_computed
from core.formulas.conditions import variables_in
from core.notation.formats import listed
from core.notation.numbers import readings
from core.problems import InputError, question, quoted
from core.roles import clues, design, frequencies, headers
from core.roles.assigning import Assignment, assign
from core.roles.broken import broken_formula
from core.roles.settings import KEEP, LAYOUT, given_settings
from core.survey.survey import Survey
from core.survey.variable import Variable


@dataclass(frozen=True)
class Match:
    shape: Shape
    variables: Mapping[str, tuple[Variable, ...]]  # of the roles that are filled, by setting
    settings: Mapping[str, str]  # those given, and those that would choose what was recognised
    doubt: InputError | None  # what must be settled before the table can be read
    offered: Mapping[str, str]  # the settings of a design that the survey seems to have, and that is not in use
    dividers: tuple[Variable, ...] = ()  # unused columns that split a frequency table's classes


def match(survey: Survey, data: DataFormat, settings: Mapping[str, str]) -> Match:
    """The shape that explains the table, or else the nearest, with its doubt."""
    survey, settings = with_computed(survey), given_settings(settings)
    shapes = _allowed_shapes(data, settings)
    if survey.related:  # a published table is linked to nothing
        shapes = [shape for shape in shapes if shape.is_list] or shapes
    tried = [assign(survey, shape, design.with_recognised(survey, shape, settings)) for shape in shapes or data.shapes]
    if not shapes:
        chosen = [setting for setting in settings if any(setting in each.variables for each in tried)]
        tried[0].doubt = question(LAYOUT, f"No layout has all of {listed(sorted(chosen))}. Leave one of them out.")
    found = _best(tried) if len(shapes) > 1 else tried[0]
    shape, class_setting = found.shape, found.shape.fields[0].setting
    if shape.frequencies and class_setting in found.variables and class_setting not in settings:
        found.doubt = found.doubt or frequencies.rival_classes(found)
    broken = (broken_formula(survey, variables, setting) for setting, variables in found.variables.items())
    doubt = next(filter(None, broken), None) or _one_number_or_two(survey, data, settings) or found.doubt
    open_layout = doubt is not None and LAYOUT not in settings and (doubt.problems[0].option == LAYOUT)
    settled = {**design.of_survey(survey, shape), **settings}
    if not open_layout:
        settled |= {**found.texts, LAYOUT: shape.name}
        implied = (pair for role in shape.fields if role.setting in found.variables for pair in role.implies)
        settled |= {name: text for name, text in implied if name not in settings}
    return Match(
        shape,
        found.variables,
        settled,
        doubt,
        design.offered(survey, shape, settled),
        tuple(frequencies.dividers(found)) if shape.frequencies and not doubt else (),
    )


def roles_in_force(dataset: DataSet, data: DataFormat) -> dict[str, str]:
    """Its own roles, and what it takes of its survey's design."""
    roles = dict(dataset.roles)
    if not (dataset.survey and dataset.survey.design):
        return roles
    named = (shape for shape in data.shapes if shape.name == roles.get(LAYOUT))
    shape = next(named, None) or match(dataset.survey, data, roles).shape
    return roles | {name: text for name, text in design.of_survey(dataset.survey, shape).items() if name not in roles}


def in_use(survey: Survey, found: Match) -> set[str]:
    """Those that the roles and the condition on rows name."""
    names = {variable.name for variables in found.variables.values() for variable in variables}
    with suppress(InputError):  # which is marked where the condition is typed
        names |= {variable.name for variable in variables_in(found.settings.get(KEEP.name, ""), with_computed(survey))}
    return names


def _allowed_shapes(data: DataFormat, settings: Mapping[str, str]) -> list[Shape]:
    if LAYOUT in settings:
        return [shape for shape in data.shapes if shape.name == settings[LAYOUT]]
    chosen = {field.setting for shape in data.shapes for field in shape.fields} & settings.keys()
    return [shape for shape in data.shapes if chosen <= {field.setting for field in shape.fields}]


def _best(tried: list[Assignment]) -> Assignment:
    """The shape with the most roles that the file or the user names, and among equals the first with no doubt."""
    if any(not found.shape.gives_table for found in tried):  # that shape takes any survey, so a rival must be certain
        tried = [found for found in tried if not found.shape.gives_table or _is_named_whole(found)]
    tried = [found for found in tried if _standing(found)[0] >= found.shape.least_named] or tried
    for table in [found for found in tried if found.shape.frequencies]:
        try:
            if not frequencies.is_table(table):
                tried.remove(table)
        except InputError as doubt:
            table.doubt = doubt
    lists = [
        found
        for found in tried
        if found.shape.is_list and not found.doubt and found.variables.keys() <= found.named | found.hinted
    ]
    if len(lists) > 1 and max(_standing(found)[0] for found in lists) < 2:
        layouts = listed([f"{found.shape.name} ({found.shape.label.lower()})" for found in lists], "or")
        lists[0].doubt = question(LAYOUT, f"The table can be read in two ways. Choose {layouts}.")
        return lists[0]
    return max(tried, key=_standing)


def _is_named_whole(found: Assignment) -> bool:
    """Whether it uses every column, and the headers name all but one."""
    return not (found.doubt or found.free) and len(found.named) >= max(len(found.variables) - 1, 2)


def _standing(found: Assignment) -> tuple[int, bool, bool, int]:
    needed = [role for role in found.shape.fields if not role.optional or role.recognised]
    named = [role for role in needed if role.setting in found.named or (role.dated and role.setting in found.hinted)]
    if found.shape.frequencies:  # it has been found to be a table, so bad cells are for pointing out
        count = 2 if named else 0
    elif any(role.dated and not role.optional for role in needed) and not any(role.dated for role in named):
        count = 0
    else:
        count = sum(
            role.many or role.is_condition or clues.suits(found.variables[role.setting][0], role) for role in named
        )
    # A question between likely columns is better than an answer that rests on an unlikely one.
    likely = all(_is_mentioned(found, role) for role in needed if not role.optional)
    lacking = sum(role.setting not in found.variables for role in needed if not role.optional)
    return count, likely or found.shape.frequencies, found.doubt is None, -lacking


def _is_mentioned(found: Assignment, role: Field) -> bool:
    """Whether the role is named, or a column that has it or could have it speaks of it."""
    variables = found.variables.get(role.setting) or found.free
    return role.setting in found.named | found.hinted or any(
        headers.mentions(each.name, role.column) and clues.suits(each, role) for each in variables
    )


def _one_number_or_two(survey: Survey, data: DataFormat, settings: Mapping[str, str]) -> InputError | None:
    """A question if bare lines such as 1,5 would also do as a list's single column."""
    if survey.origin.headed or survey.origin.separator != "," or len(survey.variables) != 2 or "separator" in settings:
        return None
    allowed = next((shape.fields[0].column.range for shape in data.shapes if shape.is_list), None)
    lines = [",".join(each.text(row) for each in survey.variables) for row in range(min(survey.size, 100))]
    if allowed and lines and all(any(value in allowed for value in readings(line).values()) for line in lines):
        text = f"A line such as {quoted(lines[0])} could be one number or two. Choose the separator: comma or none."
        return question("separator", text)
    return None
