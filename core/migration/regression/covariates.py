"""From a survey's chosen variables to the cases of a regression, and the terms that its columns stand for."""

import math
import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.migration.counts import Array
from core.migration.data import CATEGORIES, COUNTED, COVARIATES, EXPOSURE
from core.migration.nouns import Noun
from core.migration.reading import open_ended
from core.migration.regression.cases import Cases
from core.notation.formats import significant
from core.notation.lists import terms_of
from core.notation.numbers import written
from core.problems import question, quoted
from core.records import Records
from core.survey.variable import BLANK, Variable

MOST_TERMS = 100
LONGEST_TITLE = 28

_FUNCTION = re.compile(r"(\w+)\s*\((.+)\)")
_FEW_VALUES = 7
_QUANTILES = (0.1, 0.25, 0.5, 0.75, 0.9)


class Level(NamedTuple):
    """A category, or a value of a number at which to predict."""

    name: str
    value: float  # as the covariate's `values` have it


class Term(NamedTuple):
    """What a column of the cases stands for."""

    name: str  # as in "fem=Women" or "log(size)"
    change: str  # that its ratio describes, as in "Women" or "doubled"
    step: float  # how far that change moves the column


@dataclass(frozen=True, eq=False)
class Covariate:
    name: str
    variable: Variable
    values: Array  # of each case: a number, its logarithm, or a category's code
    levels: tuple[Level, ...]  # the first is the reference
    terms: tuple[Term, ...]
    first: int  # the place of its first column among all
    is_category: bool

    @property
    def title(self) -> str:
        """The variable's label if it is short enough for a sentence, since a name such as v106 says little."""
        label = self.variable.label
        return str(Noun(label)) if 0 < len(label) <= LONGEST_TITLE else self.variable.name

    @property
    def places(self) -> slice:
        return slice(self.first, self.first + len(self.terms))

    @property
    def is_grouping(self) -> bool:
        """Whether its levels divide the cases, as those of a category or of a yes or no do."""
        return self.is_category or len(self.levels) == 2

    def columns(self, values: Array) -> Array:
        if not self.is_category:
            return values[None]
        return np.asarray(values == np.array([level.value for level in self.levels[1:]])[:, None], float)


class _Chosen(NamedTuple):
    variable: Variable
    logged: bool
    values: Array  # of each record
    categories: tuple[str, ...] | None


def read_cases(records: Records) -> tuple[Cases, list[Covariate]]:
    """Raises InputError for a covariate that cannot be used, and if no complete row has a migrant."""
    chosen = [_read(records, variable, logged) for variable, logged in _named(records)]
    counts, exposure = np.where(records.kept, records.numbers[COUNTED], np.nan), records.numbers.get(EXPOSURE.setting)
    columns = [one.values for one in chosen]
    complete = np.isfinite(sum(columns, counts if exposure is None else counts + exposure))
    if not (complete & (counts > 0) & (records.design.weights > 0)).any():
        text = "No row with a count above 0 has all of these. Leave out the one that is most often missing."
        raise question(COVARIATES.setting if chosen else EXPOSURE.setting, text)
    cases = Cases.of(counts, columns, exposure, records.design, open_ended(records))
    covariates: list[Covariate] = []
    for one, values in zip(chosen, cases.columns, strict=True):
        covariates.append(_covariate(one, values, cases.weights, covariates[-1].places.stop if covariates else 0))
    if covariates and covariates[-1].places.stop > MOST_TERMS:
        longest = max(covariates, key=lambda covariate: len(covariate.terms))
        raise question(
            COVARIATES.setting,
            f"A regression takes at most {MOST_TERMS} terms, and {quoted(longest.name)} has {len(longest.levels):,} "
            "categories. Leave it out, or recode it into fewer.",
        )
    expanded = [covariate.columns(covariate.values) for covariate in covariates]
    return replace(cases, columns=np.vstack([cases.columns[:0], *expanded])), covariates


