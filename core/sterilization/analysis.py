"""The Sterilization analysis: who becomes eligible for a voluntary service, and when."""

from dataclasses import replace

from core.analysis import Analysis, Inputs
from core.dataset import example
from core.histories import example as women
from core.histories.fields import JACKKNIFE, VARIANCE, WOMEN
from core.histories.sample import read_histories
from core.progress import part
from core.result import Note, Result
from core.sterilization.chain import Chain
from core.sterilization.data import COUNTS, DATA, RATES, WINDOW
from core.sterilization.forecast import forecast
from core.sterilization.observed.service import Service
from core.sterilization.observed.study import SterilizationStudy, study
from core.sterilization.options import (
    AREA_WOMEN,
    COHORT,
    HORIZON,
    LOWER,
    PUBLISHED_BETA,
    SEED,
    SIMULATED,
    START,
    UPPER,
    UPTAKE,
)
from core.sterilization.presenting import figures, published, tables
from core.sterilization.presenting.finding import finding, notes, summary
from core.sterilization.presenting.survey.result import with_survey
from core.sterilization.rates import read_chain
from core.sterilization.simulation import simulate
from core.sterilization.wording import children


def compute(inputs: Inputs) -> Result:
    cohort, horizon, simulated, seed = (inputs.options[option.name] for option in (COHORT, HORIZON, SIMULATED, SEED))
    start, start_notes = _start(inputs)
    chain, counts = read_chain(inputs.data, {**inputs.options, START.name: start})
    survey = _survey(inputs, chain)
    if survey:
        chain = survey.between_limits.put_into(chain)  # the table has them only rounded
    expected = forecast(chain, horizon, survey.between_limits if survey else counts, seed, part(inputs.progress, 1, 3))
    simulation = simulate(chain, horizon, simulated, seed, part(inputs.progress, 2, 3)) if simulated else None
    closed_group = Result(
        ANALYSIS.name,
        finding(expected, cohort),
        values=tuple(tables.values(expected, cohort)),
        tables=(tables.demand(expected, cohort), tables.summary(expected, cohort), tables.stopping_time(expected)),
        figures=figures.figures(expected, cohort, simulation),
        notes=(*start_notes, *notes(inputs.data, expected, simulation)),
        summary=summary(expected, cohort),
    )
    rates = published.papers_rates(inputs.data, chain.start)
    beta = inputs.options[PUBLISHED_BETA.name]
    formulas, as_published = published.result(rates, horizon, beta), published.table(rates)
    cross_check = tables.checks(expected, simulation)
    if survey:
        service = Service(inputs.options[AREA_WOMEN.name], inputs.options[UPTAKE.name])
        unshown = replace(formulas, tables=(cross_check, *formulas.tables, as_published))
        return replace(with_survey(closed_group, survey, service), unshown=unshown)
    # The paper's mistakes are in view only with its own rates, or when its β is asked for.
    wanted = beta is not None or published.is_papers(rates)
    return replace(
        closed_group,
        values=closed_group.values + formulas.values,
        tables=(*closed_group.tables, tables.rates(expected), cross_check, *formulas.tables * wanted, as_published),
        figures=(*closed_group.figures, figures.rates(expected)),
        notes=closed_group.notes + formulas.notes * wanted,
        hidden_options=(AREA_WOMEN.name, UPTAKE.name, VARIANCE.name),
        unshown=None if wanted else replace(formulas, values=()),
    )


def _start(inputs: Inputs) -> tuple[int, list[Note]]:
    """A survey's service area needs no start, so a low threshold brings the closed group's down with it."""
    start, upper = inputs.options[START.name], inputs.options[UPPER.name]
    if inputs.data.records is None or upper is None or upper > start or start != START.default:
        return start, []
    text = f"The group that is followed starts with {children(upper - 1)}, since it must be below the threshold."
    return upper - 1, [Note("info", "start_lowered", text)]


def _survey(inputs: Inputs, chain: Chain) -> SterilizationStudy | None:
    if (records := inputs.data.records) is None or records.shape != WOMEN:
        return None
    by_jackknife = inputs.options[VARIANCE.name] == JACKKNIFE
    return study(
        read_histories(records, WINDOW), chain, by_jackknife=by_jackknife, progress=part(inputs.progress, 0, 3)
    )


ANALYSIS = Analysis(
    name="sterilization",
    title="Sterilization",
    summary=(
        "Estimates how many mothers become eligible for a voluntary sterilization service. A mother's number of "
        "surviving children rises and falls as a birth and death process, until it reaches a threshold at which the "
        "service is offered or a lower limit at which she leaves the group. The results describe groups, not people."
    ),
    citation=(
        "Jha, S. K. (2018). Martingale stopping rule to analyze population control through sterilization program. "
        "Communications on Stochastic Analysis, 12(4), 507–511."
    ),
    data=DATA,
    examples=(
        example(
            "Paper's rates",
            RATES.name,
            "sterilization_paper.csv",
            "Jha (2018), the last column of Table 1. The paper's rates are hypothetical.",
        ),
        example(
            "Made-up field counts",
            COUNTS.name,
            "sterilization_counts.csv",
            "Made up for illustration. These counts describe no real population.",
        ),
    ),
    survey_examples=women.example(RATES.name, group="residence"),
    options=(AREA_WOMEN, UPTAKE, COHORT, START, UPPER, LOWER, HORIZON),
    more_options=(VARIANCE, SIMULATED, SEED, PUBLISHED_BETA),
    has_scenarios=True,
    compute=compute,
)
