"""The Fertility analysis: rates from a women's survey, and the fertility of couples separated by migration."""

from collections.abc import Iterator

from core.analysis import Analysis, Inputs, elsewhere
from core.columns import Data
from core.dataset import example
from core.fertility.couples import Group, read_group
from core.fertility.data import DATA, MONTHS, YEARS
from core.fertility.model import Parameters
from core.fertility.options import (
    AGE_END,
    AGE_START,
    CONCEPTION,
    EXPOSED,
    FECUNDABILITY,
    LOSS,
    PARAMETERS,
    PLOT_AGAINST,
    POSTPARTUM_MONTHS,
    REPLACED_BY_DATA,
    SENSITIVITY_OF,
    STAY_MONTHS,
)
from core.fertility.presenting import published, tables
from core.fertility.presenting.figures import figures
from core.fertility.presenting.finding import finding, notes, summary
from core.fertility.presenting.observed import tables as observed
from core.histories import checks
from core.histories import example as women
from core.histories.fields import JACKKNIFE, VARIANCE
from core.options import Option
from core.problems import InputError
from core.progress import Progress
from core.result import Result, ResultTable


def compute(inputs: Inputs) -> Result:
    entered, by_jackknife = _parameters(inputs), inputs.options[VARIANCE.name] == JACKKNIFE
    group = read_group(inputs.data, entered, by_jackknife=by_jackknife, progress=inputs.progress)
    others = [_compared(data, entered, by_jackknife, inputs.progress) for data in inputs.compared]
    shown_tables, unshown_tables = _tables(group, others)
    shown_notes, unshown_notes = notes(group, others)
    of_survey, of_intervals = tuple(observed.values(group.study)), tuple(tables.values(group))
    return Result(
        ANALYSIS.name,
        finding(group, others),
        values=of_survey if group.study else of_intervals,
        tables=tuple(shown_tables),
        figures=figures(group, others, inputs.options[PLOT_AGAINST.name], inputs.options[SENSITIVITY_OF.name]),
        notes=tuple(shown_notes),
        summary=summary(group),
        hidden_options=tuple(option.name for option in _idle_options(group, others)),
        unshown=Result(
            ANALYSIS.name,
            "",
            values=of_intervals if group.study else of_survey,
            tables=tuple(unshown_tables),
            notes=tuple(unshown_notes),
        ),
    )


def _tables(group: Group, others: list[Group]) -> tuple[list[ResultTable], list[ResultTable]]:
    """Those in view, and those that are only in the JSON."""
    sample, study = group.sample, group.study
    compared = [tables.comparison(group, others)] if others else []
    grouped = [tables.by_group(group, sample)] if sample and (study or sample.groups) else []
    of_model = [
        tables.estimates(group),
        *([tables.expected(sample)] if sample else []),
        tables.by_age(group.parameters),
        published.table(group.parameters),
    ]
    if study is None:
        return compared + grouped + of_model, []
    rates = [observed.by_age(study), observed.trend(study)]
    if study.groups:
        rates = [observed.by_group(study), rates[0], observed.by_group_and_age(study), rates[1]]
    rest = [observed.spacing(study), observed.progression(study), *grouped, checks.table(study.histories.checks)]
    return (compared + rest, rates + of_model) if study.histories.mothers_only else (compared + rates + rest, of_model)


def _idle_options(group: Group, others: list[Group]) -> Iterator[Option]:
    sides = (group, *others)
    if not any(side.study and not side.study.histories.mothers_only for side in sides):
        yield VARIANCE
    if all(side.sample or side.study for side in sides):
        yield from REPLACED_BY_DATA
    if group.study:
        yield from (PLOT_AGAINST, SENSITIVITY_OF, POSTPARTUM_MONTHS)


def _parameters(inputs: Inputs) -> Parameters:
    given = Parameters(**{option.name: inputs.options[option.name] for option in PARAMETERS})
    if given.age_end <= given.age_start:
        raise AGE_END.error(f"It must be above the age at the start, {given.age_start:g}. Enter a later age.")
    if given.span < 0:
        raise AGE_END.error(
            f"The span has no time for a first birth, which takes {tables.YEARS(given.first_birth_wait)} years on "
            "average. Enter a later age, or raise the chance of conceiving in a month."
        )
    return given


def _compared(data: Data, entered: Parameters, by_jackknife: bool, progress: Progress) -> Group:
    try:
        return read_group(data, entered, by_jackknife=by_jackknife, progress=progress)
    except InputError as error:
        raise elsewhere(data.name, error) from None


ANALYSIS = Analysis(
    name="fertility",
    title="Fertility",
    summary=(
        "From a women's survey, gives fertility rates by age, the total fertility rate and birth spacing, with errors "
        "that allow for the sample design. From closed birth intervals, or from a model of a migrant husband's yearly "
        "visit, gives the births that a woman would have if nobody stopped."
    ),
    citation=(
        "An article on estimating the total fertility rate of migrant couples from closed birth intervals (title and "
        "authors unknown). It builds on Preston et al. (2001) and Yadava et al. Survey rates follow the Guide to DHS "
        "Statistics."
    ),
    data=DATA,
    examples=(
        example(
            "Paper's parameters",
            YEARS.name,
            "fertility_paper.csv",
            "The paper gives no intervals. It takes p* = 0.414 and S = 0.35 from Yadava et al.",
        ),
        example(
            "Migrants (simulated)",
            YEARS.name,
            "fertility_migrants.csv",
            "Simulated, not observed: 300 intervals from the law of yearly visits, with p′ = 0.414 and S = 0.35.",
        ),
        example(
            "Residents (simulated)",
            MONTHS.name,
            "fertility_residents.csv",
            "Simulated, not observed: 300 intervals for couples living together, with 9 months of amenorrhoea and a "
            "monthly fecundability of 0.1, at the midpoints of 3-month classes.",
        ),
    ),
    survey_examples=women.example(MONTHS.name, group="husband"),
    options=(VARIANCE, AGE_START, AGE_END, STAY_MONTHS, CONCEPTION, EXPOSED, LOSS, PLOT_AGAINST),
    more_options=(FECUNDABILITY, POSTPARTUM_MONTHS, SENSITIVITY_OF),
    compares_data_sets=True,
    has_scenarios=True,
    compute=compute,
)