def _named(records: Records) -> list[tuple[Variable, bool]]:
    """The variables, once each, with whether the logarithm is meant."""
    survey, setting, logs = records.survey, COVARIATES.setting, []
    for name in terms_of(records.settings.get(setting, ""), survey.names):
        if name not in survey.names and (call := _FUNCTION.fullmatch(name)):
            if call[1].lower() not in ("log", "ln"):
                raise question(setting, f"{quoted(name)} is not known. Give a column's name, or log(name).")
            logs.append(survey.find(call[2].strip(), setting))
    named = []
    for variable in records.variables.get(setting, ()):
        named.append((variable, variable in logs))
        if variable in logs:
            logs.remove(variable)
    return list(dict.fromkeys(named))


def _read(records: Records, variable: Variable, logged: bool) -> _Chosen:
    name, setting = quoted(variable.name), COVARIATES.setting
    if variable is records.variables[COUNTED][0]:
        raise question(setting, f"Column {name} is the count itself, so it cannot be a covariate. Leave it out.")
    if not logged and (variable in records.variables.get(CATEGORIES.setting, ()) or variable.is_categorical):
        names, codes = variable.categories(records.kept)
        return _Chosen(variable, False, np.where(codes == BLANK, np.nan, codes), names)
    if variable.kind == "text":
        raise question(setting, f"Column {name} holds text, which has no logarithm. Use it as categories.")
    values = np.where(records.kept, variable.numbers, np.nan)
    if logged and (wrong := np.flatnonzero(values <= 0)).size:
        raise question(
            setting,
            f"Row {records.survey.row_number(int(wrong[0]))}: column {name} is {written(values[wrong[0]])}, which has "
            "no logarithm. Use it as a number, or leave such rows out with a condition.",
        )
    return _Chosen(variable, logged, np.log(values) if logged else values, None)


def _covariate(chosen: _Chosen, values: Array, weights: Array, first: int) -> Covariate:
    variable, present = chosen.variable, np.unique(values)
    if chosen.categories is not None:
        levels = [Level(chosen.categories[int(code)], code) for code in present.tolist()]
        terms = [Term(f"{variable.name}={level.name}", level.name, 1) for level in levels[1:]]
        return Covariate(variable.name, variable, values, tuple(levels), tuple(terms), first, is_category=True)
    name = f"log({variable.name})" if chosen.logged else variable.name
    shown = present if len(present) <= _FEW_VALUES else _typical(values, weights)
    levels = [Level(_said(variable, math.exp(at) if chosen.logged else at), at) for at in shown.tolist()]
    if len(present) <= 2:
        term = Term(name, levels[-1].name, levels[-1].value - levels[0].value)
    elif chosen.logged:
        term = Term(name, "doubled", math.log(2))
    else:
        step = _round_step(values, weights)
        term = Term(name, f"{written(step)} more", step)
    return Covariate(name, variable, values, tuple(levels), (term,), first, is_category=False)


def _typical(values: Array, weights: Array) -> Array:
    """Three to five values that span most cases."""
    typical = np.unique(np.quantile(values, _QUANTILES, weights=weights, method="inverted_cdf"))
    if len(typical) < 3:  # most cases share one value
        rest = np.unique(values[~np.isin(values, typical)])
        typical = np.union1d(typical, np.quantile(rest, [0.25, 0.5], method="inverted_cdf"))
    return np.asarray(typical)


def _round_step(values: Array, weights: Array) -> float:
    """A power of ten near the spread, so that a ratio for each rupee does not read 1.00."""
    spread = math.sqrt(np.average((values - np.average(values, weights=weights)) ** 2, weights=weights))
    step = 10.0 ** math.floor(math.log10(1.5 * spread)) if spread > 0 else 1.0
    return max(step, 1.0) if (values == np.round(values)).all() else step


def _said(variable: Variable, value: float) -> str:
    if variable.kind != "number":
        return variable.level_text(int(np.abs(variable.levels - value).argmin()))
    return written(float(f"{value:.6g}")) if math.isclose(value, round(value, 2)) else significant(3)(value)
