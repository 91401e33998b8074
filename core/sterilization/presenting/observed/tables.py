"""The tables of a women's survey."""

from dataclasses import replace

from core.histories.presenting.summary import grouping, method, period
from core.histories.presenting.tables import THIN_FOOTNOTE, THIN_MARK, THIN_YEARS, group_headings, unbounded_footnotes
from core.notation.formats import COUNT, PERCENT, fixed
from core.presenting.estimates import EstimateColumns, few_records_footnotes
from core.presenting.groups import contrast
from core.presenting.subset import whom
from core.result import Cell, Heading, ResultTable, Shown
from core.sterilization.observed.service import Service
from core.sterilization.observed.survey import Area, GroupAreas, SurveyEstimates
from core.sterilization.presenting.observed.finding import reaching_contrast
from core.sterilization.presenting.observed.values import area_quantities
from core.sterilization.wording import percentage, threshold

_COUNTED = {"births": "Births", "deaths": "Deaths", "woman_years": "Woman-years"}
_CAVEAT = (
    "Women who are eligible now are not counted among the clients. Those who use another method, or are past "
    "childbearing, are not taken out. Rates are taken to stay as they were."
)


def survey_tables(survey: SurveyEstimates, service: Service, subset: str) -> list[ResultTable]:
    found = []
    if survey.everyone:
        found.append(_area(survey, survey.everyone, service, subset))
        if survey.groups:
            found.append(_by_group(survey, survey.everyone, survey.groups, service, subset))
    return [*found, _rates(survey)]


def _area(survey: SurveyEstimates, everyone: Area, service: Service, subset: str) -> ResultTable:
    columns = EstimateColumns("estimate", "Estimate", prefix="")
    headings = (Heading("name", "Name", hidden=True), Heading("quantity", "Quantity"), *columns.headings)
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (each.name, each.label, *columns.cells(each.of(everyone), each.format))
        for each in area_quantities(survey, service)
        if each.stated
    )
    footnotes = few_records_footnotes([everyone.reaching.support], "women")
    if survey.knows_wishes:
        footnotes += (
            "All shares are of all women aged 15–49. A wish for no more children is not a wish for the service.",
        )
    if service.gives_clients:
        footnotes += (_CAVEAT,)
    return ResultTable("area", "Service area", _caption(survey, service, subset, ""), headings, rows, footnotes)


def _by_group(
    survey: SurveyEstimates, everyone: Area, groups: GroupAreas, service: Service, subset: str
) -> ResultTable:
    quantities = area_quantities(survey, service)
    last = [each for each in quantities if each.stated][-1]
    # With those who are not sterilized in view, the table has no room for the others.
    spare = ("share_at_threshold", "eligible_now") if survey.knows_sterilized else ()
    columns = [
        EstimateColumns(each.name, each.label, each.format, se="hidden", limits="shown" if each is last else "hidden")
        for each in quantities
    ]
    headings = [*group_headings(), Heading("women", "Sample", COUNT, "Women aged 15–49 in the survey, unweighted")]
    for each, own in zip(quantities, columns, strict=True):
        is_shown = each.stated and each.name not in spare
        headings += own.headings if is_shown else (replace(heading, hidden=True) for heading in own.headings)

    def row(key: str, name: str, area: Area) -> tuple[Cell, ...]:
        cells = (cell for each, own in zip(quantities, columns, strict=True) for cell in own.cells(each.of(area)))
        return key, name, area.women, *cells

    rows = (*map(row, groups.names, groups.names, groups.areas), row("all", whom("All women", subset), everyone))
    footnotes = [*few_records_footnotes([*groups.reaching.supports, everyone.reaching.support], "women")]
    if service.women:
        footnotes.append("Each row is for a whole area of that group's women, so the rows do not add up.")
    now = groups.unsterilized or groups.at_threshold
    tests = contrast("the share eligible now", groups.names, now, PERCENT), reaching_contrast(groups)
    footnotes += dict.fromkeys(filter(None, tests))
    caption = _caption(survey, service, subset, f", {grouping(survey.histories.records)}")
    return ResultTable("area_by_group", "Groups", caption, tuple(headings), rows, tuple(footnotes), summary_rows=1)


def _rates(survey: SurveyEstimates) -> ResultTable:
    birth, death = (
        EstimateColumns(
            f"{kind}_rate", f"{kind.title()} rate", fixed(4), "Per woman per year, weighted", f"{kind}_", se="hidden"
        )
        for kind in ("birth", "death")
    )
    headings = (
        Heading("children", "Children", COUNT, "Surviving children at the start of a month"),
        *birth.headings,
        *death.headings,
        *(Heading(name, label, COUNT, "Unweighted") for name, label in _COUNTED.items()),
    )
    rows: list[tuple[Cell, ...]] = []
    for state, found in survey.by_state.items():
        birth_rate, death_rate = survey.rates_at(state)
        years = Shown(found.woman_years[0], COUNT, THIN_MARK if found.woman_years[0] < THIN_YEARS else "")
        rows.append((state, *birth.cells(birth_rate), *death.cells(death_rate), *found.steps, years))
    caption = (
        "Yearly rates at which women aged 15–49 gained or lost a child, by their number of surviving children, in "
        f"{period(survey.histories.window)}."
    )
    footnotes = [*few_records_footnotes((found.supports[0] for found in survey.by_state.values()), "women")]
    if any(found.woman_years[0] < THIN_YEARS for found in survey.by_state.values()):
        footnotes.append(THIN_FOOTNOTE)
    footnotes += unbounded_footnotes(rate for state in survey.by_state for rate in survey.rates_at(state))
    footnotes.append("Twins are one step up, and a child who dies in the month of birth is none.")
    footnotes.append(method(survey.histories, by_jackknife=survey.by_jackknife))
    return ResultTable("rates", "Rates", caption, headings, tuple(rows), tuple(footnotes))


def _caption(survey: SurveyEstimates, service: Service, subset: str, split: str) -> str:
    area = ""
    if service.women:
        women = whom("women", subset) if subset else "women of that age"
        area = f", in an area with {COUNT(service.women)} {women}"
    caption = (
        f"Women aged 15–49 who are eligible for the voluntary service, with {threshold(survey.upper)}{split}{area}, "
        f"at the rates of {period(survey.histories.window)}."
    )
    if service.women and service.uptake is not None:
        caption += f" Clients are the {percentage(service.uptake)} of the newly eligible who choose it."
    return caption
