"""The roles that every list of records can take, its group and its sample design, and the names that give them away."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from core.columns import Column
from core.dataformat import Field, Shape
from core.notation.formats import listed
from core.notation.numbers import Range
from core.problems import quoted
from core.result import Note
from core.survey.survey import Survey
from core.survey.variable import Variable

SECTION = "Design"

GROUP = Field(
    "group",
    Column("group", "Group", "The village, district or other group that the row belongs to.", required=False),
    optional=True,
    grouping=True,
)
WEIGHT = Field(
    "weight",
    Column("weight", "Survey weight", "Each row's sampling weight.", Range(least=0, most=1e15)),
    optional=True,
    summed=True,
    section=SECTION,
)
CLUSTER = Field(
    "cluster",
    Column("cluster", "Cluster", "The primary sampling unit, such as a village or a census block."),
    optional=True,
    section=SECTION,
)
STRATUM = Field(
    "stratum",
    Column("stratum", "Stratum", "The part of the population within which clusters were drawn."),
    optional=True,
    section=SECTION,
)
FPC = Field(
    "fpc",
    Column(
        "fpc",
        "Finite population",
        "How many clusters, or rows if there are no clusters, each stratum has in the population. "
        "It makes errors smaller when a large share of them is in the sample.",
        Range(least=0, most=1e15),
    ),
    optional=True,
    section=SECTION,
    takes_number=True,
)
DESIGN = (WEIGHT, CLUSTER, STRATUM, FPC)


class _Convention(NamedTuple):
    """A family of surveys, which is known by the name of its weight. Each role's names are in order of preference."""

    name: str
    weight: tuple[str, ...]
    cluster: tuple[str, ...]
    stratum: tuple[str, ...]


_CONVENTIONS = (
    _Convention("DHS", ("v005",), ("v021", "v001"), ("v023", "v022")),
    _Convention("DHS", ("hv005",), ("hv021", "hv001"), ("hv023", "hv022")),
    _Convention("IPUMS-DHS", ("perweight",), ("idhspsu", "psu"), ("idhsstrata", "strata")),
    _Convention("MICS", ("wmweight", "hhweight"), ("psu", "hh1", "wm1"), ("stratum", "strata")),
    # Plain words could mean something else, so these are only ever offered.
    _Convention("", ("weight", "weights", "wt", "wgt", "pweight"), ("psu", "cluster"), ("stratum", "strata")),
)


def with_recognised(survey: Survey, shape: Shape, settings: Mapping[str, str]) -> Mapping[str, str]:
    """The settings, with the survey's design. Until that is chosen, with the design that this shape takes unasked."""
    if survey.design:
        return {**of_survey(survey, shape), **settings}
    return {**_for_shape(taken_unasked(survey) if shape.recognises_design else _declared(survey), shape), **settings}


def of_survey(survey: Survey, shape: Shape) -> dict[str, str]:
    return _for_shape(survey.design, shape)


def taken_unasked(survey: Survey) -> dict[str, str]:
    """A DHS or MICS design, or else the weight that the file declares."""
    family, names = _known_names(survey)
    return _declared(survey) | (names if family else {})


def taken_by(shape: Shape) -> list[str]:
    """The design describes records, so a table that is already tallied takes none of it."""
    fields = {field.setting for field in shape.fields} if shape.is_list else set()
    return [role.setting for role in DESIGN if role.setting in fields]


def within(settings: Mapping[str, str]) -> dict[str, str]:
    """Those of the settings that belong to the design."""
    return {role.setting: settings[role.setting] for role in DESIGN if role.setting in settings}


def without(settings: Mapping[str, str]) -> dict[str, str]:
    return {name: text for name, text in settings.items() if name not in within(settings)}


def offered(survey: Survey, shape: Shape, settings: Mapping[str, str]) -> dict[str, str]:
    return {setting: name for setting, name in _recognised(survey, shape)[1].items() if setting not in settings}


def notes(survey: Survey, shape: Shape, settings: Mapping[str, str]) -> Iterator[Note]:
    family, names = _recognised(survey, shape)
    if unused := offered(survey, shape, settings):
        kind = f"This is a {family} file, and its design" if family else "The survey seems to have a design that"
        text = f"{kind} is not in use, so estimates may be biased and intervals too narrow. Choose {_said(unused)}."
        yield Note("warning", "design_offered", text)
    used = {setting: name for setting, name in names.items() if settings.get(setting) == name}
    if family and used:
        yield Note("info", "design_recognised", f"The {family} design is in use: {_said(used)}.")
    if survey.origin.weight and settings.get(WEIGHT.setting) == survey.origin.weight and WEIGHT.setting not in used:
        text = (
            f"The file declares {quoted(survey.origin.weight)} as its weight, so it is used as a sampling weight. "
            "If it counts identical cases, choose it as the frequency. Choose none for no weight."
        )
        yield Note("warning", "declared_weight", text)


def _said(names: Mapping[str, str]) -> str:
    return listed([f"{setting} {quoted(name)}" for setting, name in names.items()])


def _for_shape(settings: Mapping[str, str], shape: Shape) -> dict[str, str]:
    return {name: settings[name] for name in taken_by(shape) if name in settings}


def _declared(survey: Survey) -> dict[str, str]:
    return {WEIGHT.setting: survey.origin.weight} if survey.origin.weight in survey.names else {}


def _recognised(survey: Survey, shape: Shape) -> tuple[str, dict[str, str]]:
    family, names = _known_names(survey) if shape.is_list else ("", {})
    return family, _for_shape(names, shape)


def _known_names(survey: Survey) -> tuple[str, dict[str, str]]:
    by_name = {variable.name.lower(): variable for variable in survey.variables}
    for family, *choices in _CONVENTIONS:
        found = {
            role: next((by_name[name].name for name in names if name in by_name and _is_filled(by_name[name])), "")
            for role, names in zip((WEIGHT, CLUSTER, STRATUM), choices, strict=True)
        }
        if found[WEIGHT]:
            return family, {role.setting: name for role, name in found.items() if name}
    return "", {}


def _is_filled(variable: Variable) -> bool:
    """Older DHS files leave a variable blank, or 0, where it does not apply."""
    answers = variable.levels[(variable.counts > 0) & ~variable.missing_levels]
    if variable.kind == "text":
        return any(answer.strip("0 ") for answer in answers)
    return bool(answers.any())
