"""What the command line does to a survey before its roles are given: a form, households, links and formulas."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from core.formulas.conditions import FormulaInputError
from core.formulas.editing import with_new_formula
from core.links.identifiers import known_keys, named_keys
from core.links.making import KEYS, households, linked
from core.problems import InputError, quoted
from core.progress import Progress
from core.reading.opening import Source
from core.survey.definitions import Formula
from core.survey.survey import Survey
from core.xlsform.export import with_form
from core.xlsform.form import Form
from core.xlsform.opening import open_export

_LONGEST_SHOWN = 120


@dataclass(frozen=True)
class Steps:
    """Each is a name and its text, and they apply in this order."""

    collapse: tuple[tuple[str, str], ...] = ()  # the identifiers
    link: tuple[tuple[str, str], ...] = ()  # the file
    compute: tuple[tuple[str, str], ...] = ()  # the formula
    link_by: Mapping[str, str] = field(default_factory=dict)  # the identifiers, by the link's name
    form: Form | None = None  # which is applied before all the others

    def __bool__(self) -> bool:
        return bool(self.form or self.collapse or self.link or self.compute)


def opened_with_form(
    source: Source, steps: Steps, settings: Mapping[str, str], progress: Progress
) -> tuple[Survey, Steps]:
    """The export, and the steps that are left. A link with the name of a repeat says where that repeat's file is."""
    assert steps.form
    repeats = {repeat.name.casefold(): repeat for repeat in steps.form.repeats}
    own = {name: file for name, file in steps.link if name.casefold() in repeats}
    files = {repeats[name.casefold()]: (Path(file), steps.link_by.get(name, "")) for name, file in own.items()}
    left = replace(steps, form=None, link=tuple(link for link in steps.link if link[0] not in own))
    return open_export(source, steps.form, settings, progress, files).noted, left


def prepared(survey: Survey, steps: Steps, load: Callable[[Path], Survey]) -> Survey:
    """Raises InputError, which names the flag."""
    if steps.form:
        survey = with_form(survey, steps.form).noted
    for name, keys in steps.collapse:
        with _naming(f"--collapse {quoted(name)}"):
            chosen = [survey.find(key.strip(), KEYS).name for key in keys.split(",") if key.strip()]
            survey = households(survey, chosen, name).parent
    for name, file in steps.link:
        with _naming(f"--link {quoted(name)}"):
            other = load(Path(file))
        by = steps.link_by.get(name, "")
        with _naming(f"--link-by {quoted(name)}" if by else f"--link {quoted(name)}", f"--link-by {name}=…"):
            pairs = named_keys(by, survey, other, KEYS) if by else known_keys(survey, other)
            survey = linked(survey, other, pairs, name).side(survey)
    for name, text in steps.compute:
        with _naming(f"--compute {quoted(name)}", formula=text):
            survey = with_new_formula(survey, Formula(name, text))
    return survey


@contextmanager
def _naming(flag: str, for_keys: str = "", formula: str = "") -> Iterator[None]:
    try:
        yield
    except FormulaInputError as error:
        place = f"at character {error.span.start + 1} of {quoted(formula, _LONGEST_SHOWN)}"
        raise InputError(f"{flag}, {place}: {error}") from None
    except InputError as error:
        hint = f" Use {for_keys}" if for_keys and error.problems[0].option == KEYS else ""
        raise InputError(f"{flag}: {error}{hint}") from None
