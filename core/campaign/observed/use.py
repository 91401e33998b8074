"""Everything that is estimated from a women's survey."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from core.campaign.observed.calendar import FOLLOWED_MONTHS, Discontinuation, discontinuation, episodes
from core.campaign.observed.roles import CALENDAR, INTERVIEW, MARRIED, METHOD, MODERN, SURVEY_YEAR, UNMET, USING
from core.histories.factors import factor_above_100
from core.histories.ledger import Ledger, places_by
from core.histories.sample import check_groups
from core.problems import question, quoted
from core.records import Records
from core.roles.background import categories_of
from core.roles.design import WEIGHT
from core.roles.settings import KEEP
from core.stats.design import Design, Indices
from core.stats.estimates import Array, Estimate
from core.stats.groups import GroupEstimates
from core.stats.support import Support
from core.survey.variable import BLANK, Categories, Variable

PREVALENCE, MODERN_PREVALENCE, UNMET_NEED = "prevalence", "modern_prevalence", "unmet_need"
DEMAND_SATISFIED, DEMAND_SATISFIED_MODERN = "demand_satisfied", "demand_satisfied_modern"

_MOST_METHODS = 50
_NO_METHOD = "Not stated"


@dataclass(frozen=True, eq=False)
class MethodMix:
    users: int  # unweighted
    shares: Mapping[str, Estimate]  # of users, by method, with the most used first


@dataclass(frozen=True, eq=False)
class GroupUse:
    names: tuple[str, ...]
    women: list[int]  # unweighted
    shares: Mapping[str, GroupEstimates]
    mixes: list[MethodMix]  # empty with no column of methods


@dataclass(frozen=True, eq=False)
class SurveyUse:
    records: Records
    rows: Indices  # of the women whom the shares are of
    year: float | None  # of the middle of the fieldwork
    shares: Mapping[str, Estimate]  # those that the roles allow, by their names above
    groups: GroupUse | None
    mix: MethodMix | None
    discontinuation: Discontinuation | None  # among all women, married or not

    @property
    def of_married(self) -> bool:
        return MARRIED.setting in self.records.numbers

    @property
    def only_ever_married(self) -> bool:
        """Whether the survey interviewed no woman who had never married."""
        return factor_above_100(self.records.survey) is not None

    @property
    def fieldwork_months(self) -> float:
        """Without the first and last twentieth of the interviews, among which may be wrong dates."""
        months = _interviews(self.records, self.rows)
        return float(np.ptp(np.quantile(months, [0.05, 0.95]))) if len(months) else 0

    @property
    def prevalence(self) -> Estimate:
        return self.shares[PREVALENCE]

    @property
    def starts_forecast(self) -> bool:
        return 0 < self.prevalence.value < 1 and not self.prevalence.support.has_too_few_records

    @property
    def ceiling(self) -> float:
        """Those who use a method or need one."""
        return self.prevalence.value + self.shares.get(UNMET_NEED, Estimate()).value


@lru_cache(maxsize=2)  # they are wanted for the small table, and again whenever an option changes
def read_use(records: Records) -> SurveyUse:
    check_groups(records)
    rows = np.flatnonzero(records.kept & (records.numbers.get(MARRIED.setting, 1) == 1))
    _check_women(records, rows)
    design, ledgers, methods = records.design.within(rows), _ledgers(records, rows), _methods(records, rows)
    is_filtered = bool(records.settings.get(KEEP.name))
    shares = {}
    for name, ledger in ledgers.items():
        (share,) = ledger.estimates(design).intervals("logit")
        shares[name] = share.for_group_of(len(ledger.records)) if is_filtered else share
    groups = records.groups and _only_with_women(Categories(records.groups.names, records.groups.codes[rows]))
    return SurveyUse(
        records,
        rows,
        _year(records, rows),
        shares,
        _groups(groups, ledgers, methods, design) if groups and groups.names else None,
        _mix(methods, np.arange(len(rows)), design, is_group=is_filtered) if methods else None,
        _discontinuation(records),
    )


def _check_women(records: Records, rows: Indices) -> None:
    if not len(rows):
        raise question(MARRIED.setting, "No woman meets the condition for being married. Check it, and any filter.")
    if not records.design.weights[rows].any():
        raise question(WEIGHT.setting, "Every woman has a weight of 0. Choose another weight, or none.")
    if np.isnan(records.numbers[USING.setting][rows]).all():
        text = "None of these women has an answer that says whether she uses a method. Check the conditions."
        raise question(USING.setting, text)


def _ledgers(records: Records, rows: Indices) -> dict[str, Ledger]:
    """A woman for whom a condition is unknown does not meet it."""
    using, modern, unmet = (
        records.numbers[role.setting][rows] == 1 if role.setting in records.numbers else None
        for role in (USING, MODERN, UNMET)
    )
    assert using is not None
    met = {PREVALENCE: using, MODERN_PREVALENCE: modern, UNMET_NEED: unmet}
    found = {name: Ledger.of(1, np.arange(len(rows)), 0, women, 1) for name, women in met.items() if women is not None}
    if unmet is not None:
        demand = using.astype(int) + unmet
        who = np.flatnonzero(demand)
        for name, users in ((DEMAND_SATISFIED, using), (DEMAND_SATISFIED_MODERN, modern)):
            if users is not None:
                found[name] = Ledger.of(1, who, 0, (users & using)[who], demand[who])
    return found


def _methods(records: Records, rows: Indices) -> Categories | None:
    """The method of each of these women, and BLANK for one who is not a user."""
    is_user = np.zeros_like(records.kept)
    is_user[rows] = records.numbers[USING.setting][rows] == 1
    if METHOD.setting not in records.variables or not is_user.any():
        return None
    (variable,) = records.variables[METHOD.setting]
    names, codes = Categories((), np.full(len(is_user), BLANK))
    if not variable.absent[is_user].all():
        (names, codes), _ = categories_of(variable, is_user, _MOST_METHODS, METHOD.setting)
    if (unstated := is_user & (codes == BLANK)).any():
        names = tuple(dict.fromkeys([*names, _NO_METHOD]))
        codes = np.where(unstated, names.index(_NO_METHOD), codes)
    return Categories(names, codes[rows])


def _mix(methods: Categories, among: Indices, design: Design, *, is_group: bool) -> MethodMix:
    users = among[methods.codes[among] != BLANK]
    shares = [Estimate()] * len(methods.names)
    if len(users):
        domain = design.within(users)
        totals = domain.totals_by(methods.codes[users], len(methods.names))
        shares = domain.ratios(totals, totals.sum(axis=1, keepdims=True)).intervals("logit")
    marked = (share.for_group_of(len(users)) if is_group else share for share in shares)
    return MethodMix(len(users), dict(sorted(zip(methods.names, marked, strict=True), key=lambda pair: -pair[1].value)))


def _only_with_women(groups: Categories) -> Categories:
    """Such as "never married", which has no married women."""
    filled = np.bincount(groups.codes + 1, minlength=len(groups.names) + 1)[1:] > 0
    places = np.append(np.cumsum(filled) - 1, BLANK)
    return Categories(tuple(name for name, has in zip(groups.names, filled, strict=True) if has), places[groups.codes])


def _groups(groups: Categories, ledgers: Mapping[str, Ledger], methods: Categories | None, design: Design) -> GroupUse:
    members, shares = places_by(groups.codes, len(groups.names)), {}
    for name, ledger in ledgers.items():
        counted = np.bincount(groups.codes[ledger.records] + 1, minlength=len(members) + 1)[1:]
        found = ledger.by_group(groups, design)
        shares[name] = replace(found, supports=list(map(Support.for_group_of, found.supports, counted.tolist())))
    mixes = [_mix(methods, own, design, is_group=True) for own in members] if methods else []
    return GroupUse(groups.names, list(map(len, members)), shares, mixes)


def _year(records: Records, rows: Indices) -> float | None:
    if isinstance(given := SURVEY_YEAR.parse(records.settings.get(SURVEY_YEAR.name, "")), float):
        return given
    months = _interviews(records, rows)
    return round(1900 + (float(np.median(months)) - 0.5) / 12, 1) if len(months) else None


def _interviews(records: Records, rows: Indices) -> Array:
    """The century-month codes that are known."""
    months = records.numbers[INTERVIEW.setting][rows] if INTERVIEW.setting in records.numbers else np.zeros(0)
    return months[np.isfinite(months)]


def _discontinuation(records: Records) -> Discontinuation | None:
    (calendar,) = records.variables.get(CALENDAR.setting) or (None,)
    if calendar is None or not calendar.counts.any():
        return None
    _check_calendar(calendar)
    rows = np.flatnonzero(records.kept)
    return discontinuation(episodes(calendar, rows), records.design.within(rows))


def _check_calendar(calendar: Variable) -> None:
    """A spreadsheet turns a calendar that is all digits into a number, and so loses its months."""
    texts = calendar.levels if calendar.kind == "text" else ()
    lengths = np.array([len(text.strip()) for text in texts])
    if not len(texts) or lengths.max() <= FOLLOWED_MONTHS:
        problem = "is not text with a character for each month"
    elif (
        short := np.flatnonzero(~calendar.missing_levels & (2 * lengths < lengths.max()) & (calendar.counts > 0))
    ).size:
        problem = f"has {quoted(texts[short[0]])}, which is too short for a calendar. A spreadsheet may have changed it"
    else:
        return
    advice = "Import the original file, or choose none for the calendar."
    raise question(CALENDAR.setting, f"Column {quoted(calendar.name)} {problem}. {advice}")
