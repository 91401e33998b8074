"""Which settings a layout's form shows, in which section, and in what kind of field."""

from collections.abc import Iterator
from dataclasses import replace

from core.dataformat import DataFormat, Shape
from core.dataformat import Field as Role
from core.options import NumberOption, Option
from core.reading.settings import READING_OPTIONS
from core.roles.choosing import CATEGORIES
from core.roles.settings import KEEP, LAYOUT, role_options
from ui.form.fields import OptionField, field_for
from ui.roles.fields import ConditionField, VariableField, VariablesField
from ui.roles.ways import Nests, Uses, Ways

MORE = "Missing codes and more"
# It is for reading, and so is shown here only once a number such as 1,250 has raised the question.
DECIMAL = next(option for option in READING_OPTIONS if option.name == "decimal")


def settings_of(data: DataFormat, shape: Shape) -> Iterator[tuple[str, Option, Role | None]]:
    """Each setting's section, its option, and its role if it names variables."""
    options = role_options(data, shape)
    by_uses = {CATEGORIES} if any(role.uses for role in shape.fields) else set()
    for role in shape.fields:
        option = options.pop(role.setting)
        if role.setting not in by_uses:
            yield role.section, replace(option, label=role.column.label, help=role.column.help), role
    yield "", replace(options.pop(KEEP.name), label="Only"), None
    del options[LAYOUT]
    for option in (*options.values(), DECIMAL):
        yield "" if option in shape.options and isinstance(option, NumberOption) else MORE, option, None


def field_of(option: Option, role: Role | None) -> OptionField:
    if role is None:
        return ConditionField() if option.name == KEEP.name else field_for(option)
    if role.is_condition:
        return ConditionField(role)
    if role.many:
        return VariablesField(role)
    return VariableField(role)


def ways_of(role: Role) -> Ways | None:
    if role.nests:
        return Nests(role)
    return Uses(role) if role.uses else None
