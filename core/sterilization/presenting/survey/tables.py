"""The tables and the named values of a women's survey."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from core.histories.headings import THIN_FOOTNOTE, THIN_YEARS, group_headings, interval_headings, method
from core.histories.notes import grouping, period
from core.notation.formats import COUNT, GENERAL, PERCENT, Format, fixed, percent
from core.result import Cell, Heading, ResultTable, Shown, Value
from core.stats.estimates import Estimate
from core.sterilization.observed.service import Service
from core.sterilization.observed.study import Area, SterilizationStudy, SurveyRates
from core.sterilization.poisson import ENDS
from core.sterilization.wording import percentage, threshold

_RATE = fixed(4)
_COUNTED = ("births", "deaths", "woman_years")
_CAVEAT = (
    "Women who are eligible now are not counted among the clients, and those who already use a method, or are past "
    "childbearing, are not taken out. Rates are taken to stay as they were."
)


class _Quantity(NamedTuple):
    name: str
    label: str
    of: Callable[[Area], Estimate]
    shown: Format
    stated: bool = True  # the planner has given what it needs


def _quantities(service: Service) -> list[_Quantity]:
    sized = service.women is not None
    return [
        _Quantity("share_at_threshold", "Share eligible now", lambda area: area.at_threshold, PERCENT),
        _Quantity("reaching_rate", "Share newly eligible a year", lambda area: area.reaching, percent(2)),
        _Quantity("eligible_now", "Women eligible now", service.eligible_now, COUNT, sized),
        _Quantity("yearly_eligible", "Newly eligible a year", service.arrivals, COUNT, sized),
        _Quantity("yearly_clients", "Clients a year", service.clients, COUNT, sized and service.uptake is not None),
    ]


def values(study: SterilizationStudy, service: Service) -> list[Value]:
    ends = {"": "", "_se": ", standard error", "_low": ", 95% low", "_high": ", 95% high"}
    return [
        Value(each.name + end, each.label + words, figure, each.shown, headline=each.stated and not end)
        for each in _quantities(service)
        for (end, words), figure in zip(ends.items(), each.of(study.everyone), strict=True)
    ]


def area(study: SterilizationStudy, service: Service) -> ResultTable:
    headings = (
        Heading("name", "Name", hidden=True),
        Heading("quantity", "Quantity"),
        Heading("estimate", "Estimate", GENERAL),
        *interval_headings(GENERAL),
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (each.name, each.label, *(Shown(figure, each.shown) for figure in each.of(study.everyone)))
        for each in _quantities(service)
        if each.stated
    )
    footnotes = (_CAVEAT,) * _quantities(service)[-1].stated
    return ResultTable("area", "Service area", _caption(study, service, ""), headings, rows, footnotes)


def by_group(study: SterilizationStudy, service: Service) -> ResultTable:
    quantities = _quantities(service)
    headings = [*group_headings(), Heading("women", "Sample", COUNT, "Women aged 15–49 in the survey, unweighted")]
    last = [each for each in quantities if each.stated][-1]
    for each in quantities:
        headings.append(Heading(each.name, each.label, each.shown, hidden=not each.stated))
        limits = interval_headings(each.shown, f"{each.name}_", se_hidden=True)
        headings += (replace(limit, hidden=limit.hidden or each is not last) for limit in limits)
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (key, group.name, group.women, *(figure for each in quantities for figure in each.of(group)))
        for key, group in (*((group.name, group) for group in study.groups), ("all", study.everyone))
    )
    footnotes = ("Each row is for a whole area of that group's women, so the rows do not add up.",) * bool(
        service.women
    )
    caption = _caption(study, service, f", {grouping(study.histories.records)}")
    return ResultTable("area_by_group", "Groups", caption, tuple(headings), rows, footnotes, summary_rows=1)


def rates(study: SterilizationStudy) -> ResultTable:
    headings = [Heading("children", "Children", COUNT, "Surviving children at the start of a month")]
    for kind in ("birth", "death"):
        headings.append(Heading(f"{kind}_rate", f"{kind.title()} rate", _RATE, "Per woman per year, weighted"))
        headings += interval_headings(_RATE, f"{kind}_", se_hidden=True)
    headings += (Heading(name, name.replace("_", "-").capitalize(), COUNT, "Unweighted") for name in _COUNTED)
    rows = []
    for state, found in study.by_state.items():
        birth, death = state_intervals(state, found)
        years = Shown(found.woman_years[0], COUNT, "*" * bool(found.woman_years[0] < THIN_YEARS))
        rows.append((state, *birth, *death, *found.steps, years))
    caption = (
        "Yearly rates at which women aged 15–49 gained or lost a child, by their number of surviving children, in "
        f"{period(study.histories.window)}."
    )
    footnotes = (
        *[THIN_FOOTNOTE] * any(found.woman_years[0] < THIN_YEARS for found in study.by_state.values()),
        "Twins are one step up, and a child who dies in the month of birth is none.",
        method(study.histories, by_jackknife=study.by_jackknife),
    )
    return ResultTable("rates", "Rates", caption, tuple(headings), tuple(rows), footnotes)


def state_intervals(state: int, found: SurveyRates) -> tuple[Estimate, Estimate]:
    """Of the birth rate and the death rate. A woman with no child cannot lose one."""
    birth, death = (
        Estimate(rate, se, float(limits.flat[0]), float(limits.flat[1]))
        for rate, se, limits in zip(found.estimates.values, found.estimates.se, found.limits(ENDS), strict=True)
    )
    return birth, death if state else Estimate(0)


def _caption(study: SterilizationStudy, service: Service, split: str) -> str:
    area = f", in an area with {COUNT(service.women)} women of that age" if service.women else ""
    uptake = (
        f" Clients are the {percentage(service.uptake)} of the newly eligible who choose it."
        if service.women and service.uptake is not None
        else ""
    )
    return (
        f"Women aged 15–49 who are eligible for the voluntary service, with {threshold(study.upper)}{split}{area}, at "
        f"the rates of {period(study.histories.window)}.{uptake}"
    )
