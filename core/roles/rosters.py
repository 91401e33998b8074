"""A file whose household identifier repeats is a roster of persons, and is not counted as households."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from core.links.identifiers import household_keys
from core.links.making import LARGEST_MEAN
from core.notation.formats import COUNT, listed
from core.notation.words import words
from core.problems import InputError, Problem, quoted
from core.reading.settings import choice
from core.result import Note
from core.roles.design import CLUSTER, STRATUM
from core.survey.matching import Rows, which_rows
from core.survey.survey import Survey
from core.survey.variable import Mask, Variable, combined

EACH_ROW = choice(
    "each_row",
    "Each row is",
    "Settles a file in which the household's identifier repeats.",
    {"unit": "One unit: count every row"},
)


def _headers(nouns: str) -> re.Pattern[str]:
    """One of the nouns, alone or with a word such as "number"."""
    tag = "id|no|num|nr|number|code|key|serial|name|llave|folio|numero"
    return re.compile(rf"(?:(?:{tag}) ?(?:of |de |du )?)?(?:{nouns})(?: ?(?:{tag}))*")


_HOUSEHOLD = _headers("household|hh|hhld|hhd|family|hog|hogar|menage|domicilio")
_PERSON = _headers("person|member|individual|line|ln|hl1|hvidx|pid|pno")
# Within each of these, the households' numbers may start again.
_PLACE = _headers(
    "cluster|psu|ea|enumeration area|village|hamlet|ward|block|community|locality|town|site|district|division|region"
    "|province|state|country|stratum|grappe|upm|dwelling|structure|round|wave"
)
_OF_WOMEN = frozenset({"wmweight", "wdob", "v005", "v011", "dobcmc"})  # MICS's, DHS's and IPUMS's
_FEW_REPEATS = 0.03  # of the rows. So few are errors of entry


class RosterError(InputError):
    """It is settled by making households from `keys`, or by giving EACH_ROW as "unit"."""

    def __init__(self, text: str, keys: Sequence[str]) -> None:
        super().__init__(Problem(text, option=EACH_ROW.name))
        self.keys = tuple(keys)


def telling_names(survey: Survey) -> list[str]:
    """The variables that could show it to be a roster. A preview will do."""
    headed = (each.name for pattern in (_HOUSEHOLD, _PERSON, _PLACE) for each in _headed(survey, pattern))
    return [*household_keys(survey), *headed, *(name for name in survey.names if name.lower() in _OF_WOMEN)]


def check_households(
    survey: Survey, count: Variable, roles: Mapping[str, tuple[Variable, ...]], kept: Mask
) -> Iterator[Note]:
    """Raises RosterError if the kept rows are clearly persons. A repeat that may be harmless gives a warning."""
    keys, is_known = _identifier(survey, count)
    if not keys:
        return
    identified = ~np.any([key.absent for key in keys], axis=0)
    rows = np.flatnonzero(kept & identified)
    design = (variable for role in (CLUSTER, STRATUM) for variable in roles.get(role.setting, ()))
    own_keys, places = keys, [*design, *_headed(survey, _PLACE)]
    keys, ids = _within_places(own_keys, places, rows)
    households = _how_many(ids)
    if households == len(rows) or len(rows) > LARGEST_MEAN * households:
        return
    repeats, by = len(rows) - households, listed([quoted(key.name) for key in keys])
    found = f"The {COUNT(len(rows))} rows have only {COUNT(households)} different values of {by}"
    stand_together = 2 * np.count_nonzero(ids[1:] == ids[:-1]) > repeats
    # A filter changes how many rows repeat, but not what a row is.
    unfiltered = np.flatnonzero((kept | ~count.absent) & identified)
    all_ids = _within_places(own_keys, places, unfiltered)[1]
    answers_differ = _how_many(combined([all_ids, count.codes[unfiltered]])) > _how_many(all_ids)
    repeated = f"Rows that have the same {by} as another row: {which_rows(survey, rows[np.bincount(ids)[ids] > 1])}."
    if _few_repeat(ids) and _few_repeat(all_ids):
        text = f"{repeated} Check whether a household was entered twice."
    elif _OF_WOMEN & set(map(str.lower, survey.names)) and answers_differ:
        text = f"{found}. Each row is a woman, so the results are about women and not about households."
    elif _few_repeat(ids):
        text = f"{repeated} Each was counted as a household, but a row of this file may be a person. Check the filter."
    elif is_known or stand_together or _headed(survey, _PERSON):
        text = f"{found}, so a row seems to be a person and not a household."
        raise RosterError(text, [key.name for key in keys])
    else:
        text = (
            f"{found}. Each row was counted as a household. That is right if the numbers start again in each "
            "village, and wrong if a row is a person."
        )
    yield Note("warning", "repeated_household", text)


def _identifier(survey: Survey, count: Variable) -> tuple[list[Variable], bool]:
    """The variables that identify a household, and whether they are more than a likely header."""
    if declared := survey.identifiers:
        *household, last = declared
        return (household if _PERSON.fullmatch(_header(last)) else declared), True
    known = [survey[name] for name in household_keys(survey)]
    headed = [each for each in _headed(survey, _HOUSEHOLD) if each is not count]
    if known and not set(known) <= set(headed):
        return known, True
    return sorted(headed, key=lambda each: len(each.levels))[-1:], False


def _within_places(keys: list[Variable], places: list[Variable], rows: Rows) -> tuple[list[Variable], Rows]:
    """With each place that tells more households apart, and a number for each row's household."""
    ids, added = combined(key.codes[rows] for key in keys), []
    for place in sorted(places, key=lambda each: -len(each.levels)):
        if _how_many(ids) < len(rows) and _how_many(finer := combined([ids, place.codes[rows]])) > _how_many(ids):
            ids = finer
            added.append(place)
    return [*reversed(added), *keys], ids


def _few_repeat(ids: Rows) -> bool:
    return len(ids) - _how_many(ids) <= _FEW_REPEATS * len(ids)


def _how_many(ids: Rows) -> int:
    return int(ids.max(initial=-1)) + 1


def _headed(survey: Survey, pattern: re.Pattern[str]) -> list[Variable]:
    return [each for each in survey.variables if pattern.fullmatch(_header(each))]


def _header(variable: Variable) -> str:
    """Without the group that Kobo puts before it."""
    return words(variable.name.rpartition("/")[2])
